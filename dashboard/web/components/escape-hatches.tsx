import { Fragment, type ReactNode } from 'react';
import type { EscapeHatch } from '../../../analyzer/analysis.js';
import { hatchDetails, hatchVerdict } from '../../../analyzer/hatches/wording.js';
import { count, percent } from '../../../analyzer/wording.js';
import { HATCH_OUTCOMES, NO_HATCHES, UNKNOWN } from '../../labels.js';
import { Panel } from './panel.js';
import { type Column, Table } from './table.js';

function Tool({ hatch }: { hatch: EscapeHatch }): ReactNode {
  return (
    <div className="hatch">
      <code>{hatch.tool}</code> <span className="note">{hatch.server}</span>
      <p>{hatch.evidence.join(' ')}</p>
      <dl className="note">
        {hatchDetails(hatch).map(([label, text]) => (
          <Fragment key={label}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </Fragment>
        ))}
      </dl>
    </div>
  );
}

const COLUMNS: Column<EscapeHatch>[] = [
  { label: 'Tool', cell: (hatch) => <Tool hatch={hatch} /> },
  { label: 'Verdict', cell: (hatch) => <span className={`badge ${hatch.verdict ?? ''}`}>{hatchVerdict(hatch)}</span> },
  { label: 'Calls', numeric: true, cell: ({ calls }) => count(calls) },
  { label: 'Hits', numeric: true, cell: ({ hits }) => count(hits) },
  { label: 'Rate', numeric: true, cell: ({ rate }) => <strong>{percent(rate)}</strong> },
  { label: 'Trend', cell: ({ direction }) => direction ?? UNKNOWN },
  ...HATCH_OUTCOMES.map(
    ([key, label]): Column<EscapeHatch> => ({ label, numeric: true, cell: ({ outcomes }) => count(outcomes[key]) }),
  ),
];

export function EscapeHatches({ hatches }: { hatches: EscapeHatch[] }): ReactNode {
  return (
    <Panel title="Escape hatches" note="Partial results of compressed tools, and what agents did next">
      {hatches.length > 0 ? <Table columns={COLUMNS} rows={hatches} /> : <p className="note">{NO_HATCHES}</p>}
    </Panel>
  );
}
