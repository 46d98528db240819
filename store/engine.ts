import type { SQL } from 'drizzle-orm';

export type Value = string | number | null;
export type Row = Value[];

/** What differs between database systems. The queries, and the store built on them, are written once above this. */
export interface Engine {
  /**
   * Each row's values in the order selected. `leading` fills the query's placeholders, which precede its other
   * parameters. Stops after the row that takes the rows' text past `maxCharacters`.
   */
  read(query: SQL, leading?: Row, maxCharacters?: number): Promise<Row[]>;
  /**
   * Runs the statement once for each row, whose values fill its placeholders in order, all in one transaction.
   * Gives the number of rows changed.
   */
  write(statement: SQL, rows: readonly Row[]): Promise<number>;
  /** As `write`, for what can be worked out again: does nothing if the database is busy or cannot be written. */
  writeIfFree(statement: SQL, rows: readonly Row[]): Promise<void>;
  /** Runs the statements in one transaction, and gives the number of rows that each changed. */
  writeTogether(statements: readonly SQL[]): Promise<number[]>;
  /** The room that the stored rows take. It must fall as soon as rows are deleted. */
  usedBytes(): Promise<number>;
  /** Gives a bounded part of the free room back to the disk. True if there is more to give. */
  shrink(): Promise<boolean>;
  /** Discards logged copies of deleted rows, without waiting. False if another process is in the way. */
  emptyLog(): Promise<boolean>;
  close(): Promise<void>;
}
