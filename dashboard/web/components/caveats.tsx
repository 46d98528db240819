import type { ReactNode } from 'react';
import type { Analysis } from '../../../analyzer/analysis.js';
import { Panel } from './panel.js';

export function Caveats({ analysis }: { analysis: Analysis }): ReactNode {
  return (
    <div className="columns">
      <Sentences title="Gaps in the data" sentences={analysis.gaps} />
      <Sentences title="Assumptions" sentences={analysis.assumptions} />
    </div>
  );
}

function Sentences({ title, sentences }: { title: string; sentences: string[] }): ReactNode {
  if (sentences.length === 0) return null;
  return (
    <Panel title={title}>
      <ul className="sentences">
        {sentences.map((sentence) => (
          <li key={sentence}>{sentence}</li>
        ))}
      </ul>
    </Panel>
  );
}
