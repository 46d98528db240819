import type { Command } from 'commander';
import { count, counted } from '../../analyzer/wording.js';
import { loadConfig } from '../../config/load.js';
import type { Locations } from '../../config/locations.js';
import type { PrivacySettings } from '../../record/privacy/settings.js';
import { type FileSummary, importFile } from '../../store/import/import-file.js';
import { STANDARD_INPUT } from '../../store/import/source.js';
import { wishOf } from '../../store/retention/policy.js';
import type { Store } from '../../store/store.js';
import { Progress } from '../progress.js';
import { importNotices } from '../terminal/retention.js';
import { withStore } from '../with-store.js';

export function define(command: Command): void {
  command
    .argument('<file...>', 'call records as JSON Lines, plain or gzipped; - for standard input')
    .option('--json', 'print the summary as JSON')
    .action(async (paths: string[], options: Locations & { json?: boolean }) => {
      // A config that cannot be read stops the import before anything is stored without its settings.
      const config = await loadConfig(options);
      const files: FileSummary[] = [];
      await withStore(options, async (store) => {
        const wish = wishOf(options, config.retention);
        const startedAt = Date.now();
        await store.retention.state(wish);
        for (const path of paths) {
          const summary = await importWithProgress(store, path, config.privacy);
          files.push(summary);
          process.stderr.write(errorLines(summary));
          if (!options.json) process.stdout.write(summaryLine(summary));
        }
        const notices = await importNotices(store.retention, await store.retention.policy(wish), startedAt);
        for (const notice of notices) process.stderr.write(`${notice}\n`);
      });
      if (options.json) process.stdout.write(`${JSON.stringify({ ...totals(files), files }, null, 2)}\n`);
      if (files.some(({ errors }) => errors.length > 0)) process.exitCode = 1;
    });
}

async function importWithProgress(store: Store, path: string, privacy: PrivacySettings): Promise<FileSummary> {
  const progress = new Progress();
  try {
    return await importFile(
      store,
      path,
      (stage, share) => progress.update(() => `${nameOf(path)}: ${stage}, ${Math.floor(share * 100)}%`),
      privacy,
    );
  } finally {
    progress.clear();
  }
}

function nameOf(path: string): string {
  return path === STANDARD_INPUT ? 'standard input' : path;
}

function errorLines({ file, errors, badLines }: FileSummary): string {
  const lines = errors.map(({ line, cause }) => `${nameOf(file)}${line ? `, line ${line}` : ''}: ${cause}\n`);
  const unlisted = badLines - errors.filter(({ line }) => line).length;
  if (unlisted > 0) lines.push(`${nameOf(file)}: and ${counted(unlisted, 'more bad line')}\n`);
  return lines.join('');
}

function summaryLine({ file, added, duplicates, toolLists, drops, badLines, errors }: FileSummary): string {
  const unread = errors.length > 0 && added + duplicates + toolLists + drops + badLines === 0;
  if (unread) return '';
  const parts = [
    `${counted(added, 'call')} added`,
    duplicates && `${count(duplicates)} already stored`,
    toolLists && `${counted(toolLists, 'tool list')} read`,
    drops && `${counted(drops, 'drop')} read`,
    badLines && `${counted(badLines, 'bad line')} skipped`,
  ];
  return `${nameOf(file)}: ${parts.filter(Boolean).join(', ')}\n`;
}

function totals(files: FileSummary[]): Record<string, number> {
  const names = ['added', 'duplicates', 'toolLists', 'drops', 'badLines'] as const;
  return Object.fromEntries(names.map((name) => [name, files.reduce((sum, file) => sum + file[name], 0)]));
}
