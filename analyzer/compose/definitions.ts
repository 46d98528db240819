import { keysOf } from '../../composite/run/arguments.js';
import { isObject, type Json, type JsonObject } from '../../record/json.js';
import type { ToolDefinition, ToolList } from '../../record/tool-list.js';

/** References are followed this deep, which also ends those that lead back to themselves. */
const MAX_REFERENCES = 3;
/** Keywords that say nothing to an agent, or that only held in the schema that they came from. */
const DROPPED = new Set(['title', '$schema', '$id', '$anchor', '$comment', '$defs', 'definitions', 'x-mcp-header']);
const SCHEMA_MAPS = new Set(['properties', 'patternProperties']);
const SCHEMAS = new Set(['items', 'prefixItems', 'additionalProperties', 'anyOf', 'oneOf', 'allOf', 'not']);

/** A tool as its server last listed it. */
export function definitionOf(lists: readonly ToolList[], server: string, tool: string): ToolDefinition | undefined {
  return lists
    .filter((list) => list.server === server)
    .sort((a, b) => (a.lastSeenAt ?? 0) - (b.lastSeenAt ?? 0))
    .flatMap(({ tools }) => tools)
    .findLast(({ name }) => name === tool);
}

export interface Declared {
  /** Stands by itself: it has no references. */
  schema: JsonObject;
  /** Undefined where it is only required if the object around it is given. */
  required: boolean | undefined;
}

/** What a tool's schema says of an argument such as `params.id` or `tags[0]`. */
export function declarationOf(definition: ToolDefinition | undefined, argument: string): Declared | undefined {
  const root = definition?.inputSchema;
  if (!root) return undefined;
  let schema = standalone(root);
  const requirements: boolean[] = [];
  for (const key of keysOf(argument)) {
    const holder = formsOf(schema).find((form) => isObject(memberOf(form, key)));
    if (!holder) return undefined;
    requirements.push(typeof key === 'number' || requiredIn(holder).includes(key));
    schema = memberOf(holder, key) as JsonObject;
  }
  return { schema, required: requirements.every(Boolean) || (requirements.at(-1) ? undefined : false) };
}

/** A whole schema with its references followed, and without the keywords that say nothing to an agent. */
export function standalone(schema: JsonObject): JsonObject {
  return inlined(schema, schema, 0);
}

export function requiredIn({ required }: JsonObject): string[] {
  return Array.isArray(required) ? required.filter((name) => typeof name === 'string') : [];
}

/** The schema and its branches: an optional object is often `anyOf` it and null. */
export function formsOf(schema: JsonObject): JsonObject[] {
  return [schema, ...[schema.anyOf, schema.oneOf, schema.allOf].flat().filter(isObject)];
}

function memberOf({ items, properties }: JsonObject, key: string | number): Json | undefined {
  if (typeof key === 'number') return items;
  return isObject(properties) && Object.hasOwn(properties, key) ? properties[key] : undefined;
}

function inlined(schema: JsonObject, root: JsonObject, references: number): JsonObject {
  const { $ref, ...own } = schema;
  const within = (part: Json): Json =>
    Array.isArray(part) ? part.map(within) : isObject(part) ? inlined(part, root, references) : part;
  const entries = Object.entries(own).flatMap(([keyword, value]): [string, Json][] => {
    if (DROPPED.has(keyword) || isNoLimit(keyword, value)) return [];
    if (!SCHEMA_MAPS.has(keyword) || !isObject(value)) return [[keyword, SCHEMAS.has(keyword) ? within(value) : value]];
    return [[keyword, Object.fromEntries(Object.entries(value).map(([name, part]) => [name, within(part)]))]];
  });
  const target = typeof $ref === 'string' && references < MAX_REFERENCES ? pointedAt(root, $ref) : undefined;
  return { ...(target && inlined(target, root, references + 1)), ...Object.fromEntries(entries) };
}

/** Schema generators bound every integer by what a double holds. */
function isNoLimit(keyword: string, value: Json): boolean {
  return (keyword === 'minimum' || keyword === 'maximum') && Math.abs(Number(value)) === Number.MAX_SAFE_INTEGER;
}

export function pointedAt(root: JsonObject, reference: string): JsonObject | undefined {
  if (!/^#(?:\/|$)/.test(reference)) return undefined;
  let target: Json | undefined = root;
  for (const part of reference.split('/').slice(1)) {
    const key = part.replaceAll('~1', '/').replaceAll('~0', '~');
    target = typeof target === 'object' && target !== null ? (target as JsonObject)[key] : undefined;
  }
  return isObject(target) ? target : undefined;
}
