import { count } from '../../wording.js';
import { planOf } from '../consolidation/findings.js';
import type { Rule } from '../rule.js';

const LIMITS = [
  { most: 128, severity: 'error', why: 'some clients and model APIs accept no more in one request' },
  { most: 30, severity: 'warning', why: 'models confuse tools whose descriptions overlap' },
  { most: 15, severity: 'info', why: 'models begin to pick less reliably' },
] as const;

export const toolCount: Rule = {
  id: 'tool-count',
  reason: 'Models pick less reliably among more than 15 tools, confuse more than 30, and some clients stop at 128.',
  severity: 'warning',
  check(context) {
    const { length } = context.server.tools;
    if (length === 0) return undefined;
    const limit = LIMITS.find(({ most }) => length > most);
    if (!limit) return [];
    const { toolsAfter } = planOf(context);
    const split = `the tools into sets of at most ${Math.min(limit.most, 30)} that clients switch on by task`;
    const planned = `The consolidation plan leaves ${count(toolsAfter)}.`;
    const fix =
      toolsAfter === length ? `Split ${split}.` : toolsAfter > limit.most ? `${planned} Then split ${split}.` : planned;
    const message = `The server has ${count(length)} tools. Past ${limit.most}, ${limit.why}.`;
    return [{ tool: null, severity: limit.severity, message, fix }];
  },
};
