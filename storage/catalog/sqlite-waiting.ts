/**
 * SQLite for a command. SQLite's own wait for a lock would hold up the event loop, and a server in the same process
 * needs that loop to end the transaction which has the lock. So the waiting is done here.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { type DatabaseConnection, type Dialect, RawNode, SqliteDialect, SqliteDriver } from 'kysely';
import { systemCode } from '../../model/failure.ts';
import { LOCK_WAIT_MS, type SqliteConnection } from './sqlite-connection.ts';

const PAUSE_MS = 5;

/** Runs a statement again for as long as another connection has the lock, up to a limit. */
export async function whenUnlocked<Result>(statement: () => Result | Promise<Result>): Promise<Result> {
  for (const until = Date.now() + LOCK_WAIT_MS; ; await sleep(PAUSE_MS)) {
    try {
      return await statement();
    } catch (error) {
      if (!/^SQLITE_BUSY(_RECOVERY)?$/.test(String(systemCode(error))) || Date.now() > until) throw error;
    }
  }
}

class WaitingDriver extends SqliteDriver {
  override async acquireConnection(): Promise<DatabaseConnection> {
    const connection = await super.acquireConnection();
    return {
      // A raw statement may be there to find out whether the lock is free.
      executeQuery: (query) =>
        RawNode.is(query.query)
          ? connection.executeQuery(query)
          : whenUnlocked(() => connection.executeQuery(query)),
      streamQuery: (query, rows) => connection.streamQuery(query, rows),
    };
  }
}

/** The connection must have been told not to wait by itself. */
export function waitingDialect(database: SqliteConnection): Dialect {
  return Object.assign(new SqliteDialect({ database }), {
    createDriver: () => new WaitingDriver({ database }),
  });
}
