import { z } from 'zod';
import { RETENTION_DEFAULTS } from './retention-defaults.js';

const limit = z.number().positive('must be more than 0, or null for no limit').nullable();

const retention = z.strictObject({
  /** Counted from when a call was stored. */
  maxAgeDays: limit.default(RETENTION_DEFAULTS.maxAgeDays),
  maxMegabytes: limit.default(RETENTION_DEFAULTS.maxMegabytes),
});

export type RetentionLimits = z.infer<typeof retention>;

/** Absent stays absent: a config that sets no limits gives way to one that does, on the same database. */
export const retentionSections = { retention: retention.optional() };
