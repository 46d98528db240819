import { readFileSync } from 'node:fs';
import { parse } from 'node:path';
import type { Command } from 'commander';
import { audit } from '../../analyzer/audit/audit.js';
import { loadConfig } from '../../config/load.js';
import type { Locations } from '../../config/locations.js';
import { auditStore } from '../../dashboard/audit-store.js';
import { loadTokenCounter } from '../../record/tokens.js';
import { addFilterOptions, type FilterOptions, filterOf } from '../filter-options.js';
import { withStore } from '../with-store.js';

export function define(command: Command): void {
  addFilterOptions(command)
    .argument('[file...]', 'saved tools/list results, one server each')
    .option('--json', 'print every finding as JSON')
    .action(async (files: string[], options: Locations & FilterOptions) => {
      const config = await loadConfig(options);
      const toolLists = files.map((file) => ({
        server: parse(file).name,
        tools: JSON.parse(readFileSync(file, 'utf8')).tools,
      }));
      const result =
        files.length > 0
          ? audit({ toolLists, countTokens: (await loadTokenCounter()).text }, config)
          : await withStore(options, (store) => auditStore(store, filterOf(options), config));
      process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
    });
}
