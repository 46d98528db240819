import { existsSync } from 'node:fs';
import Database from 'better-sqlite3';
import { openStore } from '../../store/open.js';
import { SqlStore } from '../../store/sql-store.js';
import { SqliteEngine } from '../../store/sqlite/engine.js';
import { explained, isBusy } from '../../store/sqlite/fault.js';
import { openFile } from '../../store/sqlite/file.js';
import type { Store } from '../../store/store.js';

const LOCK_WAIT_MS = 100;

/** Opening waits long for a lock that keeps out even readers, so that is looked for first. */
function refuseIfLocked(path: string): void {
  let reader: Database.Database | undefined;
  try {
    reader = new Database(path, { readonly: true, timeout: LOCK_WAIT_MS });
    reader.pragma('user_version');
  } catch (error) {
    if (isBusy(error)) throw explained(error, path);
  } finally {
    reader?.close();
  }
}

/** A store that soon gives up on a lock: a thread that waits inside SQLite cannot be ended, and nor can its process. */
export async function openImpatiently(location: string): Promise<Store> {
  if (location.includes('://')) return openStore(location);
  if (existsSync(location)) refuseIfLocked(location);
  const db = await openFile(location);
  db.pragma(`busy_timeout = ${LOCK_WAIT_MS}`);
  return new SqlStore(new SqliteEngine(db));
}
