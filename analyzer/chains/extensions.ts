import type { Config } from '../../config/config.js';
import { argumentOf, type Operation, type Traced } from '../runs/run.js';
import { countOf, entryOf, shareOf, sum } from '../statistics.js';
import { count, percent } from '../wording.js';
import { type Anchor, callsAfter, findAnchor, narrow } from './anchors.js';
import { bind, bindLater, namesIn, newStep, ruleFromSource } from './bindings.js';
import { comesNext, type Following, isFixture, isOrdered } from './chance.js';
import { findCondition } from './conditions.js';
import { findFanOut } from './fan-out.js';
import { follows } from './loops.js';
import { callsOf, type Obstacle, type Occurrence, type Pattern, type PatternStep, rootOf } from './pattern.js';
import { argumentsIn, type Sighting } from './sources.js';

export type Thresholds = Config['thresholds'];

/** A step that agents make after a pattern, and whether a composite could. */
export interface Extension {
  step: PatternStep;
  anchor: Anchor;
  /** The share of the pattern's occurrences that it follows. */
  rate: number;
  /** It follows often enough for a composite to make it unasked. */
  usual: boolean;
  /** Calls from the start to it, on average. */
  distance: number;
  obstacle: Obstacle | undefined;
}

/** A step that follows more rarely is not considered. */
const RARE = 0.1;
/** With no data to tie it, a step has to follow this often. */
const FIXED = 0.8;

const BATCHED = 0.3;

/** Every operation that follows the pattern's occurrences more than by chance. */
export function findExtensions(
  pattern: Pattern,
  occurrences: readonly Occurrence[],
  thresholds: Thresholds,
  totalCalls: number,
): Extension[] {
  const byOperation = new Map<Operation, Sighting[]>();
  for (const occurrence of occurrences) {
    for (const call of callsAfter(occurrence)) {
      const sightings = entryOf(byOperation, call.operation, () => []);
      if (sightings.at(-1)?.occurrence !== occurrence) sightings.push({ occurrence, calls: [] });
      sightings.at(-1)?.calls.push(call);
    }
  }
  const minimum = Math.max(thresholds.minRuns, RARE * occurrences.length);
  return [...byOperation].flatMap(([operation, all]) => {
    if (all.length < minimum) return [];
    const anchor = findAnchor(pattern, all, minimum, thresholds.agreement);
    const sightings = narrow(anchor, all);
    if (sightings.length < minimum) return [];
    const given = { pattern, occurrences, operation, anchor, sightings, thresholds };
    if (anchor.kind === 'place' ? sightings.length < 0.3 * occurrences.length : !isOrdered(given, totalCalls))
      return [];
    // The same tool again is a loop, unless the model writes each call afresh.
    const again = pattern.steps.some((step) => step.operation === operation);
    if (
      anchor.kind === 'place' &&
      again &&
      !sightings.some(({ calls }) => calls[0]?.args.some(({ kind }) => kind === 'code' || kind === 'text'))
    )
      return [];
    const extension = judge(given);
    // What a model writes freely is listed when it comes next, since a frequent pair is what it would be mistaken for.
    if (
      anchor.kind === 'place' &&
      !(extension.obstacle ? comesNext(given) : extension.usual && isFixture(given, totalCalls))
    )
      return [];
    return [extension];
  });
}

interface Case extends Following {
  pattern: Pattern;
  thresholds: Thresholds;
}

function judge(given: Case): Extension {
  const { occurrences, operation, anchor, sightings, thresholds } = given;
  const joined = sightings.filter(({ occurrence, calls }) => follows(calls[0] as Traced, rootOf(occurrence)));
  const step = bindStep(given, joined.length >= 0.5 * sightings.length ? joined : sightings);
  const writes = operation.effect === 'write';
  // A read that the agent makes after the person has spoken is still no wasted call.
  const rate = (writes || anchor.kind === 'place' ? joined : sightings).length / occurrences.length;
  const needed = anchor.kind === 'place' ? FIXED : writes ? thresholds.writeFollowRate : thresholds.readFollowRate;
  const usual = rate >= needed && !excludesAStep(given);
  const obstacle =
    findPerson(given, joined) ?? findChoice(step) ?? (writes || !usual ? findDecision(given, joined) : undefined);
  const distance =
    sum(sightings, ({ occurrence, calls }) => (calls[0] as Traced).index - rootOf(occurrence).index) / sightings.length;
  return { step, anchor, rate, usual, distance, obstacle };
}

function bindStep({ pattern, operation, anchor, thresholds }: Case, all: Sighting[]): PatternStep {
  const step = newStep(operation);
  const needed = thresholds.agreement;
  if (anchor.kind === 'flow') {
    const { argument, source } = anchor;
    const fanOut = findFanOut(pattern, all, argument, source);
    if (fanOut?.each && operation.effect !== 'write') {
      Object.assign(step, fanOut);
      bind(step, argument, { rule: { kind: 'item', place: fanOut.each.place }, agreement: source.agreement });
    } else if (fanOut) {
      const reason = 'which of the listed items to write to is never inferred';
      bind(step, argument, {
        rule: { kind: 'choice', reason, step: source.step, place: source.place },
        agreement: source.agreement,
      });
    } else {
      const bound = ruleFromSource(pattern, all, argument, source, needed);
      if (bound.rule.kind === 'step') bind(step, argument, bound);
    }
  }
  const distinct = (calls: Traced[]): Traced[] =>
    calls.filter((call) => follows(call, calls[0] as Traced) && !(call.twin && calls.includes(call.twin)));
  const batched =
    !step.each && shareOf(all, ({ calls }) => countOf(distinct(calls), (call) => !call.failed) > 1) >= BATCHED;
  const sightings = all.map(({ occurrence, calls }) => ({
    occurrence,
    calls: step.each || batched ? distinct(calls) : calls.slice(0, 1),
  }));
  const anchoring = new Map(step.rules);
  step.rules.clear();
  for (const name of namesIn(sightings.flatMap(({ calls }) => calls))) {
    const known = anchoring.get(name);
    const bound = known
      ? { rule: known, agreement: step.agreement.get(name) as number }
      : bindLater(pattern, step, sightings, name, needed);
    const varies = shareOf(
      sightings,
      ({ calls }) => new Set(calls.map((call) => argumentOf(call, name)?.value)).size > 1,
    );
    if (bound.rule.kind === 'input' && varies >= BATCHED / 2) {
      bound.rule = batched ? { kind: 'batch' } : { kind: 'choice', reason: 'set by the model for each item' };
      step.batch = batched;
    } else if (
      bound.rule.kind === 'input' &&
      anchor.kind === 'place' &&
      isUnexplained(pattern, sightings, name, bound.rule.name)
    ) {
      bound.rule = { kind: 'choice', reason: 'comes from nowhere that the traffic shows' };
    }
    bind(step, name, bound);
  }
  return step;
}

/** With no data flowing, a new id or text is as likely to have been read out of the result in a way that we cannot see. */
function isUnexplained(pattern: Pattern, sightings: readonly Sighting[], name: string, input: string): boolean {
  if (
    pattern.steps.some(({ rules }) => [...rules.values()].some((rule) => rule.kind === 'input' && rule.name === input))
  )
    return false;
  const values = argumentsIn(sightings, name);
  if (shareOf(values, ({ learntFrom }) => learntFrom) > 0.5) return false;
  const varies = new Set(values.map(({ value }) => value)).size > 1;
  return (
    varies &&
    (/(?:^|[_.-])(?:ids?|key|ref|sha|uuid)$|[a-z]Ids?$/.test(name) ||
      shareOf(values, ({ kind }) => kind !== 'common') > 0.5)
  );
}

/** Agents that make this step leave out one of the pattern's: it is another way on, not a further step. */
function excludesAStep({ pattern, sightings }: Case): boolean {
  return pattern.steps.some(
    (_, index) => shareOf(sightings, ({ occurrence }) => occurrence.steps.includes(index)) < 0.25,
  );
}

function findPerson({ operation, sightings, thresholds }: Case, joined: Sighting[]): Obstacle | undefined {
  const asked = countOf(joined, ({ calls }) => calls[0]?.elicited);
  const parted = sightings.length - joined.length + asked;
  const { personBeforeRead, personBeforeWrite } = thresholds;
  const limit = {
    read: personBeforeRead,
    write: personBeforeWrite,
    unknown: (personBeforeRead + personBeforeWrite) / 2,
  };
  if (parted <= limit[operation.effect] * sightings.length) return undefined;
  const how = asked > parted / 2 ? 'is asked during' : 'speaks before';
  return {
    by: 'person',
    reason: `A person ${how} ${operation.label} ${percent(parted / sightings.length)} of the time.`,
  };
}

function findChoice({ operation, rules }: PatternStep): Obstacle | undefined {
  for (const [name, rule] of rules) {
    if (rule.kind === 'choice')
      return { by: 'model', reason: `The model chooses ${name} for ${operation.label}: ${rule.reason}.` };
  }
  return undefined;
}

function findDecision({ pattern, occurrences, operation }: Case, joined: Sighting[]): Obstacle | undefined {
  const going = new Set(joined.map(({ occurrence }) => occurrence));
  for (const [index, step] of pattern.steps.entries()) {
    const cases = occurrences.flatMap((occurrence) =>
      callsOf(occurrence, index)
        .slice(-1)
        .map((result) => ({ result, wentOn: going.has(occurrence) })),
    );
    const path = findCondition(cases);
    if (path === undefined) continue;
    const share = `${count(going.size)} of ${count(occurrences.length)} times`;
    return {
      by: 'model',
      reason: `The model reads ${path} in the result of ${step.operation.label} to decide on ${operation.label}, and goes on ${share}.`,
    };
  }
  return undefined;
}
