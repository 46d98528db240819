import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readResult } from '../../../record/result/read.js';

const read = (text: string) => readResult({ content: [{ type: 'text', text }] });

const key = fc.stringMatching(/^[a-z]{1,8}$/);
const words = fc.string({ unit: 'grapheme' }).map((text) => `w${text}`);
const { tree } = fc.letrec((tie) => ({
  tree: fc.dictionary(
    key,
    fc.oneof({ maxDepth: 3 }, words, fc.integer(), fc.boolean(), fc.constant(null), fc.array(words), tie('tree')),
    { minKeys: 1, noNullPrototype: true },
  ),
}));

function repr(value: unknown): string {
  if (typeof value === 'string') return `'${value.replace(/[\\']/g, '\\$&').replaceAll('\n', '\\n')}'`;
  if (Array.isArray(value)) return `[${value.map(repr).join(', ')}]`;
  if (value === null || typeof value === 'boolean')
    return { null: 'None', true: 'True', false: 'False' }[String(value)];
  if (typeof value === 'number') return String(value);
  return `{${Object.entries(value)
    .map(([name, member]) => `${repr(name)}: ${repr(member)}`)
    .join(', ')}}`;
}

test.each<[string, (value: unknown) => string]>([
  ['JSON', (value) => JSON.stringify(value, null, 1)],
  ['JSON twice encoded', (value) => JSON.stringify(JSON.stringify(value))],
  ['JSON within prose', (value) => `Found this [see note]:\n${JSON.stringify(value)}\nThat's all.`],
  ['a Python repr', repr],
  ['a Python repr after prose', (value) => `Result: ${repr(value)}`],
])('%s reads back as the value', (_, write) => {
  fc.assert(
    fc.property(tree, (value) => {
      expect(read(write(value))).toEqual(value);
    }),
  );
});

const cell = fc.stringMatching(/^[\w#][\w ,|"'.-]{0,12}\w$/);
const rows = fc.array(fc.record({ id: cell, note: cell }, { noNullPrototype: true }), { minLength: 1 });

test.each<[string, (all: { id: string; note: string }[]) => string]>([
  [
    'CSV',
    (all) =>
      ['id,note', ...all.map((row) => Object.values(row).map((text) => `"${text.replaceAll('"', '""')}"`))].join(
        '\r\n',
      ),
  ],
  [
    'a Markdown table',
    (all) =>
      [
        '|id|note|',
        '|--|--|',
        ...all.map(
          (row) =>
            `| ${Object.values(row)
              .map((text) => text.replaceAll('|', '\\|'))
              .join(' | ')} |`,
        ),
      ].join('\n'),
  ],
  ['YAML', (all) => stringify(all)],
])('%s reads back as its rows', (_, write) => {
  fc.assert(
    fc.property(rows, (all) => {
      expect(read(write(all))).toEqual(all);
    }),
  );
});

test('any text reads as something, without throwing', () => {
  const pieces = fc.constantFrom(
    '{',
    '}',
    '[',
    ']',
    '(',
    ')',
    '"',
    "'",
    ':',
    ',',
    '\n',
    '- ',
    '|',
    '---',
    'a',
    '1',
    '\\',
    '```',
    ' ',
    '&x',
    '*x',
    '\\U00110000',
  );
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 40 }), (text) => read(text.join('')) !== undefined),
    { numRuns: 3000 },
  );
});

test.each([
  ['Hello, world\nGoodbye, all', 'Hello, world\nGoodbye, all'],
  ['Note: this is prose.\nIt goes on.', 'Note: this is prose.\nIt goes on.'],
  ['Order: #1001\nZip: 00501', { Order: '#1001', Zip: '00501' }],
  [
    '{"id": 9007199254740993, "n": 1.0, "s": "a 9007199254740993"}',
    { id: '9007199254740993', n: 1, s: 'a 9007199254740993' },
  ],
  ["[Row(id=1, tags={'a'})]", [{ id: 1, tags: ['a'] }]],
  [' id | name\n----+-----\n  1 | bolt\n(1 row)', [{ id: '1', name: 'bolt' }]],
])('%j', (text, expected) => {
  expect(read(text)).toEqual(expected);
});

test('media is left out', () => {
  expect(readResult({ content: [{ type: 'image', data: 'AAAA', mimeType: 'image/png' }] })).toEqual({
    type: 'image',
    mimeType: 'image/png',
  });
});
