import type { Rule } from './rule.js';
import { descriptionMissing } from './rules/description-missing.js';

/** Among rules of equal severity and stake, the earlier ranks higher. */
export const RULES: readonly Rule[] = [
  // The tool set as a whole

  // Traffic

  // Single definitions
  descriptionMissing,
];
