// The recorder's thread: all parsing and all waiting for the database happen here.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { configLocation } from '../../config/locations.js';
import { RECORDING_DEFAULTS } from '../../config/recording-defaults.js';
import { PRIVACY_DEFAULTS } from '../../record/privacy/settings.js';
import { messageOf } from '../../record/user-error.js';
import { scheduleRetention } from '../../store/retention/schedule.js';
import { Observer } from '../protocol/observer.js';
import { Tracker } from '../protocol/tracker.js';
import type { Batch, RecorderMessage, RecorderOptions } from '../tap/events.js';
import { noteFault } from './faults.js';
import { Outbox } from './outbox.js';
import type { RecorderSettings } from './prepare.js';
import { Writer } from './writer.js';

const TICK_MS = 1000;
/** Messages are read whole up to this size whatever the payload limit, since a cut tool list is of no use. */
const SMALLEST_MESSAGE_LIMIT = 2 * 1024 * 1024;

const port = parentPort as MessagePort;
const options = workerData as RecorderOptions;

function tell(message: RecorderMessage): void {
  port.postMessage(message, message.kind === 'receipt' ? [message.slab] : []);
}

async function loadSettings(): Promise<RecorderSettings | undefined> {
  try {
    if (!configLocation(options)) return { recording: RECORDING_DEFAULTS, privacy: PRIVACY_DEFAULTS };
    const { loadConfig } = await import('../../config/load.js');
    return await loadConfig(options);
  } catch (error) {
    const cause = `${messageOf(error)}; calls are recorded without their payloads`;
    noteFault(options, cause, 0);
    tell({ kind: 'fault', cause });
    return undefined;
  }
}

const settings = await loadSettings();
const outbox = new Outbox();
const tracker = new Tracker(outbox, options);
const observer = new Observer(
  tracker,
  Math.max(SMALLEST_MESSAGE_LIMIT, 2 * (settings?.recording.maxPayloadBytes ?? 0)),
);
const writer = new Writer(outbox, options, settings, (cause) => tell({ kind: 'fault', cause }));
const stopRetention = scheduleRetention(options);
let work = Promise.resolve();
let waiting = 0;

async function take({ events, slab, droppedCalls, last }: Batch): Promise<void> {
  const bytes = Buffer.from(slab);
  for (const event of events) {
    const decompressing = observer.take(event, bytes);
    if (decompressing) await decompressing;
  }
  if (droppedCalls > 0) {
    outbox.drop(droppedCalls, 'the recorder fell behind the traffic');
    tell({ kind: 'fault', cause: 'the recorder fell behind the traffic, and counts the calls that it misses' });
  }
  if (last) {
    clearInterval(ticker);
    observer.end(Date.now());
    const stopping = stopRetention();
    await writer.close(tracker.server);
    await stopping;
    tell({ kind: 'done' });
    return;
  }
  await writer.write(tracker.server);
  tell({ kind: 'receipt', slab, inFlight: tracker.inFlight, unwritten: outbox.unwritten });
}

async function tick(): Promise<void> {
  // Behind a backlog, a call that looks overdue may have its answer in the next batch.
  await nextTurn();
  if (waiting === 1) tracker.expire(Date.now());
  await writer.write(tracker.server);
}

/** One job at a time. One that throws ends the thread, which the relay's side then starts anew. */
function enqueue(job: () => Promise<void>): void {
  waiting++;
  work = work.then(job).then(() => void waiting--);
}

const ticker = setInterval(() => waiting === 0 && enqueue(tick), TICK_MS);
port.on('message', (batch: Batch) => enqueue(() => take(batch)));
enqueue(() => writer.write(tracker.server));
