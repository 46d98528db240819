import type { Entry } from '../../record/entry.js';
import { UserError } from '../../record/user-error.js';
import type { Text } from './decode.js';

export interface Fault {
  kind: 'fault';
  /** Absent when the fault is the whole file's. */
  line?: number;
  cause: string;
}

/** A kind of log. It only translates: ids, token counts and storing are the same for all. */
export interface Format {
  recognises(head: string): boolean;
  /** Gives the same entries each time. Throws a UserError when the rest of the file cannot be read. */
  read(text: Text): AsyncIterable<Entry | Fault>;
}

/** The entry, or else the fault that the line has. */
export function entryAt(line: number, read: () => Entry): Entry | Fault {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { kind: 'fault', line, cause: error.message };
  }
}
