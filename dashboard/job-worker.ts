// The entry point of the thread that JobRunner starts.
import { parentPort, workerData } from 'node:worker_threads';
import type { Filter } from '../record/filter.js';
import { messageOf } from '../record/user-error.js';
import { openStore } from '../store/open.js';
import type { Store } from '../store/store.js';
import { analyzeStore } from './analyze-store.js';
import { takeInventory } from './inventory.js';
import type { JobName, JobReply, JobRequest, JobResults, WorkerSetup } from './jobs.js';

const { db, config } = workerData as WorkerSetup;

const JOBS: { [Name in JobName]: (store: Store, filter: Filter) => Promise<JobResults[Name]> } = {
  analysis: (store, filter) => analyzeStore(store, filter, config),
  inventory: takeInventory,
};

async function answer({ name, filter }: JobRequest): Promise<JobReply> {
  let store: Store | undefined;
  try {
    store = await openStore(db);
    return { result: await JOBS[name](store, filter) };
  } catch (error) {
    return { error: messageOf(error) };
  } finally {
    await store?.close();
  }
}

parentPort?.on('message', async (request: JobRequest) => parentPort?.postMessage(await answer(request)));
