import { BodyFramer, type Emit, type Framer } from './framer.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const NEW_LINE = Buffer.from('\n');
/** A byte order mark and the longest field name that matters, with its colon. */
const NAME_BYTES = 8;
const FIELD = /^(?:\xef\xbb\xbf)?(data|id):/;

/**
 * The data of each server-sent event, with the space that may follow the colon. Parsers from libraries hold a whole
 * event as a string, which a 50 MB result does not allow.
 */
export class SseFramer implements Framer {
  /** An event had an id, so the client may resume the stream on another request. */
  resumable = false;
  private readonly data: BodyFramer;
  private hasData = false;
  private lineStart = '';
  private field: string | undefined;
  private afterReturn = false;

  constructor(limit: number, emit: Emit) {
    this.data = new BodyFramer(limit, emit);
  }

  push(bytes: Buffer): void {
    let feed = bytes.indexOf(LINE_FEED);
    let carriage = bytes.indexOf(RETURN);
    for (let start = 0; start < bytes.length; ) {
      if (feed !== -1 && feed < start) feed = bytes.indexOf(LINE_FEED, start);
      if (carriage !== -1 && carriage < start) carriage = bytes.indexOf(RETURN, start);
      const end = Math.min(feed === -1 ? bytes.length : feed, carriage === -1 ? bytes.length : carriage);
      const completesPair = this.afterReturn && feed === start;
      if (end > start) this.addToLine(bytes.subarray(start, end));
      if (end < bytes.length && !completesPair) this.endLine();
      this.afterReturn = end === carriage;
      start = end + 1;
    }
  }

  /** Clients discard an event that was not finished, and so does this. */
  end(): void {
    this.data.discard();
    this.field = undefined;
    this.lineStart = '';
    this.endLine();
  }

  private addToLine(part: Buffer): void {
    if (this.field === 'data') this.data.push(part);
    if (this.field !== undefined) return;
    const before = this.lineStart.length;
    this.lineStart += part.toString('latin1', 0, NAME_BYTES);
    const match = FIELD.exec(this.lineStart);
    this.field = match?.[1] ?? (this.lineStart.length >= NAME_BYTES ? 'other' : undefined);
    if (this.field === 'id') this.resumable = true;
    if (!match || this.field !== 'data') return;
    if (this.hasData) this.data.push(NEW_LINE);
    this.hasData = true;
    this.data.push(part.subarray(match[0].length - before));
  }

  private endLine(): void {
    if (this.lineStart === '') {
      this.hasData = false;
      this.data.end();
    }
    this.lineStart = '';
    this.field = undefined;
  }
}
