import type { ReactNode } from 'react';
import { type CsvColumn, toCsv } from '../../csv.js';

interface CsvButtonProps<Row> {
  /** Names the file, `chainfold-NAME.csv`, and the button for a screen reader. */
  name: string;
  columns: readonly CsvColumn<Row>[];
  rows: readonly Row[];
}

/** Saves a table. Columns give raw values, not the rounded ones on the page. */
export function CsvButton<Row>({ name, columns, rows }: CsvButtonProps<Row>): ReactNode {
  function save(): void {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([toCsv(columns, rows)], { type: 'text/csv;charset=utf-8' }));
    link.download = `chainfold-${name}.csv`;
    link.click();
    URL.revokeObjectURL(link.href);
  }
  return (
    <button type="button" className="csv" aria-label={`Export ${name} as CSV`} onClick={save}>
      CSV
    </button>
  );
}
