import type { ToolDefinition } from '../../../record/tool-list.js';
import { countOf, groupBy } from '../../statistics.js';
import { mergeFindings } from '../consolidation/findings.js';
import { parseNames } from '../consolidation/names.js';
import type { Observation, Rule } from '../rule.js';

const ROUTE = /\b(?:GET|POST|PUT|PATCH|DELETE) \/[\w{:]/;
const CRUD = new Set(['get', 'list', 'create', 'update', 'delete']);
const FEWEST_TOOLS = 8;
/** A server mirrors an API when this share of its tools are bare operations on its resources. */
const MIRRORING = 0.6;
const SHOWN = 3;

export const crudWrappers: Rule = {
  id: 'crud-wrappers',
  reason: 'A tool for each endpoint repeats its parameters, and leaves agents to assemble every outcome themselves.',
  severity: 'info',
  check(context) {
    const { tools } = context.server;
    return tools.length < 2 ? undefined : [...mirroring(tools), ...mergeFindings(context, crudWrappers.id)];
  },
};

function mirroring(tools: readonly ToolDefinition[]): Observation[] {
  if (tools.length < FEWEST_TOOLS) return [];
  const names = parseNames(tools.map(({ name }) => name)).filter((name) => name !== undefined);
  const operations = names.filter(({ action, thing }) => CRUD.has(action) && thing.length > 0);
  const resources = [...groupBy(operations, ({ prefix, thing }) => `${prefix} ${thing}`).values()].filter(
    (own) => new Set(own.map(({ action }) => action)).size >= 3,
  );
  const routed = countOf(tools, ({ description = '' }) => ROUTE.test(description));
  const byMethod =
    names.some(({ verb }) => verb === 'patch' || verb === 'put') && names.some(({ verb }) => verb === 'post');
  const bare = byMethod ? operations.length : resources.flat().length;
  if (Math.max(routed, bare) < MIRRORING * tools.length) return [];
  const things = resources.slice(0, SHOWN).map(([first]) => first?.thing.join(' '));
  const evidence =
    routed >= bare
      ? `${routed} of ${tools.length} tools describe one HTTP route each`
      : `${bare} of ${tools.length} tools only get, list, create, update or delete one resource${things.length > 0 ? ` (such as ${things.join(', ')})` : ''}`;
  return [
    {
      tool: null,
      severity: 'warning',
      message: `${evidence}: the server mirrors an API endpoint by endpoint.`,
      fix: 'Offer tools for the outcomes that agents are after. Record their traffic, and `chainfold analyze` names the chains to turn into tools.',
    },
  ];
}
