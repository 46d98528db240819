import { argumentOf, findLink, type Operation, type Traced, turnOf } from '../runs/run.js';
import { countOf, groupBy, shareOf, spread, sum } from '../statistics.js';
import { counted, percent } from '../wording.js';
import { CLOSE } from './anchors.js';
import { bind, firstStep } from './bindings.js';
import type { Thresholds } from './extensions.js';
import { sampleOf } from './grow.js';
import { follows } from './loops.js';
import { type Chain, chainOf, type Occurrence, occurrenceOf, type Pattern, rootOf } from './pattern.js';

/** A pair of calls of one tool, the second soon after the first. */
type Pair = [Traced, Traced];

const SAMPLE = 1000;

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
    if (before.run === call.run && call.index - before.index <= CLOSE && !before.failed && !call.twin)
      all.push([before, call]);
  }
  const close = spread(all, SAMPLE);
  const pairs = close.filter(([before, call]) => follows(call, before));
  if (pairs.length < thresholds.minRuns || !isClustered(heads)) return undefined;
  const limit = operation.effect === 'write' ? thresholds.personBeforeWrite : thresholds.personBeforeRead;
  if (pairs.length < (1 - limit) * close.length || shareOf(pairs, isPrepared) < thresholds.agreement / 2)
    return undefined;

  const step = { ...firstStep(operation, sampleOf(operation)), batch: true, pages: false };
  for (const name of step.rules.keys()) {
    const differing = pairs.filter(
      ([before, call]) => argumentOf(before, name)?.value !== argumentOf(call, name)?.value,
    );
    if (differing.length < 0.1 * pairs.length) continue;
    // Queries and prose are rewritten in the light of each result, even where they quote nothing from it.
    const written = shareOf(
      differing,
      (pair) => turnOf(pair[0]) !== turnOf(pair[1]) && pair.some((call) => isWritten(call, name)),
    );
    if (
      written > 0.3 ||
      (/^(?:q|query|search\w*|keywords?|pattern|term|command|cmd)$/i.test(name) &&
        shareOf(differing, ([before, call]) => turnOf(before) !== turnOf(call)) > 0.5)
    )
      return undefined;
    bind(step, name, { rule: { kind: 'batch' }, agreement: shareOf(pairs, isPrepared) });
  }
  return [...step.rules.values()].some((rule) => rule.kind === 'batch')
    ? { ...chainOf(step), loop: 'batch' }
    : undefined;
}

function isWritten(call: Traced, name: string): boolean {
  const argument = argumentOf(call, name);
  return (argument?.kind === 'code' || argument?.kind === 'text') && argument.link?.how !== 'value';
}

/** Nothing in the second call was learnt from the first or since. */
function isPrepared([before, call]: Pair): boolean {
  return call.args.every((argument) => {
    if (argument.kind !== 'common') return (argument.learntFrom?.index ?? -1) < before.index;
    const same = argumentOf(before, argument.name)?.value === argument.value;
    return same || typeof argument.value !== 'string' || argument.link?.from !== before;
  });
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
