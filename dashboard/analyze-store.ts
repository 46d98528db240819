import type { Analysis } from '../analyzer/analysis.js';
import { analyze } from '../analyzer/analyze.js';
import type { Config } from '../config/config.js';
import type { Filter } from '../record/filter.js';
import type { Store } from '../store/store.js';

/** Where the store meets the analyzer, for every view. */
export async function analyzeStore(store: Store, filter: Filter, config: Config): Promise<Analysis> {
  const [toolLists, drops] = await Promise.all([store.toolLists(filter), store.drops(filter)]);
  const removals = await store.retention.removals(filter);
  return analyze({ calls: store.calls(filter), toolLists, drops, removals }, config);
}
