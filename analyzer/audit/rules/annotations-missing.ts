import { effectOf } from '../../../composite/effects.js';
import { soleOf } from '../definitions/each-tool.js';
import { deletes } from '../definitions/names.js';
import { some } from '../definitions/phrases.js';
import type { Rule } from '../rule.js';

/** One finding for the server. A `destructiveHint` alone is enough, since it says that the tool writes. */
export const annotationsMissing: Rule = {
  id: 'annotations-missing',
  reason: 'Clients must take a tool without hints for a destructive write, so people approve reads and deletes alike.',
  severity: 'warning',
  check({ server: { tools } }) {
    if (tools.length === 0) return undefined;
    const bare = tools.filter(
      ({ annotations = {} }) =>
        typeof annotations.readOnlyHint !== 'boolean' && typeof annotations.destructiveHint !== 'boolean',
    );
    if (bare.length === 0) return [];
    const named = (kind: string): string[] =>
      bare.filter((tool) => (deletes(tool) ? 'delete' : effectOf(tool.name)) === kind).map(({ name }) => name);
    const advice = Object.entries({
      read: 'readOnlyHint: true on',
      delete: 'destructiveHint: true on',
      write: 'readOnlyHint: false and a destructiveHint on',
      unknown: 'readOnlyHint as it applies on',
    }).flatMap(([kind, hint]) => (named(kind).length > 0 ? `${hint} ${some(named(kind), 2)}` : []));
    return [
      {
        tool: soleOf(bare.map(({ name }) => name)),
        message: `Neither readOnlyHint nor destructiveHint is set on ${bare.length} of ${tools.length} tools.`,
        fix: `Going by the names, set ${advice.join('; ')}.`,
      },
    ];
  },
};
