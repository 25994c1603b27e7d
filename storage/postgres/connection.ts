import pg from 'pg';
import { Failure, messageOf, systemCode } from '../../model/failure.ts';
import { noDatabase } from '../outages.ts';
import type { Query } from './requirements.ts';
import { waysToConnect } from './tls.ts';

interface PoolOptions {
  /** A pool makes its connections with this class, which knows the address and how to use TLS. */
  Client: typeof pg.Client;
  connectionTimeoutMillis: number;
}

/** Gives the options that every pool uses, so that the catalog and the job queue connect alike. */
export async function poolOptions(url: string, patienceMs: number): Promise<PoolOptions> {
  const ways = waysToConnect(url);
  let current = await firstThatWorks(ways, patienceMs);
  class Client extends pg.Client {
    constructor(options?: string | pg.ClientConfig) {
      const way = current;
      super({ ...(options as pg.ClientConfig), ...way });
      // A server may start or stop taking TLS while this one runs. The next connection then goes the other way.
      const onFault = (error: unknown): void => {
        if (systemCode(error) === '28000' || offersNoTls(error))
          current = ways.find((other) => other !== way) ?? way;
      };
      this.connection.on('error', onFault).on('errorMessage', onFault);
    }
  }
  return { Client, connectionTimeoutMillis: patienceMs };
}

/** Puts a few questions on a connection of their own. */
export async function inspecting<Result>(
  { Client, connectionTimeoutMillis }: PoolOptions,
  inspect: (query: Query) => Promise<Result>,
): Promise<Result> {
  const client = new Client({ connectionTimeoutMillis, query_timeout: connectionTimeoutMillis });
  try {
    await client.on('error', () => {}).connect();
    return await inspect(async (text) => (await client.query(text)).rows);
  } catch (error) {
    throw error instanceof Failure ? error : noDatabase(error);
  } finally {
    void client.end();
  }
}

async function firstThatWorks(ways: pg.ClientConfig[], patienceMs: number): Promise<pg.ClientConfig> {
  const faults = new Set<string>();
  for (const way of ways) {
    const client = new pg.Client({ ...way, connectionTimeoutMillis: patienceMs }).on('error', () => {});
    try {
      await client.connect();
      return way;
    } catch (error) {
      // Where TLS is optional, the server's lack of it is not reported as the cause.
      if (ways.length === 1 || !offersNoTls(error)) faults.add(messageOf(error) || String(systemCode(error)));
      // A server that does not answer is not tried again with other TLS settings.
      if (/timeout/.test(messageOf(error))) break;
    } finally {
      void client.end();
    }
  }
  throw noDatabase(new Error([...faults].join('; ')));
}

/** The driver gives this error no code. */
function offersNoTls(error: unknown): boolean {
  return messageOf(error).includes('does not support SSL');
}
