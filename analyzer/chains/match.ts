import type { Place } from '../flow/places.js';
import { type Argument, argumentOf, findLink, type Link, type Traced, turnOf } from '../runs/run.js';
import { countOf, sum } from '../statistics.js';
import {
  type Chain,
  callsOf,
  type Occurrence,
  occurrenceOf,
  type Pattern,
  type PatternStep,
  type Rule,
  SKIPPED,
  stepOf,
} from './pattern.js';

/** Unrelated calls in a row after which an occurrence is over. */
export const REACH = 12;
/** Composites are bounded, and so are their occurrences. */
export const MAX_CALLS = 200;
/** Stands for the first step's value among the inputs, when an agent came in with it. */
const GIVEN = '\0given';

let lastMark = 0;

/** A number that no call's `mark` has yet. Marking calls is far lighter than a set of them. */
export function newMark(): number {
  return ++lastMark;
}

export function reaches(link: Link, place: Place): boolean {
  // A pattern gives its first match.
  if (place.match !== undefined && place.list !== undefined && link.position > 0) return false;
  return link.place === place || (link.position === link.size - 1 && link.place?.fromEnd === place);
}

/**
 * Replays a pattern on recorded calls: which of an agent's calls would a composite have made, given only values that
 * the agent had at the start, and with no person speaking in between? No call is matched twice by one matcher.
 */
export class Matcher {
  private readonly mark = newMark();
  /** The occurrence being matched, and the inputs that it has shown so far. */
  private occurrence!: Occurrence;
  private inputs: [string, Argument['value']][] = [];

  constructor(private readonly pattern: Pattern) {}

  /** As much of the pattern as follows from this call, which may be the call alone. */
  from(root: Traced, entry = 0): Occurrence | undefined {
    if (root.mark === this.mark || root.continues) return undefined;
    const first = entry === SKIPPED ? 1 : 0;
    const step = entry > 0 ? this.pattern.alternatives[entry - 1]?.step : this.pattern.steps[first];
    this.inputs = [];
    this.occurrence = occurrenceOf([root], [first], entry);
    if (!this.fits(step as PatternStep, root, root)) return undefined;

    const { calls } = root.run;
    const { segment } = turnOf(root);
    for (let at = root.index + 1, last = root.index; at < calls.length && at - last <= REACH; at++) {
      const call = calls[at] as Traced;
      if (turnOf(call).segment !== segment || this.occurrence.calls.length >= MAX_CALLS) break;
      const index =
        call.mark === this.mark ? -1 : call.continues ? this.stepContinued(call) : this.stepFitting(call, root);
      if (index < 0) continue;
      this.occurrence.calls.push(call);
      this.occurrence.steps.push(index);
      last = at;
    }
    return this.occurrence;
  }

  /** Takes the occurrence's calls, so that no later one has them. */
  keep(occurrence: Occurrence): void {
    for (const call of occurrence.calls) call.mark = this.mark;
  }

  private stepContinued(call: Traced): number {
    const { kind, call: before } = call.continues as NonNullable<Traced['continues']>;
    const index = stepOf(this.occurrence, before);
    const step = this.pattern.steps[index];
    if (!step) return -1;
    if (kind === 'paging' || kind === 'polling') return (kind === 'paging' ? step.pages : step.polls) ? index : -1;
    // A composite makes a write once.
    return kind === 'retry' || step.operation.effect !== 'write' || this.pattern.loop === 'repeat' ? index : -1;
  }

  private stepFitting(call: Traced, root: Traced): number {
    const { steps } = this.pattern;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index] as PatternStep;
      if (step.operation !== call.operation) continue;
      const made = this.occurrence.steps.includes(index);
      if (index === 0 && !step.batch) continue;
      if (made && (call.twin ? stepOf(this.occurrence, call.twin) === index : false)) continue;
      if (made && !step.batch && (!step.each || (step.until && this.found(index)))) continue;
      if (this.fits(step, call, root)) return index;
    }
    return -1;
  }

  private found(index: number): boolean {
    return callsOf(this.occurrence, index).some((call) => call.echoes);
  }

  private fits(step: PatternStep, call: Traced, root: Traced): boolean {
    let required = 0;
    for (const argument of call.args) {
      const rule = step.rules.get(argument.name);
      if (!rule || !this.obeys(argument, rule, step, root)) return false;
      if (isRequired(rule)) required++;
    }
    if (call.args.length < step.rules.size && required < countOf([...step.rules.values()], isRequired)) return false;
    for (const { name, value } of call.args) {
      const input = this.inputName(step.rules.get(name) as Rule);
      if (input !== undefined && !this.inputs.some(([known]) => known === input)) this.inputs.push([input, value]);
    }
    return true;
  }

  private inputName(rule: Rule): string | undefined {
    if (rule.kind === 'step' && rule.step === 0 && this.occurrence.entry === SKIPPED) return GIVEN;
    return rule.kind === 'input' ? rule.name : undefined;
  }

  private obeys(argument: Argument, rule: Rule, step: PatternStep, root: Traced): boolean {
    const input = this.inputName(rule);
    for (const [known, value] of this.inputs) if (known === input) return value === argument.value;
    if (input !== undefined || rule.kind === 'batch') {
      return argument.learntFrom === undefined || argument.learntFrom.index < turnOf(root).first;
    }
    if (rule.kind === 'value') return argument.value === rule.value;
    if (rule.kind === 'item') {
      const source = step.each?.step;
      return Boolean(findLink(argument, (link) => link.place?.general === rule.place && this.isSource(link, source)));
    }
    if (rule.kind !== 'step') return false;
    const { entry } = this.occurrence;
    const place = (rule.step === 0 && this.pattern.alternatives[entry - 1]?.place) || rule.place;
    const stands = (link: Link): boolean =>
      rule.all ? link.how === 'all' && link.place?.general === place : link.how === 'value' && reaches(link, place);
    return Boolean(findLink(argument, (link) => stands(link) && this.isSource(link, rule.step)));
  }

  /** Of a search's results, later steps read only the one that was sought. */
  private isSource(link: Link, step: number | undefined): boolean {
    if (stepOf(this.occurrence, link.from) !== step) return false;
    return !this.pattern.steps[step]?.until || link.from.echoes !== undefined;
  }
}

function isRequired(rule: Rule): boolean {
  return rule.kind !== 'input' && rule.kind !== 'batch';
}

/** How many items the agent was shown for a fan-out step. Lists that it took nothing from count at their mean size. */
export function listedFor(each: NonNullable<PatternStep['each']>, sources: Traced[], calls: Traced[]): number {
  const sizes = new Map<Traced, number>();
  for (const call of calls) {
    const link = findLink(
      argumentOf(call, each.argument),
      (own) => own.place?.general === each.place && sources.includes(own.from),
    );
    if (link) sizes.set(link.from, link.size);
  }
  return sum(
    sources,
    (source) => sizes.get(source) ?? (source.failed || source.continues?.kind === 'repeat' ? 0 : each.meanSize),
  );
}

function missingCalls(pattern: Pattern, occurrence: Occurrence, index: number): number {
  const step = pattern.steps[index] as PatternStep;
  if (!step.each) return occurrence.steps.includes(index) || (index === 0 && occurrence.entry === SKIPPED) ? 0 : 1;
  const calls = callsOf(occurrence, index);
  const made = countOf(calls, (call) => !call.continues);
  const searched = pattern.steps[step.each.step]?.until;
  const sources = callsOf(occurrence, step.each.step).filter((call) => !searched || call.echoes);
  const left = Math.max(0, (sources.length > 0 ? listedFor(step.each, sources, calls) : step.each.meanSize) - made);
  if (!step.until) return Math.round(left);
  // The item sought is on average halfway through the rest.
  return calls.some((call) => call.echoes) ? 0 : Math.ceil(left / 2);
}

/** Whether the calls are more of the pattern than its start. */
function isBegun({ loop, branch }: Pattern, { calls, steps }: Occurrence): boolean {
  if (loop === 'batch') return countOf(calls, (call) => !call.continues) > 1;
  if (loop) return calls.some((call) => call.continues?.kind === loop);
  return branch ? steps.includes(branch.step) : steps.some((step) => step !== steps[0]);
}

/** Counts the extra calls, and says whether the agent would have used the composite: it wanted every write, and most reads. */
function settle(pattern: Pattern, occurrence: Occurrence): boolean {
  for (const [index, { operation }] of pattern.steps.entries()) {
    const missing = missingCalls(pattern, occurrence, index);
    if (missing > 0 && operation.effect === 'write') return false;
    occurrence.extraCalls += missing;
    occurrence.extraTokens += missing * operation.meanResultTokens;
  }
  return occurrence.extraCalls <= occurrence.calls.length;
}

/** Every place where a composite of the pattern would have served, among so many calls of each way in. */
export function findOccurrences(pattern: Pattern, startsLimit = Number.POSITIVE_INFINITY): Chain {
  const matcher = new Matcher(pattern);
  const entries = [pattern.steps[0], ...pattern.alternatives.map((entry) => entry.step)].map((step, entry) => ({
    step,
    entry,
  }));
  if (pattern.skippable) entries.push({ step: pattern.steps[1], entry: SKIPPED });
  const occurrences: Occurrence[] = [];
  const fragments: Occurrence[] = [];
  const forms: number[][] = [];
  for (const { step, entry } of entries) {
    for (const root of step?.operation.calls.slice(0, startsLimit) ?? []) {
      const occurrence = matcher.from(root, entry);
      if (!occurrence || !isBegun(pattern, occurrence)) continue;
      const serves = settle(pattern, occurrence);
      matcher.keep(occurrence);
      // A copy is of exact size, where a growing array keeps room to spare; and most occurrences have the same steps.
      occurrence.calls = occurrence.calls.slice();
      const { steps } = occurrence;
      const alike = forms[steps.length];
      if (alike?.every((index, at) => index === steps[at])) occurrence.steps = alike;
      else forms[steps.length] = steps;
      (serves ? occurrences : fragments).push(occurrence);
    }
  }
  return { pattern, occurrences, fragments };
}

export function countRuns(occurrences: readonly Occurrence[]): number {
  return new Set(occurrences.map(({ run }) => run)).size;
}
