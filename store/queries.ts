// Every query but retention's, in the SQL that SQLite and PostgreSQL share.
import { and, type Column, eq, gt, gte, lt, lte, type SQL, sql, type Table } from 'drizzle-orm';
import type { Filter } from '../record/filter.js';
import { CALL_COLUMNS } from './call-row.js';
import { calls, decisions, drops, removals, settings, toolLists } from './schema.js';

export function list(parts: (SQL | Column)[]): SQL {
  return sql.join(parts, sql`, `);
}

export function bare(column: Column): SQL {
  return sql`${sql.identifier(column.name)}`;
}

function slot(column: Column): SQL {
  return sql`${sql.placeholder(column.name)}`;
}

function insert(table: Table, columns: Column[], onConflict: SQL = sql`do nothing`): SQL {
  return sql`insert into ${table} (${list(columns.map(bare))}) values (${list(columns.map(slot))})
    on conflict ${onConflict}`;
}

export function where(...conditions: (SQL | undefined)[]): SQL {
  const all = and(...conditions);
  return all ? sql`where ${all}` : sql``;
}

export function matches(column: Column, value: string | undefined): SQL | undefined {
  return value === undefined ? undefined : eq(column, value);
}

export function during(time: SQL, { since, until }: Filter): SQL | undefined {
  return and(since === undefined ? undefined : gte(time, since), until === undefined ? undefined : lt(time, until));
}

export function widen(column: Column, beyond: '<' | '>'): SQL {
  const seen = sql`excluded.${bare(column)}`;
  return sql`${bare(column)} = case when ${column} is null or ${seen} ${sql.raw(beyond)} ${column}
    then ${seen} else ${column} end`;
}

export const INSERT_CALL = insert(calls, [...CALL_COLUMNS, calls.storedAt, calls.imported]);

export const SET_TOKENS = sql`update ${calls} set ${bare(calls.argumentTokens)} = ${slot(calls.argumentTokens)},
  ${bare(calls.resultTokens)} = ${slot(calls.resultTokens)} where ${calls.id} = ${slot(calls.id)}`;

export const UPSERT_TOOL_LIST = insert(
  toolLists,
  [toolLists.id, toolLists.server, toolLists.tools, toolLists.firstSeenAt, toolLists.lastSeenAt, toolLists.storedAt],
  sql`(${bare(toolLists.id)}) do update set ${widen(toolLists.firstSeenAt, '<')}, ${widen(toolLists.lastSeenAt, '>')}`,
);

const DROP_COLUMNS = [drops.id, drops.server, drops.at, drops.calls, drops.reason];

export const INSERT_DROP = insert(drops, [...DROP_COLUMNS, drops.storedAt]);

export const INSERT_SETTING = insert(settings, [settings.name, settings.value]);

export const CALLS_IN_ID_RANGE = sql`select ${list([calls.id, calls.run, calls.startedAt])} from ${calls}
  where ${calls.id} >= ${sql.placeholder('from')} and ${calls.id} < ${sql.placeholder('to')} order by ${calls.seq}`;

export const ACTIVITY = sql`select ${list([calls.server, calls.client])}, count(*), max(${calls.startedAt})
  from ${calls} group by ${list([calls.server, calls.client])}`;

/** None of these reads through the calls. */
export const REVISION = sql`select (select min(${calls.seq}) from ${calls}), (select max(${calls.seq}) from ${calls}),
  (select sum(${removals.calls}) from ${removals}), (select max(${drops.storedAt}) from ${drops}),
  (select count(*) from ${drops}), (select sum(${decisions.at}) from ${decisions}),
  count(*), max(${toolLists.seq}), sum(${toolLists.firstSeenAt}),
  sum(${toolLists.lastSeenAt}) from ${toolLists}`;

/** The first and last `seq` that can match, from the index alone: a week's report does not read a year's calls. */
export function callBounds(filter: Filter): SQL {
  const range = during(sql`${calls.startedAt}`, filter);
  return range
    ? sql`select min(${calls.seq}), max(${calls.seq}) from ${calls} where ${range}`
    : sql`select 1, max(${calls.seq}) from ${calls}`;
}

/** After one `seq` and up to another. Each row is a call's columns and then its `seq`. */
export function callsBetween(filter: Filter, limit: number): SQL {
  const conditions = where(
    gt(calls.seq, sql.placeholder('after')),
    lte(calls.seq, sql.placeholder('last')),
    // The plus keeps the planner off the time index, with which it would sort the whole range for every batch.
    during(sql`+${calls.startedAt}`, filter),
    matches(calls.server, filter.server),
    matches(calls.client, filter.client),
  );
  return sql`select ${list([...CALL_COLUMNS, calls.seq])} from ${calls} ${conditions}
    order by ${calls.seq} limit ${limit}`;
}

export function toolListsOf(filter: Filter): SQL {
  return sql`select ${list([toolLists.server, toolLists.tools, toolLists.firstSeenAt, toolLists.lastSeenAt])}
    from ${toolLists} ${where(matches(toolLists.server, filter.server))}
    order by ${toolLists.firstSeenAt} nulls first, ${toolLists.seq}`;
}

export function dropsOf(filter: Filter): SQL {
  return sql`select ${list(DROP_COLUMNS)} from ${drops}
    ${where(matches(drops.server, filter.server), during(sql`${drops.at}`, filter))} order by ${drops.at}, ${drops.id}`;
}

export function setting(name: string): SQL {
  return sql`select ${settings.value} from ${settings} where ${eq(settings.name, name)}`;
}
