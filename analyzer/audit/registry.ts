import type { Rule } from './rule.js';
import { agentPaging } from './rules/agent-paging.js';
import { agentRateLimit } from './rules/agent-rate-limit.js';
import { argumentMistakes } from './rules/argument-mistakes.js';
import { crudWrappers } from './rules/crud-wrappers.js';
import { defaultFromValues } from './rules/default-from-values.js';
import { deprecatedInUse } from './rules/deprecated-in-use.js';
import { descriptionMissing } from './rules/description-missing.js';
import { dynamicToolset } from './rules/dynamic-toolset.js';
import { enumFromValues } from './rules/enum-from-values.js';
import { errorAsProtocol } from './rules/error-as-protocol.js';
import { errorAsSuccess } from './rules/error-as-success.js';
import { errorDeadEnd } from './rules/error-dead-end.js';
import { errorLeak } from './rules/error-leak.js';
import { idInProse } from './rules/id-in-prose.js';
import { idRenamed } from './rules/id-renamed.js';
import { manyListTools } from './rules/many-list-tools.js';
import { nearDuplicateTools } from './rules/near-duplicate-tools.js';
import { oversizedDefinition } from './rules/oversized-definition.js';
import { oversizedResult } from './rules/oversized-result.js';
import { resultEncoding } from './rules/result-encoding.js';
import { searchFetchResults } from './rules/search-fetch-results.js';
import { searchFetchSignature } from './rules/search-fetch-signature.js';
import { toolCount } from './rules/tool-count.js';
import { unusedSchemaDefinitions } from './rules/unused-schema-definitions.js';
import { unusedTool } from './rules/unused-tool.js';
import { wideRecords } from './rules/wide-records.js';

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
  errorAsSuccess,
  errorAsProtocol,
  errorLeak,
  oversizedResult,
  unusedTool,
  wideRecords,
  resultEncoding,
  agentPaging,
  agentRateLimit,
  errorDeadEnd,
  argumentMistakes,
  idInProse,
  deprecatedInUse,
  idRenamed,
  enumFromValues,
  defaultFromValues,

  // Single definitions
  descriptionMissing,
];
