/**
 * How much it means when a value turns up twice. A `distinctive` one (an id, an address, a path) does not by chance.
 * A `common` one (a small number, a word, a date) often does. `text` and `code` are what a model writes itself.
 */
export type ValueKind = 'distinctive' | 'common' | 'text' | 'code';

const DATE = /^\d{4}-\d\d-\d\d(?:[T ][\d:.]+(?:Z|[+-][\d:]+)?)?$/;
const STATEMENT =
  /^\s*(?:select|with|insert\s+into|update\s+\S+\s+set|delete\s+from|(?:create|alter|drop)\s+(?:table|index|view|or)|pragma|explain|describe|show\s+(?:tables|columns|databases)|match\s*\()/i;
const OPERATORS =
  /[\d)] ?[+*] ?[\d(]|[\d)] [-/] [\d(]|\s(?:\|\|?|&&|=>|==|--?[a-z]+)(?:\s|=|$)|[{};]\s*\n|\w\([^()]*\)[.;]/;

/** How a value starts that was stored as a fingerprint. The third letter says its kind, or `s` for a small one. */
export const FINGERPRINT = /^fp[dcstx](?:[a-z]{4})?_0{0,3}[a-z]{12}/;
const FINGERPRINT_KINDS: Record<string, ValueKind> = { d: 'distinctive', t: 'text', x: 'code' };

/** Of a common value: so short, or so plain a number, that most results hold it by chance. */
export function isSmall(value: string): boolean {
  return value.length < 4 || /^[\d.-]+$/.test(value) || (value[2] === 's' && FINGERPRINT.test(value));
}

export function kindOf(value: string | number): ValueKind {
  if (typeof value === 'number') {
    return Math.abs(value) >= 1000 && Number.isInteger(value) && isRare(value) ? 'distinctive' : 'common';
  }
  if (value.length < 4 || DATE.test(value)) return 'common';
  if (FINGERPRINT.test(value)) return FINGERPRINT_KINDS[value[2] as string] ?? 'common';
  const start = value.slice(0, 400);
  if (/\s/.test(start)) {
    if (STATEMENT.test(start) || OPERATORS.test(start)) return 'code';
    return /\S\s+\S+\s+\S/.test(start) ? 'text' : /\d{3}/.test(start) ? 'distinctive' : 'common';
  }
  if (/^-?\d+(?:\.\d+)?$/.test(value)) return value.length > 15 ? 'distinctive' : kindOf(Number(value));
  // Scripts written without spaces.
  if (/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{8}/u.test(start)) return 'text';
  return /\d|\w[@/.:]\w|^\/\w/.test(start) || value.length >= 24 ? 'distinctive' : 'common';
}

/** Years and round numbers recur without being related. */
function isRare(integer: number): boolean {
  return integer % 100 !== 0 && (integer < 1900 || integer > 2100);
}
