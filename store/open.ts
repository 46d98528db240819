import { UserError } from '../record/user-error.js';
import { SqlStore } from './sql-store.js';
import { SqliteEngine } from './sqlite/engine.js';
import { openFile } from './sqlite/file.js';
import type { Store } from './store.js';

/** Opens the database, creating or upgrading it as needed. */
export async function openStore(location: string): Promise<Store> {
  // Only the scheme is repeated: the rest of a URL may hold a password.
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(location)?.[1];
  if (scheme) throw new UserError(`the database must be the path of a SQLite file, not a ${scheme}:// URL`);
  return new SqlStore(new SqliteEngine(await openFile(location)));
}
