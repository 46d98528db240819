import type { Command } from 'commander';
import { addRewriteOptions, printOutcome, type RewriteOptions } from '../clients/command.js';
import { uninstaller } from '../clients/plan.js';
import { rewrite } from '../clients/rewrite.js';
import { survey } from '../clients/survey.js';

export function define(command: Command): void {
  addRewriteOptions(command).action((options: RewriteOptions) => {
    const outcomes = survey(options.file).map((file) =>
      rewrite(file, { planner: uninstaller, dryRun: !!options.dryRun }),
    );
    printOutcome(outcomes, [], options);
  });
}
