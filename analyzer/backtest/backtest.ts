import { type Composite, inputsOf, isReturned, serversOf, waysOf } from '../../composite/composite.js';
import type { Config } from '../../config/config.js';
import type { CountedCall } from '../../record/call.js';
import type { ToolDefinition, ToolList } from '../../record/tool-list.js';
import { type Recorded, readTraffic } from '../analyze.js';
import { countRuns } from '../chains/occurrences.js';
import type { Occurrence } from '../chains/pattern.js';
import { ContextModel } from '../cost/context.js';
import { book, emptyLedger, type Ledger, type Use } from '../cost/ledger.js';
import { worthOf } from '../cost/portfolio.js';
import { ASSUMED_BUILD_COST_USD, savingsOf } from '../cost/savings.js';
import { rateOf, serverUses } from '../cost/servers.js';
import type { Operation, Run, Traced } from '../runs/run.js';
import { entryOf, groupBy, sum, tally } from '../statistics.js';
import { entriesOf } from './inputs.js';
import { Recording } from './recording.js';
import { type Replayed, replayAt, type Subject } from './replay.js';
import type { Backtest, CompositeResult } from './result.js';

const EXAMPLES = 3;

export interface Tested {
  composite: Composite;
  /** The tokens that its definition adds to every turn. */
  definitionTokens: number;
}

/** One composite's account, as the runs go by. */
interface Account extends Subject, Tested, Omit<Use, 'occurrence'> {
  ledger: Ledger;
  occurrences: Occurrence[];
  extraTools: string[];
  mismatches: Map<string, CompositeResult['mismatches'][number]>;
}

/**
 * Replays composites, with the interpreter that serves them, on recorded runs. The calls are read twice: for runs and
 * turns, and then for payloads, which are held only until their run is whole.
 */
export async function backtest(tested: readonly Tested[], read: () => Recorded, config: Config): Promise<Backtest> {
  const recorded = read();
  const accounts = tested.map((each) => openAccount(each, recorded.toolLists));
  const tools = new Set(tested.flatMap(({ composite }) => composite.steps.flatMap(waysOf).map(({ tool }) => tool)));
  const wanted = new Map<string, Traced>();
  const { runs, operations } = await readTraffic(recorded, config, (traced, call) => {
    if (tools.has(call.tool)) wanted.set(call.id, traced);
  });
  const model = new ContextModel(runs, config.cost);
  const byTool = groupBy(operations, ({ tool }) => tool);
  for await (const recordings of wholeRuns(read().calls, wanted)) {
    const uses = await replayRun(accounts, recordings, byTool);
    const { run } = (recordings[0] as Recording).traced;
    // Each composite is credited with what it adds to those named before it.
    const before: Use[] = [];
    for (const account of accounts.filter((each) => uses.has(each))) {
      book(account.ledger, run, before, -1, model, config.cost.cachedShare);
      before.push(...(uses.get(account) as Use[]));
      book(account.ledger, run, before, 1, model, config.cost.cachedShare);
    }
  }
  return summarise(accounts, runs, model, config);
}

function openAccount(tested: Tested, toolLists: readonly ToolList[]): Account {
  const { composite } = tested;
  const servers = serversOf(composite);
  const lists = toolLists.filter(({ server }) => servers.length === 0 || servers.includes(server));
  const definitions = new Map(
    lists.flatMap(({ tools }) => tools.map((tool): [string, ToolDefinition] => [tool.name, tool])),
  );
  return {
    ...tested,
    lenient: { ...composite, inputSchema: { type: 'object' } },
    optional: { ...composite, inputSchema: { ...composite.inputSchema, required: [] } },
    entries: entriesOf(composite),
    definitionOf: (tool) => definitions.get(tool),
    takesInput: composite.steps.map(
      (step) => inputsOf(step).length > 0 || (step.forEach !== undefined && 'input' in step.forEach),
    ),
    intermediate: composite.steps.map((step) => !isReturned(step, composite)),
    ledger: emptyLedger(),
    occurrences: [],
    extraTools: [],
    mismatches: new Map(),
  };
}

/** The wanted calls of each run, in order, as soon as the last of them has been read. */
async function* wholeRuns(batches: Recorded['calls'], wanted: Map<string, Traced>): AsyncIterable<Recording[]> {
  const expected = new Map(tally([...wanted.values()].map(({ run }) => run)));
  const open = new Map<Run, [Traced, CountedCall][]>();
  const inOrder = (pairs: [Traced, CountedCall][]): Recording[] =>
    pairs.sort((a, b) => a[0].index - b[0].index).map((pair) => new Recording(...pair));
  for await (const batch of batches) {
    for (const call of batch) {
      const traced = wanted.get(call.id);
      if (!traced) continue;
      const pairs = entryOf(open, traced.run, () => []);
      if (pairs.push([traced, call]) < (expected.get(traced.run) as number)) continue;
      open.delete(traced.run);
      yield inOrder(pairs);
    }
  }
  // Retention may have removed some calls between the two readings.
  for (const pairs of open.values()) yield inOrder(pairs);
}

/** At each call that no composite has taken yet, the one that would save most is used. */
async function replayRun(
  accounts: Account[],
  recordings: Recording[],
  byTool: Map<string, Operation[]>,
): Promise<Map<Account, Use[]>> {
  const uses = new Map<Account, Use[]>();
  const taken = new Set<Traced>();
  for (const [at, { traced, call }] of recordings.entries()) {
    if (taken.has(traced) || traced.continues) continue;
    const tried: [Account, Replayed][] = [];
    for (const account of accounts) {
      for (const entry of account.entries.filter(({ way }) => way.tool === call.tool)) {
        const replayed = await replayAt(account, entry, recordings, at, taken);
        if (replayed) tried.push([account, replayed]);
      }
    }
    const worth = ([, { occurrence }]: [Account, Replayed]): number =>
      worthOf(occurrence) - occurrence.extraCalls / 1000;
    const [account, best] =
      tried.filter(([, { mismatch }]) => !mismatch).sort((a, b) => worth(b) - worth(a))[0] ??
      tried.find(([, own]) => isOnlyRepeated(own)) ??
      [];
    if (!account || !best) {
      for (const [each, replayed] of tried) noteMismatch(each, replayed);
      continue;
    }
    const { occurrence, extraTools } = best;
    occurrence.extraTokens = sum(extraTools, (tool) => byTool.get(tool)?.[0]?.meanResultTokens ?? 0);
    for (const covered of occurrence.calls) taken.add(covered);
    entryOf(uses, account, () => []).push({
      occurrence,
      takesInput: account.takesInput,
      intermediate: account.intermediate,
    });
    if (!best.mismatch) account.occurrences.push(occurrence);
    account.extraTools.push(...extraTools);
  }
  return uses;
}

/** The composite made just the one call, which the agent then asked again. That saves nothing, but is counted. */
function isOnlyRepeated({ occurrence, mismatch }: Replayed): boolean {
  return mismatch?.reason === 'not-made' && occurrence.extraCalls === 0 && occurrence.calls.length > 1;
}

function noteMismatch(account: Account, { mismatch, occurrence }: Replayed): void {
  // A tool called once is no failure of a composite that loops over it.
  if (
    !mismatch ||
    (account.composite.steps.length === 1 && mismatch.reason === 'not-made' && occurrence.extraCalls === 0)
  )
    return;
  const { reason, step, example } = mismatch;
  const kind = entryOf(account.mismatches, `${reason} ${step}`, () => ({ reason, step, count: 0, examples: [] }));
  if (kind.count++ < EXAMPLES) kind.examples.push(example);
}

function summarise(accounts: Account[], runs: Run[], model: ContextModel, config: Config): Backtest {
  const servers = serverUses(runs, model, config.cost.cachedShare);
  const composites = accounts.map(
    ({ composite, definitionTokens, ledger, occurrences, extraTools, mismatches }): CompositeResult => {
      const name = serversOf(composite)[0] ?? occurrences[0]?.calls[0]?.operation.server ?? '';
      const server = servers.get(name) ?? { runs: 0, allTurns: 0, turns: 0, usdPerToken: 0, period: undefined };
      const savings = savingsOf(
        ledger,
        definitionTokens,
        server,
        rateOf(server, occurrences),
        config.answers.buildCostUsd ?? ASSUMED_BUILD_COST_USD,
      );
      server.turns -= ledger.turns;
      return {
        name: composite.name,
        version: composite.version,
        occurrences: occurrences.length,
        runs: countRuns(occurrences),
        savings,
        repeatTurns: ledger.repeatTurns,
        extraCalls: tally(extraTools).map(([tool, calls]) => ({ tool, calls })),
        mismatches: [...mismatches.values()].sort((a, b) => b.count - a.count),
      };
    },
  );
  const turns = sum(runs, (run) => run.turns.length);
  const total = (of: (result: CompositeResult) => number): number => sum(composites, of);
  const saved = total(({ savings }) => savings.turns);
  return {
    totals: { runs: runs.length, calls: sum(runs, (run) => run.calls.length), turns },
    saved: {
      turns: saved,
      share: turns > 0 ? saved / turns : 0,
      tokens: total(({ savings }) => savings.tokens),
      usd: total(({ savings }) => savings.usd),
      extraCalls: total(({ savings }) => savings.extraCalls),
      repeatTurns: total(({ repeatTurns }) => repeatTurns),
    },
    composites,
  };
}
