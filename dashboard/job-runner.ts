import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Filter } from '../record/filter.js';
import type { JobInput, JobName, JobReply, JobRequest, JobResults, WorkerSetup } from './jobs.js';

/** Runs jobs on a thread of their own, one at a time, so that memory holds one analysis at most. */
export class JobRunner {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(private readonly setup: WorkerSetup) {}

  run<Name extends JobName>(name: Name, filter: Filter = {}, input?: JobInput<Name>): Promise<JobResults[Name]> {
    const result = this.queue.then(() => this.ask({ name, filter, input }));
    this.queue = result.catch(() => {});
    return result as Promise<JobResults[Name]>;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.worker?.terminate();
  }

  private async ask(request: JobRequest): Promise<JobResults[JobName]> {
    const { signal } = this.closing;
    signal.throwIfAborted();
    this.worker ??= this.start();
    this.worker.postMessage(request);
    const [reply] = (await once(this.worker, 'message', { signal })) as [JobReply];
    if ('error' in reply) throw new Error(reply.error);
    return reply.result;
  }

  private start(): Worker {
    const worker = new Worker(new URL('./job-worker.js', import.meta.url), { workerData: this.setup });
    // A thread that dies, out of memory say, fails its own job only: the next job starts another.
    return worker.on('error', () => {
      this.worker = undefined;
    });
  }
}
