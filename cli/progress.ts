const QUIET_MS = 1000;
const TERMINAL_INTERVAL_MS = 200;
const LOG_INTERVAL_MS = 5000;
const CLEAR_LINE = '\r\x1b[K';

/** Says on stderr how long work is going: one line rewritten in a terminal, a line now and then in a log. */
export class Progress {
  private due = performance.now() + (process.stderr.isTTY ? QUIET_MS : LOG_INTERVAL_MS);
  private drawn = false;

  /** Cheap enough to call for every record: `describe` runs only when a line is due. */
  update(describe: () => string): void {
    const now = performance.now();
    if (now < this.due) return;
    const { isTTY, columns } = process.stderr;
    this.due = now + (isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
    this.drawn = isTTY;
    // A line that wraps could not be rewritten.
    process.stderr.write(isTTY ? CLEAR_LINE + describe().slice(1 - (columns || 80)) : `${describe()}\n`);
  }

  clear(): void {
    if (this.drawn) process.stderr.write(CLEAR_LINE);
    this.drawn = false;
  }
}
