import type { TapEvent } from '../tap/events.js';
import type { ChannelReader } from './channel-reader.js';
import { HttpPeers } from './http-peers.js';
import { HttpReader } from './http-reader.js';
import { StdioReader } from './stdio-reader.js';
import type { Tracker } from './tracker.js';

/** Hands each of the tap's events to the reader of its channel. */
export class Observer {
  private readonly readers = new Map<number, ChannelReader>();
  private readonly peers = new HttpPeers();

  /** Of a message longer than `limit` bytes, no more than that is ever held. */
  constructor(
    private readonly tracker: Tracker,
    private readonly limit: number,
  ) {}

  /** A promise, when one is given, must be awaited before the next event. */
  take(event: TapEvent, slab: Buffer): Promise<void> | undefined {
    const { tracker, peers, limit, readers } = this;
    const reader = readers.get(event[1]);
    if (event[0] === 'bytes') return reader?.bytes(event[2], slab.subarray(event[4], event[5]), event[3]);
    if (event[0] === 'open') {
      const [, channel, opening] = event;
      readers.set(
        channel,
        opening.transport === 'stdio'
          ? new StdioReader(tracker, opening, limit)
          : new HttpReader(tracker, peers, opening, limit),
      );
    } else if (event[0] === 'head') reader?.head?.(event[2]);
    else if (event[0] === 'sent') reader?.sent?.();
    else if (event[0] === 'gap') reader?.gap(event[2]);
    else {
      readers.delete(event[1]);
      reader?.close(event[2], event[3]);
    }
    return undefined;
  }

  end(at: number): void {
    for (const reader of this.readers.values()) reader.close('server', at);
    this.tracker.end(at);
  }
}
