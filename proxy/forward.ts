import type { Readable, Writable } from 'node:stream';

/** Passes each chunk on, and only then shows it to `observe`. A slow reader slows the writer; a gone one does not. */
export function forward(from: Readable, to: Writable, observe: (chunk: Buffer) => void): void {
  const resume = (): void => void from.resume();
  from.on('data', (chunk: Buffer) => {
    if (!to.destroyed && !to.write(chunk)) from.pause();
    observe(chunk);
  });
  to.on('drain', resume).on('close', resume);
}
