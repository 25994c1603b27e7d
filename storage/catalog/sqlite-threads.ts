/**
 * SQLite for a server, which must not wait for it. Writes go to one thread and long reads to another. Look-ups
 * stay on the event loop, since they take less time than a trip to a thread, and no write ever holds them up.
 */
import { once } from 'node:events';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  SelectQueryNode,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  sql,
} from 'kysely';
import { messageOf } from '../../model/failure.ts';
import { semaphore } from '../../model/semaphore.ts';
import type { SqliteConnection, StatementResult } from './sqlite-connection.ts';
import type { SqliteAnswer, SqliteQuestion } from './sqlite-worker.ts';

const LONG_MARK = '/* may be long */';

/** For `modifyEnd`: marks a query that may read many rows. To PostgreSQL it is a mere comment. */
export const MAY_BE_LONG = sql.raw(LONG_MARK);

/** A connection in a thread, which starts when it is first needed. */
class SqliteThread {
  readonly #path: string;
  readonly #inTurn = semaphore(1);
  #worker: Worker | undefined;
  #isClosed = false;

  constructor(path: string) {
    this.#path = path;
  }

  run({ sql: text, parameters }: CompiledQuery): Promise<StatementResult> {
    return this.#inTurn(async () => {
      const { hasMore, ...result } = await this.#ask({ text, parameters });
      for (let more = hasMore; more; ) {
        const next = await this.#ask('more');
        result.rows.push(...next.rows);
        more = next.hasMore;
      }
      return result;
    });
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      this.#isClosed = true;
      if (!this.#worker) return;
      this.#worker.ref();
      this.#worker.postMessage('close' satisfies SqliteQuestion);
      await once(this.#worker, 'exit');
    });
  }

  async #ask(question: SqliteQuestion): Promise<StatementResult & { hasMore: boolean }> {
    if (this.#isClosed) throw new Error('The catalog has been closed');
    const script = new URL(`./sqlite-worker${extname(import.meta.url)}`, import.meta.url);
    this.#worker ??= new Worker(script, { workerData: this.#path, execArgv: [] }).once('error', () => {
      this.#worker = undefined;
    });
    const worker = this.#worker;
    // An idle thread must not keep alive a program whose server has failed to start.
    worker.ref();
    worker.postMessage(question);
    const [answer] = (await once(worker, 'message')) as [SqliteAnswer];
    worker.unref();
    if ('rows' in answer) return answer;
    throw Object.assign(new Error(answer.message), { name: 'SqliteError', code: answer.code });
  }
}

/** What one query, or one transaction, is given. */
class Session implements DatabaseConnection {
  readonly #driver: ThreadedDriver;
  /** While a transaction has the writer to itself, this gives it back. */
  endTransaction: (() => void) | undefined;

  constructor(driver: ThreadedDriver) {
    this.#driver = driver;
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return (await this.#run(query)) as QueryResult<Row>;
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield this.executeQuery<Row>(query);
  }

  #run(query: CompiledQuery): StatementResult | Promise<StatementResult> {
    const { writer, reader, local, writing } = this.#driver;
    if (this.endTransaction) return writer.run(query);
    if (!SelectQueryNode.is(query.query)) return writing(() => writer.run(query));
    return query.sql.endsWith(LONG_MARK) ? reader.run(query) : local.run(query.sql, query.parameters);
  }
}

class ThreadedDriver implements Driver {
  readonly local: SqliteConnection;
  readonly writer: SqliteThread;
  readonly reader: SqliteThread;
  readonly writing = semaphore(1);

  constructor(path: string, local: SqliteConnection) {
    this.local = local;
    [this.writer, this.reader] = [new SqliteThread(path), new SqliteThread(path)];
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Session> {
    return new Session(this);
  }

  async beginTransaction(session: Session): Promise<void> {
    session.endTransaction = await new Promise((begin) =>
      this.writing(() => new Promise<void>((end) => begin(end))),
    );
    await session.executeQuery(CompiledQuery.raw('begin immediate'));
  }

  async commitTransaction(session: Session): Promise<void> {
    await session.executeQuery(CompiledQuery.raw('commit'));
  }

  async rollbackTransaction(session: Session): Promise<void> {
    // When the disk is full, SQLite rolls back by itself. Its complaint about a second time must not hide that cause.
    await session.executeQuery(CompiledQuery.raw('rollback')).catch((error: unknown) => {
      if (!messageOf(error).includes('no transaction is active')) throw error;
    });
  }

  async releaseConnection(session: Session): Promise<void> {
    session.endTransaction?.();
  }

  async destroy(): Promise<void> {
    await Promise.all([this.writing(() => this.writer.close()), this.reader.close()]);
    this.local.close();
  }
}

class ConcurrentAdapter extends SqliteAdapter {
  override get supportsMultipleConnections(): boolean {
    return true;
  }
}

/** `local` is a connection to the file at `path`, for the look-ups. */
export function threadedDialect(path: string, local: SqliteConnection): Dialect {
  return {
    createDriver: () => new ThreadedDriver(path, local),
    createAdapter: () => new ConcurrentAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (catalog) => new SqliteIntrospector(catalog),
  };
}
