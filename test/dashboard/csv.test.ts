import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type CsvValue, toCsv } from '../../dashboard/csv.js';

const csvOf = (...values: CsvValue[]) =>
  toCsv(
    values.map((_, at) => [`c${at}`, (row: CsvValue[]) => row[at]]),
    [values],
  );

test('writes a BOM, CRLF, quoted text, bare numbers and empty unknowns', () => {
  expect(csvOf('a "b",\nc', -1.5, null, true, Number.NaN)).toBe(
    '\uFEFF"c0","c1","c2","c3","c4"\r\n"a ""b"",\nc",-1.5,,true,\r\n',
  );
});

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', '  =1', '＝1'])('keeps %j from being a formula', (text) => {
  expect(parse(csvOf(text), { bom: true })[1]?.[0]).toMatch(/^'/);
});

test('keeps a formula out of a cell that a semicolon would start', () => {
  expect(parse(csvOf('a;=1'), { bom: true })[1]).toEqual(["a;'=1"]);
});

test('any text reads back the same, but for apostrophes', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a é,;"\r\n\t=+-@') });
  fc.assert(
    fc.property(text, text, (a, b) => {
      const cells = parse(csvOf(a, b), { bom: true })[1] ?? [];
      expect(cells.map((cell) => cell.replaceAll("'", ''))).toEqual([a, b]);
      for (const cell of cells) expect(cell).not.toMatch(/^\s*[=+\-@]/);
    }),
  );
});
