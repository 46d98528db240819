import type { ReactNode } from 'react';

export interface Column<Row> {
  label: string;
  numeric?: boolean;
  cell(row: Row): ReactNode;
}

interface TableProps<Row> {
  columns: Column<Row>[];
  rows: Row[];
  /** A last row that stands apart, such as a sum. */
  total?: Row;
}

export function Table<Row>({ columns, rows, total }: TableProps<Row>): ReactNode {
  const cells = (row: Row): ReactNode =>
    columns.map(({ label, numeric, cell }) => (
      <td key={label} className={numeric ? 'number' : undefined}>
        {cell(row)}
      </td>
    ));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <div className="scroll" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ label, numeric }) => (
              <th key={label} className={numeric ? 'number' : undefined}>
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: rows hold no state of their own
            <tr key={index}>{cells(row)}</tr>
          ))}
        </tbody>
        {total && (
          <tfoot>
            <tr>{cells(total)}</tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}
