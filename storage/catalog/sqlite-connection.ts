import Database from 'better-sqlite3';
import { LRUCache } from 'lru-cache';

/** How long a statement waits for another connection's lock. */
export const LOCK_WAIT_MS = 5000;

export interface StatementResult {
  rows: unknown[];
  numAffectedRows?: bigint;
}

/** One connection to a catalog's file. Everything that it does holds up its thread. */
export class SqliteConnection {
  readonly #database: Database.Database;
  /** Preparing a look-up costs more than running it. */
  readonly #statements = new LRUCache<string, Database.Statement>({
    max: 100,
    // SQLite prepares a statement anew whenever a value that it might plan by is bound. A plus hides the value.
    memoMethod: (text) => this.#database.prepare(text.replaceAll(' = ?', ' = +?')),
  });

  constructor(path: string) {
    this.#database = new Database(path, { timeout: LOCK_WAIT_MS });
    this.#database.pragma('journal_mode = WAL');
    this.#database.pragma('synchronous = FULL');
    this.#database.pragma('foreign_keys = ON');
    // Without this, what a purge deletes would stay in the file's free pages.
    this.#database.pragma('secure_delete = ON');
  }

  prepare(text: string): Database.Statement {
    return text.length < 1000 ? this.#statements.memo(text) : this.#database.prepare(text);
  }

  run(text: string, parameters: readonly unknown[] = []): StatementResult {
    const statement = this.prepare(text);
    return statement.reader
      ? { rows: statement.all(parameters) }
      : { rows: [], numAffectedRows: BigInt(statement.run(parameters).changes) };
  }

  close(): void {
    this.#database.close();
  }
}
