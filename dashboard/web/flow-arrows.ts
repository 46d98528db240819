import type { CandidateStep } from '../../analyzer/analysis.js';
import type { Binding } from '../../composite/steps.js';

export interface Arrow {
  /** Places in the list of steps. */
  from: number;
  to: number;
  /** Arrows from one step share a lane; those from different steps never overlap in one. */
  lane: number;
  /** The model picks from the earlier result: no path alone gives the value. */
  chosen: boolean;
}

/** One arrow from each step to each later step that reads its result. */
export function flowArrows(steps: CandidateStep[]): Arrow[] {
  const busyUntil: number[] = [];
  return steps.flatMap(({ id }, from) => {
    const readers = steps.flatMap((step, to) => {
      const reading = bindingsOf(step).filter((binding) => to > from && sourceOf(binding) === id);
      return reading.length > 0 ? [{ to, chosen: reading.every((binding) => 'choice' in binding) }] : [];
    });
    const last = readers.at(-1);
    if (!last) return [];
    const free = busyUntil.findIndex((until) => until <= from);
    const lane = free === -1 ? busyUntil.length : free;
    busyUntil[lane] = last.to;
    return readers.map((reader) => ({ from, lane, ...reader }));
  });
}

function bindingsOf(step: CandidateStep): Binding[] {
  const bound = [step, ...(step.alternatives ?? [])].flatMap((call) => Object.values(call.arguments));
  return step.forEach ? [step.forEach, ...bound] : bound;
}

function sourceOf(binding: Binding): string | undefined {
  if ('choice' in binding) return binding.choice.step;
  return 'step' in binding ? binding.step : undefined;
}
