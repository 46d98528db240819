/// <reference lib="es2024.arraybuffer" />
import type { TapEvent } from './events.js';

export const SLAB_BYTES = 256 * 1024;
const MOST_SPARE = 4;

export function usedBytes(events: TapEvent[]): number {
  return events.findLast((event) => event[0] === 'bytes')?.[5] ?? 0;
}

/** Memory for batches. A resizable buffer is mapped by itself, so that emptying it gives the system its pages at once. */
export class Slabs {
  private readonly spare: ArrayBuffer[] = [];

  take(): Buffer<ArrayBuffer> {
    return Buffer.from(this.spare.pop() ?? new ArrayBuffer(SLAB_BYTES, { maxByteLength: SLAB_BYTES }), 0, SLAB_BYTES);
  }

  giveBack(slab: ArrayBuffer): void {
    if (!slab.resizable) return;
    if (this.spare.length < MOST_SPARE) this.spare.push(slab);
    else slab.resize(0);
  }

  release(): void {
    for (const slab of this.spare.splice(0)) slab.resize(0);
  }
}
