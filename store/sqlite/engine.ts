import type { Database, Statement } from 'better-sqlite3';
import type { SQL } from 'drizzle-orm';
import { SQLiteSyncDialect } from 'drizzle-orm/sqlite-core';
import { UserError } from '../../record/user-error.js';
import type { Engine, Row } from '../engine.js';
import { explained } from './fault.js';
import { LOCK_WAIT_MS } from './file.js';

interface Compiled {
  prepared: Statement<[unknown[]], Row>;
  params: unknown[];
}

/** Drizzle writes each statement's text; rows go to and from the driver as plain arrays, with no mapping per row. */
export class SqliteEngine implements Engine {
  private readonly dialect = new SQLiteSyncDialect();
  private readonly compiled = new WeakMap<SQL, Compiled>();

  constructor(private readonly db: Database) {}

  async read(query: SQL, leading: Row = [], maxCharacters = Number.POSITIVE_INFINITY): Promise<Row[]> {
    const rows: Row[] = [];
    let characters = 0;
    try {
      const { prepared, params } = this.compile(query);
      for (const row of prepared.raw().iterate([...leading, ...params.slice(leading.length)])) {
        rows.push(row);
        for (const value of row) if (typeof value === 'string') characters += value.length;
        if (characters > maxCharacters) break;
      }
    } catch (error) {
      throw explained(error, this.db.name);
    }
    return rows;
  }

  async write(statement: SQL, rows: readonly Row[]): Promise<number> {
    return this.transact(statement, rows);
  }

  async writeIfFree(statement: SQL, rows: readonly Row[]): Promise<void> {
    this.db.pragma('busy_timeout = 0');
    try {
      this.transact(statement, rows);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    } finally {
      this.db.pragma(`busy_timeout = ${LOCK_WAIT_MS}`);
    }
  }

  async close(): Promise<void> {
    this.db.close();
  }

  private compile(query: SQL): Compiled {
    let compiled = this.compiled.get(query);
    if (!compiled) {
      const { sql, params } = this.dialect.sqlToQuery(query);
      compiled = { prepared: this.db.prepare(sql), params };
      this.compiled.set(query, compiled);
    }
    return compiled;
  }

  private transact(statement: SQL, rows: readonly Row[]): number {
    try {
      const { prepared } = this.compile(statement);
      return this.db.transaction(() => rows.reduce((sum, row) => sum + prepared.run(row).changes, 0)).immediate();
    } catch (error) {
      throw explained(error, this.db.name);
    }
  }
}
