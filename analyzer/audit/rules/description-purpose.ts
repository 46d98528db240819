import { whatToSay } from '../definitions/advice.js';
import { isDescribed, lacks, repeatsName, wordCount } from '../definitions/description.js';
import { eachTool } from '../definitions/each-tool.js';
import { actionOf, reads } from '../definitions/names.js';
import { quoted, wordSet } from '../definitions/phrases.js';
import type { Rule } from '../rule.js';
import { isTerseForItsSize } from './description-completeness.js';

/** Longer descriptions may lack a result too, but too often a plain action needs no more. */
const FEW_WORDS = 6;
/** What `list_tags` returns goes without saying. */
const OPEN_RESULT = wordSet('get fetch read retrieve search query find lookup');

/** Only for reads, whose result is all their purpose, and which have no output schema to show it. */
export const descriptionPurpose: Rule = {
  id: 'description-purpose',
  reason: 'A model that cannot tell what a read returns has to call it to find out.',
  severity: 'info',
  check: eachTool(
    (tool) => isDescribed(tool) && reads(tool) && OPEN_RESULT.has(actionOf(tool.name).verb),
    (tool, { server }) => {
      const { description, outputSchema } = tool;
      if (outputSchema || !lacks('purpose', description) || wordCount(description) > FEW_WORDS) return undefined;
      if (repeatsName(tool, server.name) || isTerseForItsSize(tool)) return undefined;
      return {
        message: `${quoted(description)} is all that it says, and no output schema shows what the result holds.`,
        fix: `Say ${whatToSay(tool)}.`,
      };
    },
  ),
};
