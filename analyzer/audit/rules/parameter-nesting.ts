import type { ToolDefinition } from '../../../record/tool-list.js';
import { groupBy } from '../../statistics.js';
import { soleOf } from '../definitions/each-tool.js';
import { hasInputs, inputsOf, parametersOf } from '../definitions/parameters.js';
import { some } from '../definitions/phrases.js';
import type { Observation, Rule } from '../rule.js';

/** References let a small schema hold very many paths, so only this many members of an object are followed. */
const MOST_MEMBERS = 50;
/** Fewer deep values, all optional, are a corner that few calls reach. */
const MANY_PATHS = 3;

function wrapperOf(tool: ToolDefinition): string | undefined {
  const [only, ...others] = parametersOf(tool);
  return only && others.length === 0 && parametersOf(tool, only.schema).length > 0 ? only.name : undefined;
}

function wrapped(wrapper: string, tools: ToolDefinition[]): Observation {
  const names = tools.map(({ name }) => name);
  const members = [...new Set(tools.flatMap(inputsOf).map(({ name }) => name))];
  return {
    tool: soleOf(names),
    message: `Every argument${names.length > 1 ? ` of ${some(names)}` : ''} must be wrapped in the object ${wrapper}.`,
    fix: `Move ${some(members)} to the top level and drop ${wrapper}.`,
  };
}

function deep(tool: ToolDefinition): Observation[] {
  const paths = parametersOf(tool)
    .slice(0, MOST_MEMBERS)
    .flatMap(({ name, schema }) =>
      parametersOf(tool, schema)
        .slice(0, MOST_MEMBERS)
        .flatMap((member) => parametersOf(tool, member.schema).map((inner) => `${name}.${member.name}.${inner.name}`)),
    );
  const isNeeded = parametersOf(tool).some(
    ({ name, required }) => required && paths.some((path) => path.startsWith(`${name}.`)),
  );
  if (paths.length < MANY_PATHS && !isNeeded) return [];
  const flat = paths[0]?.split('.').slice(1).join('_');
  return [
    {
      tool: tool.name,
      message: `Arguments lie three levels deep: ${some(paths, 3)}.`,
      fix: `Take them as top-level parameters, such as ${flat}, and build the object in the server.`,
      severity: 'info',
    },
  ];
}

/** Lists of records and a single group of options are left alone: flattening those gains little. */
export const parameterNesting: Rule = {
  id: 'parameter-nesting',
  reason: 'Models drop and invent keys in nested objects more than in flat arguments.',
  severity: 'warning',
  check({ server: { tools } }) {
    if (!tools.some(hasInputs)) return undefined;
    return [...groupBy(tools, wrapperOf)].flatMap(([wrapper, same]) =>
      wrapper === undefined ? same.flatMap(deep) : wrapped(wrapper, same),
    );
  },
};
