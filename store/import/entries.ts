import type { Entry } from '../../record/entry.js';
import { UserError } from '../../record/user-error.js';
import { decode } from './decode.js';
import type { Fault, Format } from './format.js';
import { recordDocument } from './formats/record-document.js';
import { recordLines } from './formats/record-lines.js';
import type { Source } from './source.js';

/** The first that recognises a file reads it. */
const FORMATS: Format[] = [recordDocument, recordLines];

/** Everything in a log, in order, whatever its format. A fault of the whole file comes last. */
export async function* entriesOf(source: Source): AsyncGenerator<Entry | Fault> {
  try {
    const text = await decode(source.chunks());
    const format = isBinary(text.head) ? undefined : FORMATS.find((each) => each.recognises(text.head));
    if (!format)
      throw new UserError('is not a text file: chainfold reads JSON Lines in UTF-8 or UTF-16, plain or gzipped');
    yield* format.read(text);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    yield { kind: 'fault', cause: error.message };
  }
}

/** A log that a crash left with a stretch of zero bytes still starts as JSON, and its good lines are read. */
function isBinary(head: string): boolean {
  return !/^[[{]\s*["{]/.test(head) && /[^\P{Cc}\s]/u.test(head.replaceAll('\x1b', '').replaceAll('\x1a', ''));
}
