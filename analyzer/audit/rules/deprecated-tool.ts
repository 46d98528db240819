import { tokensOfDefinition } from '../definition-tokens.js';
import { isDeprecated, judged } from '../definitions/description.js';
import { eachTool } from '../definitions/each-tool.js';
import { mentions } from '../definitions/parameters.js';
import { some } from '../definitions/phrases.js';
import type { Rule } from '../rule.js';

/** One with recorded calls is left to `deprecated-in-use`. */
export const deprecatedTool: Rule = {
  id: 'deprecated-tool',
  reason: 'A deprecated tool costs tokens in every turn, and agents go on choosing it while it is listed.',
  severity: 'info',
  check: eachTool(
    () => true,
    (tool, { server, countTokens }) => {
      if (!isDeprecated(tool) || server.traffic?.tools.has(tool.name)) return undefined;
      const text = judged(tool.description);
      const heirs = server.tools
        .map(({ name }) => name)
        .filter((name) => name !== tool.name && /[_A-Z-]/.test(name) && mentions(text, name));
      const heir = heirs.length > 0 ? some(heirs) : 'its replacement';
      return {
        message: 'It is deprecated, and still listed.',
        fix: `Take it out of tools/list in favour of ${heir}; it can go on answering old callers.`,
        tokens: { count: tokensOfDefinition(tool, countTokens), per: 'turn' },
      };
    },
  ),
};
