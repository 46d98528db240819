import { isObject } from '../../../record/json.js';
import type { ToolDefinition } from '../../../record/tool-list.js';
import { tally } from '../../statistics.js';
import { counted } from '../../wording.js';
import type { Rule } from '../rule.js';
import { named, runsOf } from '../traffic/judge.js';

/** Said of the tool itself, not of one of its parameters or of the things that it lists. */
const SAYS_DEPRECATED =
  /^\W*deprecated\b|[[(]deprecated[\]):]|(?:^|[.\n])\W*deprecated\W*?(?:[:.!,;–—-]|$| (?:in|since|use)\b)|\bthis (?:\w+ )?(?:tool|method|function|endpoint) (?:is|has been) (?:now )?deprecated/i;

export const deprecatedInUse: Rule = {
  id: 'deprecated-in-use',
  reason: 'Removing a deprecated tool breaks the agents that still call it.',
  severity: 'warning',
  check({ server: { tools, traffic } }) {
    const deprecated = tools.filter(isDeprecated);
    if (!traffic || tools.length === 0) return undefined;
    return deprecated.flatMap(({ name, description = '' }) => {
      const { calls = [], steps = 0 } = traffic.tools.get(name) ?? {};
      if (calls.length + steps === 0) return [];
      const clients = tally(calls.flatMap(({ run }) => run.client ?? [])).map(([client]) => client);
      const by = clients.length > 0 ? ` by ${named(clients)}` : '';
      const uses = [
        calls.length > 0 && `called ${counted(calls.length, 'time')} in ${counted(runsOf(calls), 'run')}${by}`,
        steps > 0 && `run ${counted(steps, 'time')} as a step of composites`,
      ];
      const words = new Set(description.match(/[\w-]+/g));
      const successor = tools.find((other) => other.name !== name && words.has(other.name) && !isDeprecated(other));
      return {
        tool: name,
        message: `Deprecated, yet ${uses.filter(Boolean).join(', and ')}.`,
        fix: successor
          ? `Move prompts and composites that name it to ${successor.name}, then stop listing it: agents pick from what is listed.`
          : 'Name its replacement in its description and results, and stop listing it once the calls have moved.',
      };
    });
  },
};

function isDeprecated({ description = '', title, deprecated, annotations, _meta }: ToolDefinition): boolean {
  const flags = [deprecated, annotations?.deprecated, isObject(_meta) && _meta.deprecated];
  return (
    flags.some(Boolean) ||
    [description, title, annotations?.title].some(
      (text) => typeof text === 'string' && SAYS_DEPRECATED.test(text.slice(0, 2000)),
    )
  );
}
