import { decodeText } from '../../../record/encoding.js';
import { parseJson } from '../../../record/json.js';
import { rawItems } from '../../../record/json-spans.js';
import { readRecord } from '../../../record/read-record.js';
import { messageOf, UserError } from '../../../record/user-error.js';
import type { Text } from '../decode.js';
import { entryAt, type Format } from '../format.js';
import { MAX_LINE_BYTES, MAX_LINE_MB, NOT_UTF8 } from '../lines.js';

const ARRAY = /^\[\s*[{\]]/;
const ARRAY_THEN_MORE_LINES = /^.*\][ \t\r]*\n\s*[[{]/;
const INDENTED_OBJECT = /^\{\s*[\r\n][ \t]*"/;

/** Call records as one JSON array, or as indented objects one after another, which is how jq prints them. */
export const recordDocument: Format = {
  recognises: (head) => (ARRAY.test(head) && !ARRAY_THEN_MORE_LINES.test(head)) || INDENTED_OBJECT.test(head),
  async *read(text) {
    const whole = await readWhole(text);
    // No JSON string holds a line end, and inside a valid value no object follows another without a comma.
    const array = ARRAY.test(text.head) ? whole : `[${whole.replace(/\}(?=[ \t]*[\r\n]\s*\{)/g, '},')}]`;
    try {
      parseJson(array);
    } catch (error) {
      throw new UserError(`starts as one JSON document, but is ${messageOf(error)}`);
    }
    let line = 1;
    let at = 0;
    for (const item of rawItems(array)) {
      for (const start = array.indexOf(item, at); at < start; at++) if (array[at] === '\n') line++;
      yield entryAt(line, () => readRecord(item));
      for (const end = at + item.length; at < end; at++) if (array[at] === '\n') line++;
    }
  },
};

async function readWhole({ bytes }: Text): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > MAX_LINE_BYTES) {
      throw new UserError(
        `is a JSON document larger than the limit of ${MAX_LINE_MB} MB: put one record on each line ` +
          `(jq -c '.[]' does that for an array)`,
      );
    }
    chunks.push(chunk);
  }
  const whole = decodeText(Buffer.concat(chunks));
  if (whole === undefined) throw new UserError(NOT_UTF8);
  return whole;
}
