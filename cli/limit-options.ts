import { InvalidArgumentError } from 'commander';
import { parseFilter } from '../record/parse-filter.js';

const UNIT_BYTES: Record<string, number> = { kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 };

export function parseSize(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]i?b)$/.exec(text.trim().toLowerCase()) ?? [];
  const bytes = Math.round(Number(amount) * (UNIT_BYTES[unit] ?? 0));
  if (bytes > 0) return bytes;
  throw new InvalidArgumentError('A size is a number above 0 with a unit: 500MB, 1.5GB.');
}

/** The moment that an age or a date stands for. */
export function parseCutoff(text: string): number {
  // Whoever means six months would lose all but six minutes.
  if (/^[\d.]+ ?m$/.test(text.trim())) throw new InvalidArgumentError('Minutes or months? Write it like 12h or 180d.');
  let since: number | undefined;
  try {
    ({ since } = parseFilter({ since: text }));
  } catch {
    // Its message is about --since.
  }
  if (since === undefined) throw new InvalidArgumentError('Give an age such as 30d, or a date such as 2026-12-14.');
  if (since > Date.now()) throw new InvalidArgumentError('That is in the future. To remove every call, give 0d.');
  return since;
}
