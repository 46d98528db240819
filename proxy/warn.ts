import { write } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 500;

/** Writes a line to stderr from outside the event loop, so that a full or closed stderr cannot stop the relay. */
export function warn(text: string): Promise<void> {
  const written = new Promise<void>((resolve) => write(2, `chainfold: ${text}\n`, () => resolve()));
  return Promise.race([written, sleep(PATIENCE_MS, undefined, { ref: false })]);
}
