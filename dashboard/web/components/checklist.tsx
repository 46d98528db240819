import type { ReactNode } from 'react';
import type { Check } from '../../../analyzer/analysis.js';
import { CRITERION_NAMES } from '../../labels.js';
import { Mark, MarkLegend } from './badges.js';
import { Panel } from './panel.js';

export function Checklist({ checks }: { checks: Check[] }): ReactNode {
  return (
    <Panel title="Checklist" note={<MarkLegend />}>
      <ul className="checklist">
        {checks.map(({ id, question, outcome, evidence }) => (
          <li key={id}>
            <Mark outcome={outcome} />
            <div>
              <strong>{CRITERION_NAMES[id]}</strong> <span className="note">{question}</span>
              <p>{evidence}</p>
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
