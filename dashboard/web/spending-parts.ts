import { compact, count, money } from '../../analyzer/wording.js';

export const PARTS = [
  ['definitions', 'Definitions'],
  ['arguments', 'Arguments'],
  ['result', 'Results'],
] as const;

/** An axis has to tell apart amounts below a cent. */
const dollars = (usd: number): string => (usd >= 1000 ? `$${compact(usd)}` : `$${Number(usd.toPrecision(3))}`);

export const UNITS = {
  tokens: { short: compact, exact: count, tick: compact },
  usd: { short: money, exact: money, tick: dollars },
};
export type Unit = keyof typeof UNITS;
