// To prepare a git dependency, npm runs a second `npm install` in a temporary clone. Under --global that one is global
// too: it replaces the folder that the first is filling with a link to the clone, and npm then deletes the clone.
// npm reports success and leaves a dangling link. These two steps put back what the second install displaced.
import { cpSync, existsSync, lstatSync, mkdirSync, realpathSync, rmSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { npm, ROOT } from './npm.js';

function destination() {
  const prefix = process.env.npm_config_global_prefix;
  if (!prefix) throw new Error('npm did not say where global packages go');
  return join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'chainfold');
}

export function undoLinkToClone() {
  const folder = destination();
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(folder) !== realpathSync(ROOT)) return;
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
}

/** npm goes on to unpack chainfold beside them and to run their install scripts. */
export function restoreDependencies() {
  if (!existsSync(destination())) return;
  npm(['prune', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
  const modules = join(destination(), 'node_modules');
  rmSync(modules, { recursive: true, force: true });
  cpSync(join(ROOT, 'node_modules'), modules, { recursive: true, verbatimSymlinks: true });
}
