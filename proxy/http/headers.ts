/** These describe one connection, not the message. Node has already answered `Expect`. */
const HOP_BY_HOP = new Set([
  'connection',
  'keep-alive',
  'proxy-connection',
  'proxy-authorization',
  'te',
  'trailer',
  'upgrade',
  'expect',
]);
/** Never dropped at the word of `Connection`: without them the body would be read as another request. */
const FRAMING = new Set(['content-length', 'transfer-encoding']);

/**
 * The end-to-end headers, as a flat list with their order, case and repeats. `change` gets each lower-case name and
 * its value, and gives the value to send, or undefined for none.
 */
export function endToEnd(
  raw: string[],
  connection: string | undefined,
  change: (name: string, value: string) => string | undefined,
): string[] {
  const named = connection && connection !== 'keep-alive' ? connection.toLowerCase().split(/\s*,\s*/) : undefined;
  const kept: string[] = [];
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at] as string;
    const lower = name.toLowerCase();
    if (HOP_BY_HOP.has(lower) || (named?.includes(lower) && !FRAMING.has(lower))) continue;
    const value = change(lower, raw[at + 1] as string);
    if (value !== undefined) kept.push(name, value);
  }
  return kept;
}

/** A URL without its origin, which a client then resolves against the proxy. */
export function withoutOrigin({ pathname, search, hash }: URL): string {
  return `${pathname.startsWith('//') ? '/.' : ''}${pathname}${search}${hash}`;
}
