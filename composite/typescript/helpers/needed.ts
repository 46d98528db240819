import { calling } from './calling.js';
import type { Features } from './helper.js';
import { looping } from './looping.js';
import { paging } from './paging.js';
import { reading } from './reading.js';
import { stepping } from './stepping.js';

const STRINGS_AND_COMMENTS = /'(?:[^'\\\n]|\\.)*'|\/\*[\s\S]*?\*\/|\/\/ .*/g;

/** The helpers that some code uses, and those that they use in turn. */
export function helpersFor(code: string, features: Features): string[] {
  const all = new Map(
    [calling, stepping, reading, looping, paging].flatMap((group) => Object.entries(group(features))),
  );
  const needed = new Set([code]);
  for (const user of needed) {
    // A name that is a member or a key is not a use.
    const names = user.replace(STRINGS_AND_COMMENTS, '').match(/(?<![\w$]|[^.]\.)\w+\b(?!:)/g) ?? [];
    for (const name of names) needed.add(all.get(name) ?? code);
  }
  return [...all.values()].filter((helper) => needed.has(helper));
}
