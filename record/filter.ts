/** Which calls to read. With a time range, calls without a time are left out. */
export interface Filter {
  /** Milliseconds since the epoch, inclusive. */
  since?: number;
  /** Milliseconds since the epoch, exclusive. */
  until?: number;
  server?: string;
  client?: string;
}
