import type { CandidateDecision } from '../../record/decision.js';
import type { Check, CriterionId } from '../analysis.js';

/** What a yes and a no to each question mean for compressing: the same as when traffic gives that answer. */
const MEANINGS: Record<CriterionId, [yes: Check['outcome'], no: Check['outcome']]> = {
  stable: ['for', 'against'],
  repeated: ['for', 'neutral'],
  governance: ['for', 'neutral'],
  'partial-failure': ['for', 'neutral'],
  evolving: ['against', 'neutral'],
  'user-branching': ['against', 'neutral'],
  'low-volume': ['against', 'neutral'],
  'diverse-consumers': ['against', 'neutral'],
};

/** The team's answer fills a gap. It never overrules what the traffic shows. */
export function withAnswer(check: Check, answers: CandidateDecision['answers']): Check {
  const answered = answers?.[check.id];
  if (answered === undefined || check.outcome !== 'unknown') return check;
  const [yes, no] = MEANINGS[check.id];
  const evidence = `The team answered ${answered ? 'yes' : 'no'}; the traffic does not show it.`;
  return { ...check, outcome: answered ? yes : no, evidence, answered };
}
