import { tokensOfDefinition } from '../definition-tokens.js';
import { isDeprecated, judged } from '../definitions/description.js';
import { eachTool } from '../definitions/each-tool.js';
import { some } from '../definitions/phrases.js';
import type { Rule } from '../rule.js';

/** One with recorded calls is left to `deprecated-in-use`. */
export const deprecatedTool: Rule = {
  id: 'deprecated-tool',
  reason: 'A deprecated tool costs tokens in every turn, and agents go on choosing it while it is listed.',
  severity: 'info',
  check(context) {
    const { server, countTokens } = context;
    const names = new Set(server.tools.map(({ name }) => name));
    return eachTool(
      () => true,
      (tool) => {
        if (!isDeprecated(tool) || server.traffic?.tools.has(tool.name)) return undefined;
        const heirs = [...new Set(judged(tool.description).match(/[\w-]+/g))].filter(
          (word) => word !== tool.name && /[_A-Z-]/.test(word) && names.has(word),
        );
        const heir = heirs.length > 0 ? some(heirs) : 'its replacement';
        return {
          message: 'It is deprecated, and still listed.',
          fix: `Take it out of tools/list in favour of ${heir}; it can go on answering old callers.`,
          tokens: { count: tokensOfDefinition(tool, countTokens), per: 'turn' },
        };
      },
    )(context);
  },
};
