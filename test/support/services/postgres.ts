import { execFileSync } from 'node:child_process';
import { chownSync, globSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { daemon, freePort, untilItAnswers } from './daemon.ts';

/** Debian keeps the server's programs off the PATH. */
export const postgresProgram = (name) => globSync(`/usr/lib/postgresql/*/bin/${name}`).sort().at(-1) ?? name;

export async function ask(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(statement).finally(() => client.end())).rows;
}

/** `files` go into its data folder, where `postgresql.auto.conf` and `pg_hba.conf` configure it. */
export async function startPostgres(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'anchorage-postgres-'));
  const [port, password] = [await freePort(), crypto.randomUUID()];
  // PostgreSQL refuses to run as root.
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const as = { cwd: folder, ...(process.getuid() === 0 && { uid: id('-u'), gid: id('-g') }) };
  if (as.uid) chownSync(folder, as.uid, as.gid);
  writeFileSync(join(folder, 'password'), password);
  const making = '-D data -U anchorage --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync';
  execFileSync(postgresProgram('initdb'), making.split(' '), as);
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(folder, 'data', name), text, { mode: 0o600 });
    if (as.uid) chownSync(join(folder, 'data', name), as.uid, as.gid);
  }
  // No test cuts the power, so `-F` spares it the waits for the disk.
  // Autovacuum would start a process every minute for each database that an earlier test has made.
  const serving = `-D data -h 127.0.0.1 -p ${port} -k ${folder} -N 300 -F --autovacuum=off`;
  const stop = daemon(postgresProgram('postgres'), serving.split(' '), as, 'SIGQUIT');
  const url = `postgres://anchorage:${password}@127.0.0.1:${port}`;
  await untilItAnswers('PostgreSQL', () => ask(`${url}/postgres`, 'select'));
  return {
    url,
    socketFolder: folder,
    async stop() {
      await stop();
      rmSync(folder, { recursive: true, maxRetries: 5 });
    },
  };
}
