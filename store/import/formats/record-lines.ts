import { readRecord } from '../../../record/read-record.js';
import { entryAt, type Format } from '../format.js';
import { linesOf } from '../lines.js';

/** Call records as JSON Lines. It takes any text, so that a bad first line is reported like any other. */
export const recordLines: Format = {
  recognises: () => true,
  async *read(text) {
    for await (const next of linesOf(text)) {
      yield next.kind === 'fault' ? next : entryAt(next.line, () => readRecord(next.text));
    }
  },
};
