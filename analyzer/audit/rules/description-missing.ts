import type { Rule } from '../rule.js';

export const descriptionMissing: Rule = {
  id: 'description-missing',
  reason: 'Without a description, a model has only the name to choose a tool by.',
  severity: 'error',
  check({ server: { tools } }) {
    if (tools.length === 0) return undefined;
    return tools
      .filter(({ description }) => !description?.trim())
      .map(({ name }) => ({
        tool: name,
        message: 'It has no description.',
        fix: `Say what ${name} does, what it returns and when to use it.`,
      }));
  },
};
