import type { ReactNode } from 'react';
import type { Check } from '../../../analyzer/analysis.js';
import { useDecideCandidate, useDecisions } from '../decisions.js';
import { Choices } from './choices.js';
import { SaveState } from './save-state.js';

const CHOICES: [label: string, answer: boolean | undefined][] = [
  ['Yes', true],
  ['No', false],
  ['Not known', undefined],
];

/** Lets the team answer a check that the traffic leaves unknown. */
export function CheckAnswer({ candidate, check }: { candidate: string; check: Check }): ReactNode {
  const decisions = useDecisions();
  const write = useDecideCandidate(candidate);
  const given = decisions ? decisions.candidates[candidate]?.answers?.[check.id] : check.answered;
  const save = (answer: boolean | undefined): void =>
    write.mutate((before) => {
      const answers = { ...before.answers, [check.id]: answer };
      return { ...before, answers: Object.values(answers).some((each) => each !== undefined) ? answers : undefined };
    });
  return (
    <div className="actions">
      <Choices label={check.question} options={CHOICES} value={given} onChoose={save} />
      <SaveState write={write} />
    </div>
  );
}
