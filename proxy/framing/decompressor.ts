import type { Transform } from 'node:stream';
import zlib from 'node:zlib';

const DECODERS = new Map<string, (() => Transform) | undefined>([
  ['gzip', zlib.createUnzip],
  ['x-gzip', zlib.createUnzip],
  ['deflate', zlib.createUnzip],
  ['br', zlib.createBrotliDecompress],
  // From Node 22.15.
  ['zstd', (zlib as { createZstdDecompress?: () => Transform }).createZstdDecompress],
]);

/** A stream that undoes a Content-Encoding, if it is a known one. */
export function decoderFor(encoding = ''): Transform | undefined {
  return DECODERS.get(encoding.trim().toLowerCase())?.();
}

/** Undoes a Content-Encoding chunk by chunk, so that a compressed event stream is read as it arrives. */
export class Decompressor {
  private readonly stream: Transform | undefined;

  constructor(encoding: string, output: (bytes: Buffer) => void) {
    this.stream = decoderFor(encoding);
    this.stream?.on('data', output).on('error', () => undefined);
  }

  /** Resolves once the chunk's output was given: with false if the encoding is unknown or the data damaged. */
  async push(bytes: Buffer): Promise<boolean> {
    const { stream } = this;
    if (!stream || stream.destroyed) return false;
    return new Promise((resolve) => {
      const settle = (error?: Error | null): void => {
        stream.off('error', settle);
        resolve(!error);
      };
      stream.on('error', settle).write(bytes, settle);
    });
  }

  close(): void {
    this.stream?.destroy();
  }
}
