import { type ReactNode, useRef, useState } from 'react';
import type { CandidateCode } from '../../api-types.js';
import { Choices } from './choices.js';
import { Panel } from './panel.js';

const FORMS = [
  ['Composite', 'composite'],
  ['TypeScript', 'typescript'],
] as const;

const USES = {
  composite: 'Save it in a folder, and give that to wrap or proxy as --composites.',
  typescript: 'A handler for your own McpServer.',
};

export function CompositeCode({ code }: { code: Exclude<CandidateCode, { refusal: string }> }): ReactNode {
  const [form, setForm] = useState<keyof typeof USES>('composite');
  const [outcome, setOutcome] = useState('');
  const shown = useRef<HTMLElement>(null);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(code[form]);
      setOutcome('Copied.');
    } catch {
      // Over plain HTTP, only loopback pages may write to the clipboard.
      getSelection()?.selectAllChildren(shown.current as HTMLElement);
      setOutcome('Selected: copy it with the keyboard.');
    }
  }

  return (
    <Panel title="Code" note={USES[form]}>
      <div className="actions">
        <Choices
          label="Form of the code"
          options={FORMS}
          value={form}
          onChoose={(next) => {
            setForm(next);
            setOutcome('');
          }}
        />
        <button type="button" onClick={copy}>
          Copy
        </button>
        <span className="note" aria-live="polite">
          {outcome}
        </span>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <pre className="listing" tabIndex={0} key={form}>
        <code ref={shown}>{code[form]}</code>
      </pre>
      <ul className="sentences">
        {code.warnings.map((warning) => (
          <li key={warning}>{warning}</li>
        ))}
      </ul>
    </Panel>
  );
}
