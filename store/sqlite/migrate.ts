import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Database } from 'better-sqlite3';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { UserError } from '../../record/user-error.js';

/** "CHFD", in the header field that SQLite keeps for telling applications' files apart. */
const APPLICATION_ID = 0x43484644;

// This module lies one folder deeper once it is compiled into dist/.
const besideSource = fileURLToPath(new URL('../../migrations/sqlite', import.meta.url));
const besideDist = fileURLToPath(new URL('../../../migrations/sqlite', import.meta.url));
const MIGRATIONS = readMigrationFiles({ migrationsFolder: existsSync(besideSource) ? besideSource : besideDist });

/** How many migrations the file has had. Only reads, and refuses a file that this release must not write to. */
export function schemaVersion(db: Database): number {
  // One statement, so that all three are from the same moment while another process sets the file up.
  const [application, version, objects] = db
    .prepare(
      `select application_id, user_version, (select count(*) from sqlite_schema)
       from pragma_application_id, pragma_user_version`,
    )
    .raw()
    .get() as [number, number, number];
  const blank = application === 0 && version === 0 && objects === 0;
  if (application !== APPLICATION_ID && !blank) {
    throw new UserError(
      `${db.name} is not a chainfold database (it is another program's SQLite file), and was left untouched`,
    );
  }
  if (version > MIGRATIONS.length) {
    throw new UserError(
      `${db.name} is from a newer release of chainfold (schema ${version}; this release knows up to ` +
        `${MIGRATIONS.length}), and was left untouched: upgrade chainfold, or name another file with --db`,
    );
  }
  return version;
}

/**
 * Applies drizzle-kit's migrations. Drizzle's own migrator decides what to apply before it takes the write lock,
 * so of two processes that start together one would fail.
 */
export function migrate(db: Database): void {
  if (schemaVersion(db) === MIGRATIONS.length) return;
  db.transaction(() => {
    for (const migration of MIGRATIONS.slice(schemaVersion(db))) {
      for (const statement of migration.sql) db.exec(statement);
    }
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${MIGRATIONS.length}`);
  }).immediate();
}
