import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { npm } from '../../scripts/npm.js';

export const SUITE_VERSION = '0.2.0-alpha.12';
const NODE_VERSION = '22.23.3';
const FOLDER = join(envPaths('chainfold', { suffix: '' }).cache, `conformance-${SUITE_VERSION}-node-${NODE_VERSION}`);
const NODE = join(FOLDER, 'node_modules/node/bin', process.platform === 'win32' ? 'node.exe' : 'node');
const SUITE = join(FOLDER, 'node_modules/@modelcontextprotocol/conformance/dist/index.js');

/** The suite needs Node 22 and weighs more than it should add to every install, so both are kept in a cache. */
export function obtainSuite() {
  if (existsSync(NODE) && existsSync(SUITE)) return;
  console.error(`Installing the conformance suite and Node ${NODE_VERSION} into ${FOLDER}`);
  mkdirSync(FOLDER, { recursive: true });
  const dependencies = { '@modelcontextprotocol/conformance': SUITE_VERSION, node: NODE_VERSION };
  writeFileSync(join(FOLDER, 'package.json'), JSON.stringify({ dependencies, allowScripts: { node: true } }));
  npm(['install', '--no-audit', '--no-fund', '--loglevel=error'], FOLDER);
}

/** Runs the server scenarios that `flags` select, and gives their checks in order. */
export async function runSuite(url, flags, folder) {
  mkdirSync(folder);
  const suite = spawn(NODE, [SUITE, 'server', '--url', url, ...flags, '--output-dir', folder], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let stderr = '';
  suite.stderr.on('data', (chunk) => (stderr += chunk));
  await once(suite, 'close');
  const checks = readdirSync(folder).flatMap((run) => {
    const file = join(folder, run, 'checks.json');
    const scenario = run.replace(/^server-|-\d{4}-\d\d-\d\dT.*$/g, '');
    return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).map((check) => ({ ...check, scenario })) : [];
  });
  if (checks.length === 0) throw new Error(`The suite made no check with ${flags.join(' ')}.\n${stderr}`);
  return checks;
}
