import { existsSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';

/** The flags that every command takes. */
export interface Locations {
  db?: string;
  config?: string;
}

export function dataFolder(): string {
  return envPaths('chainfold', { suffix: '' }).data;
}

/** One file for each user by default, so that every wrapper and the dashboard meet without set-up. */
export function databaseLocation(flags: Locations): string {
  return flags.db || process.env.CHAINFOLD_DB || join(dataFolder(), 'chainfold.db');
}

/** The file named, or else the user's own if there is one. Never the working folder's: clients choose that at random. */
export function configLocation(flags: Locations): string | undefined {
  const named = flags.config || process.env.CHAINFOLD_CONFIG;
  if (named) return named;
  const folder = envPaths('chainfold', { suffix: '' }).config;
  return ['config.json', 'config.yaml'].map((name) => join(folder, name)).find((path) => existsSync(path));
}
