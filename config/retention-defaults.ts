/** Apart from the schema, so that a relay with no config file never loads the validator. */
export const RETENTION_DEFAULTS = {
  /** Twice the quarter over which the checklist judges stability. */
  maxAgeDays: 180,
  /** Over two million calls with 2 KB results. */
  maxMegabytes: 10_000,
};
