import type { Worker } from 'node:worker_threads';
import { messageOf } from '../../record/user-error.js';
import { warn } from '../warn.js';
import type { Batch, RecorderMessage, RecorderOptions } from './events.js';

const HEAP_LIMITS = { maxYoungGenerationSizeMb: 3, maxOldGenerationSizeMb: 384 };
/** After this many crashes each new start waits, since it takes processor time from the relay. */
const PROMPT_RESTARTS = 3;
const RESTART_MS = 60_000;
/** At exit, how long a recorder that makes no progress is waited for. Its own waits for the database end sooner. */
const STALL_MS = 60_000;

interface Load {
  bytes: number;
  calls: number;
}

/** The one boundary between relay and recorder: whatever fails beyond it becomes one warning and a count. */
export class RecorderThread {
  /** Changes when the recorder has lost what it knew of the open channels. */
  generation = 0;
  /** Sent and not yet dealt with. */
  queuedBytes = 0;
  /** A slab that came back, for the next batch. */
  spare: ArrayBuffer | undefined;
  private worker: Promise<Worker | undefined> | undefined;
  private queued: Load[] = [];
  private inFlight = 0;
  private unwritten = 0;
  private lost = 0;
  private restartAt = 0;
  private cause = '';
  private warning: Promise<void> | undefined;
  private noting: Promise<void> | undefined;
  private ending: { resolve: () => void; stall: NodeJS.Timeout } | undefined;

  constructor(private readonly options: RecorderOptions) {}

  /** Whether a call may still be waiting for its result. */
  get expectsResults(): boolean {
    return this.inFlight > 0 || this.queued.some((load) => load.calls > 0);
  }

  start(): void {
    if (performance.now() >= this.restartAt) this.worker ??= this.spawn().catch((error) => void this.crashed(error));
  }

  send(batch: Batch, load: Load): void {
    this.start();
    if (!this.worker) {
      this.lost += load.calls;
      return;
    }
    this.queued.push(load);
    this.queuedBytes += load.bytes;
    void this.worker.then((worker) => worker?.postMessage(batch, [batch.slab]));
  }

  /** After the last batch: resolves when all is written, or has been noted as lost. */
  async finished(): Promise<void> {
    if (this.worker) {
      await new Promise<void>((resolve) => {
        const stall = setTimeout(() => this.giveUp('the recorder did not finish at exit'), STALL_MS);
        this.ending = { resolve, stall };
      });
      clearTimeout(this.ending?.stall);
    }
    if (this.lost > 0) this.note();
    await Promise.all([this.warning, this.noting]);
  }

  private async spawn(): Promise<Worker> {
    const { Worker } = await import('node:worker_threads');
    const worker = new Worker(new URL('../recorder/worker.js', import.meta.url), {
      workerData: this.options,
      resourceLimits: HEAP_LIMITS,
      // Kept from the process's own streams: stdout holds only the server's bytes.
      stdout: true,
      stderr: true,
    });
    const { generation } = this;
    let failure: unknown = 'it stopped';
    worker.on('message', (message: RecorderMessage) => generation === this.generation && this.receive(message));
    worker.on('error', (error) => (failure = error));
    worker.on('exit', () => generation === this.generation && this.crashed(failure));
    return worker;
  }

  private receive(message: RecorderMessage): void {
    this.ending?.stall.refresh();
    if (message.kind === 'fault') this.warnOnce(message.cause);
    else if (message.kind === 'done') {
      this.generation++;
      this.ending?.resolve();
    } else {
      this.queuedBytes -= this.queued.shift()?.bytes ?? 0;
      this.spare = message.slab;
      this.inFlight = message.inFlight;
      this.unwritten = message.unwritten;
    }
  }

  private crashed(error: unknown): void {
    this.giveUp(`the recorder crashed: ${messageOf(error).split('\n')[0]}`);
  }

  private giveUp(cause: string): void {
    this.lost += this.queued.reduce((sum, load) => sum + load.calls, this.inFlight + this.unwritten);
    this.queued = [];
    this.queuedBytes = this.inFlight = this.unwritten = 0;
    this.worker = undefined;
    this.generation++;
    if (this.generation >= PROMPT_RESTARTS) this.restartAt = performance.now() + RESTART_MS;
    this.cause = cause;
    this.warnOnce(cause);
    this.note();
    this.ending?.resolve();
  }

  private note(): void {
    const { cause, lost } = this;
    this.lost = 0;
    this.noting = import('../recorder/faults.js').then(
      ({ noteFault }) => noteFault(this.options, cause, lost),
      () => undefined,
    );
  }

  private warnOnce(cause: string): void {
    this.warning ??= warn(`recording is impaired, traffic is not: ${cause}`);
  }
}
