const LONGEST_QUOTE = 100;

/** `a, b and c`, or `a, b, c and 4 more`. */
export function some(names: readonly string[], most = 4): string {
  const parts = names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return parts.length < 2 ? parts.join('') : `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}`;
}

/** On one line, and cut if long. */
export function quoted(text = ''): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return `"${line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE).replace(/\p{Cs}$/u, '')}...` : line}"`;
}

export function wordSet(list: string): ReadonlySet<string> {
  return new Set(list.split(' '));
}
