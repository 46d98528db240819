import type { Command } from 'commander';
import type { Locations } from '../../config/locations.js';
import { diagnose } from '../doctor/diagnose.js';
import { diagnosisPage } from '../doctor/page.js';

export function define(command: Command): void {
  command
    .option('--file <config>', "one client config, JSON or TOML (default: every known client's)")
    .option('--json', 'print the checks as JSON')
    .action(async (options: Locations & { file?: string; json?: boolean }) => {
      const diagnosis = await diagnose(options);
      process.stdout.write(options.json ? `${JSON.stringify(diagnosis, null, 2)}\n` : diagnosisPage(diagnosis));
      if (!diagnosis.ok) process.exitCode = 1;
    });
}
