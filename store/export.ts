import type { Filter } from '../record/filter.js';
import { callLine, dropLine, toolListLine } from '../record/write-record.js';
import type { Store } from './store.js';

/** What matches, as JSON Lines, a batch at a time: the calls in the order written, then tool lists and drops. */
export async function* exportRecords(store: Store, filter: Filter): AsyncGenerator<string> {
  for await (const calls of store.calls(filter)) yield calls.map(callLine).join('');
  yield* (await store.toolLists(filter)).map(toolListLine);
  yield* (await store.drops(filter)).map(dropLine);
}
