// npm runs this before it packs or links the checkout, which includes installing it from a git URL.
import { realpathSync } from 'node:fs';
import { basename } from 'node:path';
import { compileSqlite, installPackages } from './dependencies.js';
import { restoreDependencies, undoLinkToClone } from './global-git-install.js';
import { npm, ROOT } from './npm.js';

const { env } = process;
const command = env.npm_command ?? '';
const isGlobal = env.npm_config_global === 'true' || env.npm_config_location === 'global';
const isGitClone = basename(ROOT).startsWith('git-clone');
const startedHere = realpathSync(env.INIT_CWD ?? ROOT) === realpathSync(ROOT);
const projectIsHere = !isGlobal && realpathSync(env.npm_config_local_prefix ?? ROOT) === realpathSync(ROOT);

// npm 10 runs this script even under --ignore-scripts.
if (env.npm_config_ignore_scripts === 'true') process.exit(0);

if (isGitClone && startedHere) {
  // This is the install within the clone. npm runs the script once more when it packs the clone.
  if (isGlobal) undoLinkToClone();
} else if (isGitClone) {
  installPackages();
  npm(['run', 'build']);
  if (isGlobal && command !== 'pack') restoreDependencies();
} else if (!(projectIsHere && ['ci', 'install'].includes(command))) {
  // A plain `npm ci` hands the checkout to nobody. A linked checkout runs in place, and so needs its own SQLite.
  installPackages();
  if (!['pack', 'publish'].includes(command)) compileSqlite();
  npm(['run', 'build']);
}
