import type { ResponseHead, Side } from '../tap/events.js';

/** Reads one channel's bytes into the tracker. */
export interface ChannelReader {
  sent?(): void;
  head?(head: ResponseHead): void;
  /** Gives a promise only while it decompresses; the next event must wait for it. */
  bytes(side: Side, bytes: Buffer, at: number): Promise<void> | undefined;
  gap(side: Side): void;
  close(by: Side, at: number): void;
}
