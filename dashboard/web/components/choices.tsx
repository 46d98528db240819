import type { ReactNode } from 'react';

interface ChoicesProps<T> {
  label: string;
  options: readonly (readonly [label: string, value: T])[];
  value: T;
  onChoose(value: T): void;
}

/** A row of buttons, one of which is pressed. */
export function Choices<T>({ label, options, value, onChoose }: ChoicesProps<T>): ReactNode {
  return (
    <fieldset className="choices" aria-label={label}>
      {options.map(([text, each]) => (
        <button key={text} type="button" aria-pressed={each === value} onClick={() => onChoose(each)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}
