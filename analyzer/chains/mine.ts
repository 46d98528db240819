import type { Operation } from '../runs/run.js';
import { sum } from '../statistics.js';
import { joinEntries } from './entries.js';
import type { Thresholds } from './extensions.js';
import { findBlocked, growFrom } from './grow.js';
import { countRuns, findOccurrences } from './match.js';
import type { Chain, Occurrence } from './pattern.js';
import { findCorrections, findLoops } from './single-tool.js';

/** One long run that repeats a chain this many times for each run required shows it just as well. */
const OCCURRENCES_FOR_A_RUN = 5;

/** Runs, or their worth in occurrences where runs are few and long. */
export function supportOf(occurrences: readonly Occurrence[]): number {
  return Math.max(countRuns(occurrences.slice(0, 1000)), Math.floor(occurrences.length / OCCURRENCES_FOR_A_RUN));
}

/** Every repeated chain, whether or not a composite could run it. They may overlap. */
export function mine(operations: Operation[], thresholds: Thresholds): Chain[] {
  const totalCalls = sum(operations, (operation) => operation.calls.length);
  const frequent = operations.filter((operation) => operation.calls.length >= thresholds.minRuns);
  const grown = frequent.map((operation) => growFrom(operation, thresholds, totalCalls));
  const patterns = [
    ...joinEntries(
      grown.flatMap(({ runnable }) => runnable),
      thresholds.minRuns,
    ),
    ...frequent.flatMap((operation) => findLoops(operation, thresholds)),
  ];
  return [
    ...patterns.map((pattern) => findOccurrences(pattern)),
    ...grown
      .flatMap(({ blocked }) => blocked)
      .map(({ pattern, anchor }) => ({ pattern, occurrences: findBlocked(pattern, anchor) })),
    ...frequent.map(findCorrections),
  ].filter(({ occurrences }) => supportOf(occurrences) >= thresholds.minRuns);
}
