import { whatToSay } from '../definitions/advice.js';
import { isDescribed, repeatsName } from '../definitions/description.js';
import { eachTool } from '../definitions/each-tool.js';
import { quoted } from '../definitions/phrases.js';
import type { Rule } from '../rule.js';

/** The other description rules pass over a tool that fails this one, since one rewrite mends them all. */
export const descriptionRepeatsName: Rule = {
  id: 'description-repeats-name',
  reason: 'A description that only spells out the name tells the model nothing new.',
  severity: 'warning',
  check: eachTool(isDescribed, (tool, { server }) => {
    if (!repeatsName(tool, server.name)) return undefined;
    return { message: `${quoted(tool.description)} only repeats the name.`, fix: `Say ${whatToSay(tool)}.` };
  }),
};
