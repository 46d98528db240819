import type { ReactNode } from 'react';
import type { EscapeHatch } from '../../../analyzer/analysis.js';
import { count, percent } from '../../../analyzer/wording.js';
import { HATCH_OUTCOMES, NO_HATCHES } from '../../labels.js';
import { Panel } from './panel.js';
import { type Column, Table } from './table.js';

const COLUMNS: Column<EscapeHatch>[] = [
  { label: 'Tool', cell: ({ tool }) => <code>{tool}</code> },
  { label: 'Server', cell: ({ server }) => server },
  { label: 'Calls', numeric: true, cell: ({ calls }) => count(calls) },
  { label: 'Hits', numeric: true, cell: ({ hits }) => count(hits) },
  { label: 'Rate', numeric: true, cell: ({ rate }) => <strong>{percent(rate)}</strong> },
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
