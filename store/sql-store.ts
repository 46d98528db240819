import { createHash, randomBytes } from 'node:crypto';
import type { Call, CountedCall } from '../record/call.js';
import type { Drop } from '../record/drop.js';
import type { Filter } from '../record/filter.js';
import { sortedJson } from '../record/json.js';
import { loadTokenCounter } from '../record/tokens.js';
import type { ToolDefinition, ToolList } from '../record/tool-list.js';
import { CallLog, type Positioned, positioned } from './call-log.js';
import { callOf, rowOf } from './call-row.js';
import { DecisionLog } from './decisions.js';
import type { Engine, Row } from './engine.js';
import { IdempotencyKeys } from './idempotency.js';
import * as queries from './queries.js';
import { Reports } from './reports.js';
import { Retention } from './retention/retention.js';
import type { Activity, Store } from './store.js';

const BATCH_CALLS = 1000;
const BATCH_CHARACTERS = 8_000_000;
const HASH_KEY = 'hash_key';

/** The store on any SQL engine. */
export class SqlStore implements Store {
  readonly reports: Reports;
  readonly log: CallLog;
  readonly retention: Retention;
  readonly decisions: DecisionLog;
  readonly idempotencyKeys: IdempotencyKeys;

  constructor(private readonly engine: Engine) {
    this.reports = new Reports(engine);
    this.log = new CallLog(engine);
    this.retention = new Retention(engine);
    this.decisions = new DecisionLog(engine);
    this.idempotencyKeys = new IdempotencyKeys(engine);
  }

  async addCalls(calls: readonly Call[], origin: 'recorded' | 'imported' = 'recorded'): Promise<number> {
    if (calls.length === 0) return 0;
    const now = Date.now();
    return this.engine.write(
      queries.INSERT_CALL,
      calls.map((call) => [...rowOf(call), now, Number(origin === 'imported')]),
    );
  }

  async addToolList({ server, tools, firstSeenAt, lastSeenAt }: ToolList): Promise<void> {
    // Servers that keep their tools in a hash map list them in another order on each start.
    const id = createHash('sha256')
      .update(JSON.stringify([server, tools.map(sortedJson).sort()]))
      .digest('base64url');
    const seen = [firstSeenAt ?? lastSeenAt ?? null, lastSeenAt ?? firstSeenAt ?? null];
    await this.engine.write(queries.UPSERT_TOOL_LIST, [[id, server, JSON.stringify(tools), ...seen, Date.now()]]);
  }

  async addDrop({ id, server, at, calls, reason }: Drop): Promise<void> {
    await this.engine.write(queries.INSERT_DROP, [[id, server, at, calls, reason, Date.now()]]);
  }

  calls(filter: Filter = {}): AsyncIterable<CountedCall[]> {
    return this.batches(filter, callOf);
  }

  positionedCalls(filter: Filter): AsyncIterable<Positioned<CountedCall>[]> {
    return this.batches(filter, positioned);
  }

  private async *batches<Read extends Call>(
    filter: Filter,
    read: (row: Row) => Read,
  ): AsyncIterable<(Read & CountedCall)[]> {
    // The end is fixed first, so that a reader finishes however fast the writers are.
    const [[first, last] = []] = await this.engine.read(queries.callBounds(filter));
    if (typeof first !== 'number' || typeof last !== 'number') return;
    const batch = queries.callsBetween(filter, BATCH_CALLS);
    for (let after = first - 1; after < last; ) {
      const rows = await this.engine.read(batch, [after, last], BATCH_CHARACTERS);
      if (rows.length === 0) return;
      after = rows.at(-1)?.at(-1) as number;
      yield (await this.counted(rows.map(read))) as (Read & CountedCall)[];
    }
  }

  async callsWithIdPrefix(prefix: string): Promise<Pick<Call, 'id' | 'run' | 'startedAt'>[]> {
    const rows = await this.engine.read(queries.CALLS_IN_ID_RANGE, [prefix, `${prefix}\u{10ffff}`]);
    return rows.map(([id, run, at]) => ({ id, run: run ?? undefined, startedAt: at ?? undefined }) as Call);
  }

  async toolLists(filter: Filter = {}): Promise<ToolList[]> {
    const rows = await this.engine.read(queries.toolListsOf(filter));
    return rows.map(([server, tools, firstSeenAt, lastSeenAt]) => ({
      server: server as string,
      tools: JSON.parse(tools as string) as ToolDefinition[],
      ...(firstSeenAt !== null && { firstSeenAt: firstSeenAt as number, lastSeenAt: lastSeenAt as number }),
    }));
  }

  async drops(filter: Filter = {}): Promise<Drop[]> {
    const rows = await this.engine.read(queries.dropsOf(filter));
    return rows.map(([id, server, at, calls, reason]) => ({ id, server, at, calls, reason }) as Drop);
  }

  async activity(): Promise<Activity[]> {
    const rows = await this.engine.read(queries.ACTIVITY);
    return rows.map(
      ([server, client, calls, at]) =>
        ({ server, client: client ?? undefined, calls, lastCallAt: at ?? undefined }) as Activity,
    );
  }

  async revision(): Promise<string> {
    return (await this.engine.read(queries.REVISION)).flat().join(':');
  }

  async hashKey(): Promise<Uint8Array> {
    const [stored] = await this.engine.read(queries.setting(HASH_KEY));
    if (stored) return Buffer.from(stored[0] as string, 'hex');
    // Of several processes that get here at once, one writes its key and all read that one.
    await this.engine.write(queries.INSERT_SETTING, [[HASH_KEY, randomBytes(32).toString('hex')]]);
    return this.hashKey();
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  /** Counts the tokens that the writer left out, and saves them to spare the next reader. */
  private async counted(calls: Call[]): Promise<CountedCall[]> {
    const uncounted = calls.filter((call) => !call.tokens);
    if (uncounted.length > 0) {
      const counter = await loadTokenCounter();
      const rows: Row[] = [];
      for (const call of uncounted) {
        call.tokens = counter.call(call);
        rows.push([call.tokens.arguments, call.tokens.result, call.id]);
      }
      await this.engine.writeIfFree(queries.SET_TOKENS, rows);
    }
    return calls as CountedCall[];
  }
}
