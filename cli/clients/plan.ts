// What `install` and `uninstall` do to one stdio entry.
import { isAbsolute } from 'node:path';
import type { Locations } from '../../config/locations.js';
import type { ConfigFile } from './config-file.js';
import { addPrefix, type Edit, removePrefix, replacePrefix } from './edits.js';
import type { StdioEntry } from './entries.js';
import { type Setup, sameFile } from './launcher.js';
import { isScript, missingPaths, standingOf, type Wrapper, withOption } from './wrapper.js';

export type Plan =
  | { action: 'wrap' | 'repair' | 'unwrap'; words: string[]; edits: Edit[] }
  | { action: 'none' | 'skip'; reason: string };

export type Planner = (file: ConfigFile, entry: StdioEntry) => Plan;

function withLocations(wrapper: Wrapper, { db, config }: Locations): Wrapper {
  return withOption(withOption(wrapper, '--db', db), '--config', config);
}

function prefixOf({ launcher, options }: Wrapper): string[] {
  return [...launcher, 'wrap', ...options, '--'];
}

/** Whether it names files that are gone, or is `install`'s work with another Node or another copy of chainfold. */
function isStale(wrapper: Wrapper, own: string[]): boolean {
  const { launcher } = wrapper;
  const installed = launcher.length === 2 && launcher.every(isAbsolute) && isScript(launcher[1] as string);
  return installed
    ? !launcher.every((path, at) => sameFile(path, own[at] as string))
    : missingPaths(wrapper).length > 0;
}

export function installer({ launcher, given, implied }: Setup): Planner {
  return (file, entry) => {
    const standing = standingOf(entry);
    if (standing.state === 'left') return { action: 'skip', reason: standing.reason };
    if (standing.state === 'unwrapped') {
      // The one-word spelling tells `uninstall` that the entry had an empty `args`, and not none. Unlike a mark in the
      // layout, it survives a client that writes its config anew.
      const options = entry.args?.items?.length === 0 ? [`--name=${entry.name}`] : ['--name', entry.name];
      const prefix = prefixOf(withLocations(withLocations({ launcher, options, length: 0 }, implied), given));
      return { action: 'wrap', words: [...prefix, ...entry.words], edits: addPrefix(file, entry, prefix) };
    }
    const { wrapper } = standing;
    const wanted = withLocations(isStale(wrapper, launcher) ? { ...wrapper, launcher } : wrapper, given);
    if (wanted === wrapper) return { action: 'none', reason: 'already wrapped' };
    const prefix = prefixOf(wanted);
    const words = [...prefix, ...entry.words.slice(wrapper.length)];
    return { action: 'repair', words, edits: replacePrefix(file, entry, wrapper.length, prefix) };
  };
}

export const uninstaller: Planner = (file, entry) => {
  const standing = standingOf(entry);
  if (standing.state === 'left' && standing.recorded) return { action: 'skip', reason: standing.reason };
  if (standing.state !== 'wrapped') return { action: 'none', reason: 'not wrapped' };
  const { length, options } = standing.wrapper;
  const keepArgs = options[0]?.startsWith('--name=') ?? false;
  return { action: 'unwrap', words: entry.words.slice(length), edits: removePrefix(file, entry, length, keepArgs) };
};
