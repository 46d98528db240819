import type { Analysis } from '../analyzer/analysis.js';
import type { Config } from '../config/config.js';
import type { Filter } from '../record/filter.js';
import type { Inventory } from './api-types.js';

/** The work that is too slow for the server's thread, by name, with what each gives. */
export interface JobResults {
  analysis: Analysis;
  inventory: Inventory;
}
export type JobName = keyof JobResults;

export interface WorkerSetup {
  db: string;
  config: Config;
}

export interface JobRequest {
  name: JobName;
  filter: Filter;
}

export type JobReply = { result: JobResults[JobName] } | { error: string };
