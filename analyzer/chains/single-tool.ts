import { argumentOf, findLink, isWritten, type Operation, type Traced } from '../runs/run.js';
import { countOf, groupBy, shareOf, spread, sum } from '../statistics.js';
import { counted, percent } from '../wording.js';
import { CLOSE } from './anchors.js';
import { bind, firstStep } from './bindings.js';
import type { Thresholds } from './extensions.js';
import { sampleOf } from './grow.js';
import { follows } from './loops.js';
import { type Chain, chainOf, type Occurrence, occurrenceOf, type Pattern, rootOf } from './pattern.js';

/** A pair of calls of one tool, the second soon after the first. */
export type Pair = [Traced, Traced];

const SAMPLE = 1000;
const SEARCH_TERM = /^q$|query|search|keyword|pattern|regex|term|command|cmd|expression/i;
/** A loop is no batch if more of its calls than this follow from the one before. */
const EXPLORING = 0.35;

/** The loops that agents run with one tool. */
export function findLoops(operation: Operation, thresholds: Thresholds): Pattern[] {
  const kinds = groupBy(operation.calls, (call) => call.continues?.kind);
  const patterns: Pattern[] = [];
  for (const loop of ['paging', 'polling', 'retry', 'repeat'] as const) {
    const calls = kinds.get(loop) ?? [];
    if (calls.length < thresholds.minRuns) continue;
    const step = { ...firstStep(operation, sampleOf(operation)), pages: loop === 'paging', polls: loop === 'polling' };
    const pattern: Pattern = { ...chainOf(step), loop };
    if (loop === 'repeat') {
      const reason = `The model asked the same again ${counted(calls.length, 'time')} and got the same answer, which no composite would stop.`;
      pattern.obstacle = { by: 'model', reason };
    }
    if (loop === 'retry') pattern.obstacle = findRetryObstacle(operation, calls);
    patterns.push(pattern);
  }
  const batch = findBatch(operation, kinds.get(undefined) ?? [], thresholds);
  return batch ? [...patterns, batch] : patterns;
}

function findRetryObstacle(operation: Operation, retries: Traced[]): Pattern['obstacle'] {
  const attempts = countOf(retries, (call) => !call.continues?.call.continues);
  const recovered = countOf(retries, (call) => !call.failed) / attempts;
  if (recovered < 0.5)
    return {
      by: 'model',
      reason: `Trying again succeeds only ${percent(recovered)} of the time, so the error is not transient.`,
    };
  if (operation.effect !== 'write') return undefined;
  return {
    by: 'model',
    reason: 'Repeating a write is safe only if the first did nothing, which the traffic cannot show.',
  };
}

/** A call that failed, made again with other arguments. */
export function findCorrections(operation: Operation): Chain {
  const { calls } = operation;
  const occurrences: Occurrence[] = [];
  for (let at = 1; at < calls.length; at++) {
    const [before, call] = [calls[at - 1] as Traced, calls[at] as Traced];
    if (!before.failed || call.continues || !follows(call, before) || call.index - before.index > CLOSE) continue;
    occurrences.push(occurrenceOf([before, call], [0, 0]));
  }
  const recovered = percent(shareOf(occurrences, (occurrence) => !occurrence.calls[1]?.failed));
  const reason = `After an error the model changes the arguments and tries again, with success ${recovered} of the time.`;
  const step = { ...firstStep(operation, occurrences.map(rootOf)), pages: false, polls: false };
  return { pattern: { ...chainOf(step), loop: 'correction', obstacle: { by: 'model', reason } }, occurrences };
}

/** One tool many times over, with values that the agent had beforehand. */
function findBatch(operation: Operation, heads: Traced[], thresholds: Thresholds): Pattern | undefined {
  const all: Pair[] = [];
  for (let at = 1; at < heads.length; at++) {
    const [before, call] = [heads[at - 1] as Traced, heads[at] as Traced];
    if (before.run === call.run && call.index - before.index <= CLOSE && !call.twin) all.push([before, call]);
  }
  const close = spread(all, SAMPLE);
  const pairs = close.filter(([before, call]) => follows(call, before));
  if (pairs.length < thresholds.minRuns || !isClustered(heads)) return undefined;
  const limit = operation.effect === 'write' ? thresholds.personBeforeWrite : thresholds.personBeforeRead;
  if (pairs.length < (1 - limit) * close.length) return undefined;

  const step = { ...firstStep(operation, sampleOf(operation)), batch: true, pages: false };
  const pattern: Pattern = { ...chainOf(step), loop: 'batch' };
  for (const name of step.rules.keys()) {
    const differing = pairs.filter(
      ([before, call]) => argumentOf(before, name)?.value !== argumentOf(call, name)?.value,
    );
    if (differing.length < 0.1 * pairs.length) continue;
    // Queries and prose after themselves are listed as a pair.
    if (shareOf(differing, (pair) => isRewritten(pair, name)) > EXPLORING) return undefined;
    if (isExploring(differing, name)) {
      pattern.obstacle = {
        by: 'model',
        reason: `The model changes ${name} in the light of each result, so the calls are not known beforehand.`,
      };
    }
    bind(step, name, { rule: { kind: 'batch' }, agreement: 1 - shareOf(differing, (pair) => reacts(pair, name)) });
  }
  return [...step.rules.values()].some((rule) => rule.kind === 'batch') ? pattern : undefined;
}

function isRewritten([before, call]: Pair, name: string): boolean {
  return (
    before.turn !== call.turn &&
    [before, call].some(({ args }) => args.some((argument) => argument.name === name && isWritten(argument)))
  );
}

/** Whether the second call looks like a reaction to the first: another try at a search, or a step into what it found. */
function reacts(pair: Pair, name: string): boolean {
  const [before, call] = pair;
  if (before.turn === call.turn) return false;
  if (before.failed || before.empty || SEARCH_TERM.test(name) || isRewritten(pair, name)) return true;
  const argument = argumentOf(call, name);
  if (argument?.kind === 'common') return typeof argument.value === 'string' && argument.link?.from === before;
  return argument?.learntFrom?.operation === call.operation && follows(call, argument.learntFrom);
}

/** Whether agents feel their way from call to call, as opposed to working off values that they had beforehand. */
export function isExploring(pairs: readonly Pair[], name: string): boolean {
  const inTurns = pairs.filter(([before, call]) => before.turn !== call.turn);
  return shareOf(inTurns, (pair) => reacts(pair, name)) > EXPLORING;
}

/**
 * Whether a tool's calls stand next to each other more than they would if each run were shuffled. A run of almost
 * nothing else cannot show that, and counts when its values come from no result.
 */
function isClustered(heads: Traced[]): boolean {
  const several = [...groupBy(heads, (call) => call.run)].filter(([, calls]) => calls.length > 1);
  const runs = spread(several, SAMPLE).map(([run, calls]) => {
    const order = run.calls.filter((call) => !call.continues);
    const { operation } = calls[0] as Traced;
    const adjacent = order.filter(
      (call, at) => call.operation === operation && order[at + 1]?.operation === operation,
    ).length;
    return { calls, adjacent, all: order.length, expected: (calls.length * (calls.length - 1)) / order.length };
  });
  const adjacent = sum(runs, (run) => run.adjacent);
  const expected = sum(runs, (run) => run.expected);
  const most = sum(runs, ({ calls }) => calls.length - 1);
  const variance = sum(
    runs,
    (run) =>
      (run.expected * (1 - run.calls.length / run.all) * (run.all - run.calls.length + 1)) / Math.max(1, run.all - 1),
  );
  if (
    adjacent - expected >= 0.3 * (most - expected) &&
    adjacent - expected >= 3.5 * Math.sqrt(variance) &&
    variance > 0
  )
    return true;
  const calls = runs.flatMap((run) => run.calls);
  const sourced = shareOf(calls, (call) =>
    call.args.some((argument) => argument.kind !== 'common' && findLink(argument, () => true)),
  );
  return (
    calls.length >= 0.55 * sum(runs, (run) => run.all) &&
    calls.length >= 2.5 * runs.length &&
    sum(several, ([, own]) => own.length) >= 0.6 * heads.length &&
    sourced < 0.1
  );
}
