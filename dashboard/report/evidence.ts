import type { Analysis } from '../../analyzer/analysis.js';
import { analyze } from '../../analyzer/analyze.js';
import type { Config } from '../../config/config.js';
import type { CountedCall } from '../../record/call.js';
import type { Filter } from '../../record/filter.js';
import type { Store } from '../../store/store.js';
import { withDecisions } from '../decided.js';

export interface Evidence {
  analysis: Analysis;
  /** Calls that were left out for coming after the end. */
  laterCalls: number;
}

/** Analyses what was known before `end`. Unlike a filter's `until`, this keeps whatever has no time. */
export async function evidenceBefore(end: number, store: Store, filter: Filter, config: Config): Promise<Evidence> {
  const inTime = (at: number | undefined): boolean => at === undefined || at < end;
  let laterCalls = 0;
  async function* calls(): AsyncIterable<CountedCall[]> {
    for await (const batch of store.calls(filter)) {
      const kept = batch.filter(({ startedAt }) => inTime(startedAt));
      laterCalls += batch.length - kept.length;
      yield kept;
    }
  }
  const toolLists = (await store.toolLists(filter)).filter(({ firstSeenAt }) => inTime(firstSeenAt));
  const drops = (await store.drops(filter)).filter(({ at }) => inTime(at));
  const decided = await withDecisions(store, config);
  const analysis = await analyze({ calls: calls(), toolLists, drops, ...decided.team }, decided.config);
  return { analysis, laterCalls };
}
