import { randomUUID } from 'node:crypto';
import { LineFramer } from '../framing/framer.js';
import type { Side, StdioOpening } from '../tap/events.js';
import type { ChannelReader } from './channel-reader.js';
import { messagesOf } from './message.js';
import type { Line } from './observed.js';
import type { Tracker } from './tracker.js';

export class StdioReader implements ChannelReader {
  private readonly line: Line;
  private readonly framers: Record<Side, LineFramer>;
  private at = 0;

  constructor(
    private readonly tracker: Tracker,
    { caller, launcher, conversation }: StdioOpening,
    limit: number,
  ) {
    this.line = { peer: { identity: { caller, launcher, session: randomUUID() }, conversation } };
    const framer = (direction: 'fromClient' | 'fromServer'): LineFramer =>
      new LineFramer(limit, (json) => {
        for (const message of messagesOf(json)) tracker[direction](this.line, message, this.at);
      });
    this.framers = { client: framer('fromClient'), server: framer('fromServer') };
  }

  bytes(side: Side, bytes: Buffer, at: number): undefined {
    this.at = at;
    this.framers[side].push(bytes);
  }

  gap(side: Side): void {
    this.framers[side].discard();
    if (side === 'server') this.tracker.gap(this.line);
  }

  close(_by: Side, at: number): void {
    this.framers.client.end();
    this.framers.server.end();
    this.tracker.end(at, this.line.peer);
  }
}
