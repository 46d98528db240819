import { spawn } from 'node:child_process';
import type { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import type { Batch, RecorderStart } from './events.js';
import { usedBytes } from './slabs.js';

const MOST_BYTES = 4 * 1024 * 1024;
/** Its input ends when the relay dies, even by SIGKILL. A last `!` says that there is nothing to do. */
const SCRIPT = 'copy=$(command -p cat); case $copy in ""|*!) ;; *) printf %s "$copy" | "$0" "$1" ;; esac';
/** By way of the parent folder, so that the path holds from a relay's bundle too. */
const RESCUE = fileURLToPath(new URL('../tap/rescue.js', import.meta.url));

/** One line of what the standby holds. The first line is the recorder's start. */
export interface Copy {
  events: Batch['events'];
  base64: string;
}

/**
 * A shell that holds a copy of the traffic while the recorder starts, and has it recorded if the relay is killed.
 * The copy is not yet masked, and so is kept in memory and never in a file.
 */
export class Standby {
  static readonly available = process.platform !== 'win32';
  private input: Writable | undefined;
  private bytes = 0;

  constructor(start: RecorderStart) {
    try {
      const shell = spawn('/bin/sh', ['-c', SCRIPT, process.execPath, RESCUE], {
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      });
      shell.on('error', () => undefined).unref();
      this.input = shell.stdin.on('error', () => undefined);
      this.input.write(`${JSON.stringify(start)}\n`);
    } catch {
      // Out of processes or file descriptors. Recording goes on without it.
    }
  }

  hold({ events, slab }: Batch): void {
    const used = usedBytes(events);
    this.bytes += used;
    if (this.bytes > MOST_BYTES) return;
    const line = `${JSON.stringify({ events, base64: Buffer.from(slab, 0, used).toString('base64') } satisfies Copy)}\n`;
    this.bytes += line.length - used;
    this.input?.write(line);
  }

  dismiss(): void {
    this.input?.end('!');
  }
}
