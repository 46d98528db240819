import { Transform, type TransformCallback } from 'node:stream';

const URL_STARTS = ['data: http', 'data:http', 'data: /', 'data:/'];
const LONGEST_LINE = 16 * 1024;

/**
 * A legacy stream begins by naming the URL to post to. An absolute one would lead the client past the proxy, and a
 * path may lack the public prefix. Only a line that may be that one is ever held back, and nothing after the first data
 * line changes.
 */
export class EndpointRewriter extends Transform {
  private held = '';
  private inOtherLine = false;
  private done = false;

  constructor(private readonly translate: (reference: string) => string) {
    super();
  }

  override _transform(chunk: Buffer, _encoding: string, next: TransformCallback): void {
    if (this.done) {
      next(null, chunk);
      return;
    }
    const lines = (this.held + chunk.toString('latin1')).split(/(?<=[\r\n])/);
    this.held = '';
    const text = lines.map((line) => this.pass(line)).join('');
    next(null, text ? Buffer.from(text, 'latin1') : undefined);
  }

  override _flush(next: TransformCallback): void {
    next(null, this.held ? Buffer.from(this.held, 'latin1') : undefined);
  }

  private pass(line: string): string {
    const complete = /[\r\n]$/.test(line);
    const atStart = !this.inOtherLine;
    this.inOtherLine = !complete;
    if (this.done || !atStart) return line;
    const mayBeUrl = URL_STARTS.some((start) => line.startsWith(start) || start.startsWith(line));
    if (mayBeUrl && !complete && line.length < LONGEST_LINE) {
      this.held = line;
      this.inOtherLine = false;
      return '';
    }
    this.done = line.startsWith('data:');
    if (!mayBeUrl || !complete) return line;
    return line.replace(/(?<=^data: ?)(?:https?:\/)?\/[^\r\n]*/, this.translate);
  }
}
