// Runs the real scripts and the real npm on a tiny checkout whose one dependency is a local tarball.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import crossSpawn from 'cross-spawn';
import { beforeAll, beforeEach, expect, it } from 'vitest';
import { scratch } from '../support/cli.js';
import { ROOT } from './imports.js';

const template = scratch();
let checkout = '';
const inModules = (path) => join(checkout, 'node_modules', path);
const writeJson = (path, value) => writeFileSync(path, JSON.stringify(value));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name)));
env.npm_config_offline = 'true';

const install = (extra = {}) =>
  spawnSync(process.execPath, ['scripts/install.js'], { cwd: checkout, env: { ...env, ...extra }, encoding: 'utf8' });

beforeAll(() => {
  const source = scratch();
  writeJson(join(source, 'package.json'), { name: 'better-sqlite3', version: '1.0.0' });
  writeFileSync(join(source, 'index.js'), 'module.exports = class { close() {} };');
  writeJson(join(template, 'package.json'), { type: 'module' });
  cpSync(join(ROOT, 'scripts'), join(template, 'scripts'), { recursive: true });
  for (const args of [
    ['pack', source],
    ['install', '--save-dev', './better-sqlite3-1.0.0.tgz'],
  ]) {
    const { status, stderr } = crossSpawn.sync('npm', args, { cwd: template, env, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
  }
  // A reinstall would remove this.
  mkdirSync(join(template, 'node_modules', 'witness'));
});

beforeEach(() => {
  checkout = scratch();
  cpSync(template, checkout, { recursive: true });
});

const makeStale = () => writeJson(inModules('better-sqlite3/package.json'), { version: '0.9.0' });

it('installs dev dependencies in a fresh clone, even in production', () => {
  rmSync(inModules(''), { recursive: true });
  expect(install({ NODE_ENV: 'production', npm_config_omit: 'dev' }).status).toBe(0);
  expect(existsSync(inModules('better-sqlite3/index.js'))).toBe(true);
});

it('leaves current dependencies alone', () => {
  expect(install()).toMatchObject({ status: 0, stderr: '' });
  expect(existsSync(inModules('witness'))).toBe(true);
});

it('reinstalls when a version differs from the lockfile', () => {
  makeStale();
  expect(install().status).toBe(0);
  expect(existsSync(inModules('witness'))).toBe(false);
});

it('never installs through a link', () => {
  makeStale();
  renameSync(join(checkout, 'node_modules'), join(checkout, 'elsewhere'));
  symlinkSync(join(checkout, 'elsewhere'), join(checkout, 'node_modules'), 'junction');
  expect(install()).toMatchObject({ status: 1, stderr: expect.stringContaining('node_modules is a link') });
  expect(existsSync(inModules('witness'))).toBe(true);
});
