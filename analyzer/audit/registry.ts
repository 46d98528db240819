import type { Rule } from './rule.js';
import { crudWrappers } from './rules/crud-wrappers.js';
import { descriptionMissing } from './rules/description-missing.js';
import { dynamicToolset } from './rules/dynamic-toolset.js';
import { manyListTools } from './rules/many-list-tools.js';
import { nearDuplicateTools } from './rules/near-duplicate-tools.js';
import { oversizedDefinition } from './rules/oversized-definition.js';
import { searchFetchResults } from './rules/search-fetch-results.js';
import { searchFetchSignature } from './rules/search-fetch-signature.js';
import { toolCount } from './rules/tool-count.js';
import { unusedSchemaDefinitions } from './rules/unused-schema-definitions.js';

/** Among rules of equal severity and stake, the earlier ranks higher. */
export const RULES: readonly Rule[] = [
  // The tool set as a whole
  toolCount,
  unusedSchemaDefinitions,
  oversizedDefinition,
  nearDuplicateTools,
  crudWrappers,
  manyListTools,
  dynamicToolset,
  searchFetchSignature,
  searchFetchResults,

  // Traffic

  // Single definitions
  descriptionMissing,
];
