/** Calls that were relayed but could not be recorded. */
export interface Drop {
  /** Unique, so that writing it twice is harmless. */
  id: string;
  server: string;
  /** Milliseconds since the epoch. */
  at: number;
  calls: number;
  reason: string;
}
