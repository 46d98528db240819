// The proxies that chainfold is compared with. They are no dependencies, and are installed into a cache folder.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import envPaths from 'env-paths';

const PACKAGES = ['mcp-proxy@6.7.19', 'supergateway@4.0.0'];
const FOLDER = join(envPaths('chainfold', { suffix: '' }).cache, 'bench', PACKAGES.join('+'));
const LOOPBACK_ONLY = fileURLToPath(new URL('loopback-only.cjs', import.meta.url));

function install() {
  const done = join(FOLDER, 'installed');
  if (existsSync(done)) return true;
  console.log(`Installing ${PACKAGES.join(' and ')} into ${FOLDER}`);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'package.json'), '{"private":true}\n');
  const flags = ['--prefix', FOLDER, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  if (spawnSync('npm', ['install', ...flags, ...PACKAGES], { stdio: ['ignore', 2, 2] }).status !== 0) return false;
  writeFileSync(done, '');
  return true;
}

/** Node's arguments for each, given a port and a stdio server. Both keep one server process, and neither logs calls. */
export function otherProxies() {
  if (!install()) {
    console.log('They could not be installed, and are left out.');
    return {};
  }
  const file = (path) => join(FOLDER, 'node_modules', path);
  return {
    'mcp-proxy': (port, server) => [
      file('mcp-proxy/dist/bin/mcp-proxy.mjs'),
      ...['--host', '127.0.0.1', '--port', port, '--server', 'stream', '--no-tunnel', '--', ...server],
    ],
    supergateway: (port, server) => [
      ...['--require', LOOPBACK_ONLY, file('supergateway/dist/index.js')],
      ...['--stdio', `exec ${server.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(' ')}`],
      ...['--outputTransport', 'streamableHttp', '--stateful', '--port', port, '--logLevel', 'none'],
    ],
  };
}
