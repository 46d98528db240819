import { readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';
import { importsUnder, ROOT } from './imports.js';

/** A folder may import only those of earlier rows. */
const LAYERS = [
  ['record'],
  ['config'],
  ['composite'],
  ['analyzer', 'store'],
  ['proxy'],
  ['dashboard', 'examples'],
  ['cli'],
];

it('gives every compiled folder a layer', () => {
  const { include } = JSON.parse(readFileSync(join(ROOT, 'tsconfig.build.json'), 'utf8'));
  expect(LAYERS.flat().sort()).toEqual(include.sort());
});

it.each(LAYERS.flat())('%s imports only from the layers below it', (folder) => {
  const below = LAYERS.slice(
    0,
    LAYERS.findIndex((layer) => layer.includes(folder)),
  ).flat();
  const upward = importsUnder(join(ROOT, folder), /\.tsx?$/)
    .filter(({ specifier }) => specifier.startsWith('.'))
    .map(({ file, specifier }) => ({ file, target: relative(ROOT, join(dirname(file), specifier)) }))
    .filter(({ target }) => ![folder, ...below].includes(target.split(sep)[0]));
  expect(upward).toEqual([]);
});

it('keeps the analyzer free of I/O', () => {
  const io = /^(node:)?(fs|net|https?|child_process|worker_threads)\b/;
  const imports = importsUnder(join(ROOT, 'analyzer'), /\.ts$/);
  expect(imports.length).toBeGreaterThan(0);
  expect(imports.filter(({ specifier }) => io.test(specifier))).toEqual([]);
});
