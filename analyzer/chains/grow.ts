import type { Operation, Traced } from '../runs/run.js';
import { spread } from '../statistics.js';
import { type Anchor, anchored, CLOSE } from './anchors.js';
import { firstStep } from './bindings.js';
import { type Extension, findExtensions, type Thresholds } from './extensions.js';
import { Matcher, REACH } from './match.js';
import { withPartners } from './partners.js';
import {
  chainOf,
  type Occurrence,
  occurrenceOf,
  type Pattern,
  type PatternStep,
  type Rule,
  sourcesOf,
} from './pattern.js';

const MAX_STEPS = 12;
const MAX_BRANCHES = 4;
/** Patterns are learnt from this many starts, then counted over all. The earliest are those that have specimens. */
const EARLY_STARTS = 120;
const SPREAD_STARTS = 180;

export interface Grown {
  runnable: Pattern[];
  /** Pairs that agents repeat and no composite could run. */
  blocked: { pattern: Pattern; anchor: Anchor }[];
}

export function sampleOf({ calls }: Pick<Operation, 'calls'>): Traced[] {
  const headOf = (call: Traced): Traced => {
    let head = call;
    while (head.continues) head = head.continues.call;
    return head;
  };
  const all = calls.length <= 10 * (EARLY_STARTS + SPREAD_STARTS) ? calls.filter((call) => !call.continues) : calls;
  return [...new Set([...all.slice(0, EARLY_STARTS), ...spread(all.slice(EARLY_STARTS), SPREAD_STARTS)].map(headOf))];
}

/** The chains that start with an operation: the usual way on, step by step, and the branches off it. */
export function growFrom(
  operation: Operation,
  roots: readonly Traced[],
  thresholds: Thresholds,
  totalCalls: number,
): Grown {
  const start = chainOf(firstStep(operation, roots));
  const extensionsOf = (pattern: Pattern): Extension[] =>
    findExtensions(pattern, sampleOccurrences(pattern, roots), thresholds, totalCalls);

  const grow = (pattern: Pattern, extensions: Extension[]): { pattern: Pattern; left: Extension[] } => {
    const [next] = extensions
      .filter(({ usual, obstacle }) => usual && !obstacle)
      .sort((a, b) => a.distance - b.distance);
    if (!next || pattern.steps.length >= MAX_STEPS) return { pattern, left: extensions };
    const longer = { ...pattern, steps: [...pattern.steps, next.step] };
    return grow(longer, extensionsOf(longer));
  };

  const first = extensionsOf(start);
  const together = withPartners(start, roots, thresholds);
  const main = together ? grow(together, extensionsOf(together)) : grow(start, first);
  // A step that only some agents take may also be one that they take in place of the whole usual way.
  const direct = first.filter(({ step }) =>
    [...main.pattern.steps.slice(1), ...main.left.map((left) => left.step)].every(
      (other) => other.operation !== step.operation,
    ),
  );
  const branches = [...main.left, ...direct]
    .filter(({ obstacle, anchor }) => !obstacle && anchor.kind !== 'place')
    .sort((a, b) => b.rate - a.rate)
    .slice(0, MAX_BRANCHES)
    .map((extension) => {
      const branch = branchOf(main.pattern, extension);
      return grow(branch, extensionsOf(branch)).pattern;
    });
  return {
    runnable: [main.pattern, ...branches].filter(({ steps }) => steps.length > 1),
    blocked: first.flatMap(({ step, anchor, obstacle }) =>
      obstacle ? [{ pattern: { ...start, steps: [...start.steps, step], obstacle }, anchor }] : [],
    ),
  };
}

/** Once a pattern has two steps, further ones are judged by the agents that got that far. */
function sampleOccurrences(pattern: Pattern, roots: readonly Traced[]): Occurrence[] {
  const matcher = new Matcher(pattern);
  return roots.flatMap((root) => {
    const occurrence = matcher.from(root);
    if (!occurrence || occurrence.calls.every((call) => call.failed)) return [];
    const { steps } = occurrence;
    if (
      pattern.branch
        ? !steps.includes(pattern.branch.step)
        : pattern.steps.length > 1 && steps.every((step) => step === 0)
    )
      return [];
    matcher.keep(occurrence);
    return [occurrence];
  });
}

/** The extension with only those steps that it needs. */
function branchOf(pattern: Pattern, { step, rate }: Extension): Pattern {
  const needed = new Set([0, ...sourcesOf(step)]);
  for (let index = pattern.steps.length - 1; index > 0; index--) {
    if (needed.has(index)) for (const source of sourcesOf(pattern.steps[index] as PatternStep)) needed.add(source);
  }
  const kept = [...needed].sort((a, b) => a - b);
  const renumber = <T extends { step: number }>(bound: T): T => ({ ...bound, step: kept.indexOf(bound.step) });
  const steps = [...kept.map((index) => pattern.steps[index] as PatternStep), step].map((old): PatternStep => {
    const rules = [...old.rules].map(([name, rule]): [string, Rule] => [
      name,
      rule.kind === 'step' ? renumber(rule) : rule,
    ]);
    return { ...old, rules: new Map(rules), ...(old.each && { each: renumber(old.each) }) };
  });
  return { ...chainOf(...steps), branch: { step: steps.length - 1, rate } };
}

/** Every time that a blocked pair was made, across a person's message or not. */
export function findBlocked(pattern: Pattern, anchor: Anchor): Occurrence[] {
  const [first, second] = pattern.steps as [PatternStep, PatternStep];
  const found: Occurrence[] = [];
  const steps = [0, 1];
  // Each call goes to the nearest start before it.
  for (const call of second.operation.calls) {
    const { calls } = call.run;
    const reach = anchor.kind === 'place' ? CLOSE : 2 * REACH;
    for (let at = call.index - 1; !call.continues && at >= Math.max(0, call.index - reach); at--) {
      const start = calls[at] as Traced;
      if (start.operation !== first.operation) continue;
      const occurrence = occurrenceOf([start], [0]);
      if (anchored(anchor, { occurrence, calls: [call] }).length === 0) continue;
      if (found.at(-1)?.calls[0] !== start) found.push(occurrenceOf([start, call], steps));
      break;
    }
  }
  return found;
}
