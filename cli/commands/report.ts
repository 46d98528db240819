import { writeFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { loadConfig } from '../../config/load.js';
import type { Locations } from '../../config/locations.js';
import { buildReport } from '../../dashboard/report/build-report.js';
import { renderMarkdown } from '../../dashboard/report/markdown.js';
import type { Report } from '../../dashboard/report/report.js';
import { fileFault } from '../../record/file-fault.js';
import { UserError } from '../../record/user-error.js';
import { addFilterOptions, type FilterOptions, filterOf } from '../filter-options.js';
import { withStore } from '../with-store.js';

const FORMATS = {
  md: renderMarkdown,
  json: (report: Report): string => `${JSON.stringify(report, null, 2)}\n`,
};

interface Options extends Locations, FilterOptions {
  week?: string;
  format: keyof typeof FORMATS;
  json?: boolean;
  out?: string;
}

export function define(command: Command): void {
  command
    .option('--week <week>', 'an ISO week such as 2026-W50 (default: the last complete one)')
    .addOption(new Option('--format <format>', 'what to write').choices(Object.keys(FORMATS)).default('md'))
    .option('--json', 'the same as --format json')
    .option('--out <file>', 'write to this file, not to standard output');
  addFilterOptions(command).action(run);
}

async function run(options: Options): Promise<void> {
  const { week, out } = options;
  const config = await loadConfig(options);
  const request = { week, filter: filterOf(options), now: Date.now() };
  const report = await withStore(options, (store) => buildReport(store, config, request));
  const text = FORMATS[options.json ? 'json' : options.format](report);
  if (out === undefined) {
    process.stdout.write(text);
    return;
  }
  await writeFile(out, text).catch((error: unknown) => {
    throw new UserError(`cannot write ${out}: ${fileFault(error)}`);
  });
  process.stderr.write(`Wrote the report for ${report.week.id} to ${out}\n`);
}
