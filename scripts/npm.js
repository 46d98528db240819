import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Settings that an outer npm hands down, which would send an inner one elsewhere or make it do half its job. */
const OUTER_SETTINGS =
  /^npm_config_(global|location|omit|only|production|dry_run|json|package_lock(_only)?|allow_scripts|ignore_scripts)$/i;

/**
 * Runs npm on this checkout, or in `cwd`, and ends the process if it fails. Its output goes to standard error, because
 * callers of `npm pack` read the tarball's name from standard output.
 *
 * @param {string[]} args Fixed words only: on Windows they pass through a shell.
 */
export function npm(args, cwd = ROOT) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_SETTINGS.test(name)));
  const options = { cwd, env, stdio: /** @type {const} */ (['ignore', 2, 2]) };
  const { status, error } =
    process.platform === 'win32'
      ? spawnSync(`npm ${args.join(' ')}`, { ...options, shell: true })
      : spawnSync('npm', args, options);
  if (status === 0) return;
  console.error(`npm ${args.join(' ')} failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}
