/** Tables as RFC 4180 text that is safe to open in a spreadsheet. Safe to load in a browser. */

/** Unknown values are left empty. */
export type CsvValue = string | number | boolean | null | undefined;
export type CsvColumn<Row> = [heading: string, value: (row: Row) => CsvValue];

/** Without it, Excel reads the file in the system's code page. */
const BOM = '\uFEFF';
/** Spreadsheets skip white space before a formula's sign, and some take the full-width signs for the plain ones. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Where the list separator is `;`, a spreadsheet may start a new cell inside a quoted one. */
const FORMULA_WITHIN = /(?<=[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

export function toCsv<Row>(columns: readonly CsvColumn<Row>[], rows: readonly Row[]): string {
  const lines = [columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, value]) => value(row)))];
  return BOM + lines.map((line) => `${line.map(field).join(',')}\r\n`).join('');
}

function field(value: CsvValue): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  if (typeof value !== 'string') return String(value ?? '');
  const text = `${FORMULA.test(value) ? "'" : ''}${value.replace(FORMULA_WITHIN, "'")}`;
  return `"${text.replaceAll('"', '""')}"`;
}
