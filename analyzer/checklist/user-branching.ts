import { callsAfter } from '../chains/anchors.js';
import { follows } from '../chains/loops.js';
import { rootOf } from '../chains/pattern.js';
import type { Traced } from '../runs/run.js';
import { countOf, shareOf, spread } from '../statistics.js';
import { count, counted, percent } from '../wording.js';
import type { Criterion, Evidence } from './criterion.js';

const SAMPLE = 2000;

/** The share of starts after which a person spoke while steps of the chain were still to come. */
function interruptedShare({ pattern, occurrences, starts }: Evidence): number {
  const byStart = new Map(occurrences.map((occurrence) => [rootOf(occurrence), occurrence]));
  return shareOf(spread(starts, SAMPLE), (start) => {
    const occurrence = byStart.get(start) ?? { calls: [start], steps: [0], entry: 0, extraCalls: 0, extraTokens: 0 };
    const toCome = pattern.steps.filter((_, index) => !occurrence.steps.includes(index));
    return callsAfter(occurrence).some(
      (call) => !follows(call, start) && toCome.some(({ operation }) => operation === call.operation),
    );
  });
}

export const userBranching: Criterion = {
  id: 'user-branching',
  question: 'Does a person decide midway?',
  answer(evidence) {
    const { pattern, occurrences } = evidence;
    const all = counted(occurrences.length, 'occurrence');
    const known = countOf(occurrences, (occurrence) => rootOf(occurrence).run.people !== 'unknown');
    const inferred = countOf(occurrences, (occurrence) => rootOf(occurrence).run.people === 'inferred') > known / 2;
    const how = inferred ? ', going by pauses' : '';
    const parted = countOf(occurrences, ({ calls }) =>
      calls.some((call) => call.elicited || !follows(call, calls[0] as Traced)),
    );
    if (pattern.obstacle?.by === 'person') {
      return {
        outcome: 'against',
        evidence: `A person speaks or is asked between the steps in ${count(parted)} of ${all}${how}.`,
      };
    }
    if (known < occurrences.length / 2) {
      return {
        outcome: 'unknown',
        evidence: `${count(occurrences.length - known)} of ${all} have neither times nor user messages on record.`,
      };
    }
    if (pattern.obstacle || pattern.loop) {
      return { outcome: 'neutral', evidence: `A person speaks between the calls in ${count(parted)} of ${all}${how}.` };
    }
    const interrupted = interruptedShare(evidence);
    const others =
      interrupted > 0
        ? `; after ${percent(interrupted)} of starts one speaks midway, and what follows is not counted`
        : '';
    return { outcome: 'neutral', evidence: `No person speaks within its ${all}${how}${others}.` };
  },
};
