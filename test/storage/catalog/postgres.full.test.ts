import { join } from 'node:path';
import { sql } from 'kysely';
import { afterAll, afterEach, expect, inject, test, vi } from 'vitest';
import { openPostgres } from '../../../storage/catalog/postgres.ts';
import { JobBoard } from '../../../storage/jobs/board.ts';
import { authority, CA } from '../../support/certificates.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage, run } from '../../support/programs.ts';
import { ask, postgresProgram, startPostgres } from '../../support/services/postgres.ts';

const PATIENCE_MS = 60_000;
const IS_ENCRYPTED = 'select ssl from pg_stat_ssl where pid = pg_backend_pid()';
const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

const pki = authority();
const [root] = [pki.issue('root', CA), pki.issue('other', CA), pki.issue('anchorage', { by: 'root' })];
const identity = pki.issue('server', { by: 'root', extensions: 'subjectAltName=DNS:localhost' });
const path = (name) => join(pki.path, name);
const secure = await startPostgres({
  'server.crt': identity.certificates,
  'server.key': identity.key,
  'root.crt': root.certificates,
  'postgresql.auto.conf': "ssl = on\nssl_ca_file = 'root.crt'\nfsync = off",
  'pg_hba.conf': [
    'hostnossl tls_only all all reject',
    'hostssl plain_only all all reject',
    'hostssl by_certificate all all cert',
    'host by_certificate all all reject',
    'host all all all scram-sha-256',
    'local all all scram-sha-256',
  ].join('\n'),
});
afterAll(() => secure.stop());
afterEach(() => void [vi.unstubAllEnvs(), vi.restoreAllMocks()]);
for (const name of ['either', 'tls_only', 'plain_only', 'by_certificate', 'queue'])
  await ask(`${secure.url}/postgres`, `create database ${name}`);
const named = secure.url.replace('127.0.0.1', 'localhost');
const plain = inject('services').postgres;
const withoutTls = await newDatabase();

async function newDatabase(options = '') {
  const name = `t${crypto.randomUUID().replaceAll('-', '')}`;
  await ask(`${plain}/postgres`, `create database ${name} ${options}`);
  return `${plain}/${name}`;
}

async function ours(url, variables = {}) {
  for (const [name, value] of Object.entries({ HOME: pki.path, ...variables })) vi.stubEnv(name, value);
  const catalog = await openPostgres(url, PATIENCE_MS).catch(() => undefined);
  if (!catalog) return 'refused';
  const { rows } = await sql
    .raw(IS_ENCRYPTED)
    .execute(catalog)
    .finally(() => catalog.destroy());
  return rows[0].ssl ? 'encrypted' : 'plain';
}

async function psql(url, variables = {}) {
  const { stdout } = await run(postgresProgram('psql'), ['-XAtw', '-c', IS_ENCRYPTED, url], pki.path, {
    HOME: pki.path,
    ...variables,
  });
  return { t: 'encrypted', f: 'plain' }[stdout.trim()] ?? 'refused';
}

const rooted = (name) => `sslrootcert=${encodeURIComponent(path(name))}`;
const [P, E, R] = ['plain', 'encrypted', 'refused'];

test.each([
  ['an unknown CA', `${named}/either`, '', [P, P, E, E, R, R]],
  ['the right CA', `${named}/either`, rooted('root.pem'), [P, P, E, E, E, E]],
  ['the wrong CA', `${named}/either`, rooted('other.pem'), [P, P, P, R, R, R]],
  ['the wrong name', `${secure.url}/either`, rooted('root.pem'), [P, P, E, E, E, R]],
  ['a server that wants TLS', `${named}/tls_only`, '', [R, E, E, E, R, R]],
  ['a server that forbids TLS', `${named}/plain_only`, '', [P, P, P, R, R, R]],
  ['a server without TLS', withoutTls, '', [P, P, P, R, R, R]],
  ['a socket', `${named}/either`, `host=${secure.socketFolder}`, [P, P, P, P, P, P]],
  [
    'a client certificate',
    `${named}/by_certificate`,
    `${rooted('root.pem')}&sslcert=${encodeURIComponent(path('anchorage.pem'))}&sslkey=${encodeURIComponent(path('anchorage.key'))}`,
    [R, E, E, E, E, E],
  ],
])('each sslmode does what it does in psql: %s', async (_, address, more, expected) => {
  const seen = { psql: [], ours: [] };
  for (const mode of MODES) {
    const url = `${address}?sslmode=${mode}${more && `&${more}`}`;
    seen.psql.push(await psql(url));
    seen.ours.push(await ours(url));
  }
  expect(seen).toEqual({ psql: expected, ours: expected });
});

const homeWith = (name) => folderWith({ '.postgresql/root.crt': pki.text(name) }).path;
test.each([
  ['no mode', '', {}, E],
  ['PGSSLMODE', '', { PGSSLMODE: 'disable' }, P],
  ['the URL before the variable', '?sslmode=require', { PGSSLMODE: 'disable' }, E],
  ['PGSSLROOTCERT', '', { PGSSLMODE: 'verify-full', PGSSLROOTCERT: path('root.pem') }, E],
  ['a wrong PGSSLROOTCERT', '?sslmode=require', { PGSSLROOTCERT: path('other.pem') }, R],
  ['the usual root.crt', '?sslmode=verify-full', { HOME: homeWith('root.pem') }, E],
  ['a wrong usual root.crt', '?sslmode=require', { HOME: homeWith('other.pem') }, R],
  ['a misspelt mode', '?sslmode=required', {}, R],
])('psql agrees about %s', async (_, query, variables, expected) => {
  const url = `${named}/either${query}`;
  expect([await psql(url, variables), await ours(url, variables)]).toEqual([expected, expected]);
});

test.each([
  ['ssl=true', R],
  [rooted('other.pem'), R],
  [rooted('root.pem'), E],
  [`sslmode=require&${rooted('absent.pem')}`, R],
  ['sslmode=require&channel_binding=require', R],
  ['sslmode=require&sslrootcert=system', R],
  ['sslmode=no-verify', E],
])('a URL with %s is %s, and never less safe than it looks', async (query, expected) => {
  expect(await ours(`${named}/either?${query}`)).toBe(expected);
});

test.each([
  ['sslmode=verify-full', 'NODE_EXTRA_CA_CERTS'],
  ['sslrootcert=system', 'SSL_CERT_FILE'],
])('%s trusts the CAs of %s', async (query, variable) => {
  const name = `by_${variable.toLowerCase()}`;
  await ask(`${secure.url}/postgres`, `create database ${name}`);
  const { path: folder } = folderWith();
  const add = (variables) =>
    anchorage(folder, ['user', 'add', 'ann', '--database', `${named}/${name}?${query}`], {
      HOME: folder,
      ...variables,
    });
  expect((await add({})).stderr).toMatch(/database cannot be used .*certificate/);
  expect(await add({ [variable]: path('root.pem') })).toMatchObject({ code: 0 });
});

const queueAt = (url) => JobBoard.open(url, PATIENCE_MS, () => {});

test('the job queue reads sslmode as the catalog does', async () => {
  vi.stubEnv('HOME', pki.path);
  const queue = await queueAt(`${named}/queue?sslmode=require`);
  const seen = await ask(
    `${secure.url}/postgres`,
    "select distinct ssl from pg_stat_ssl join pg_stat_activity using (pid) where application_name like 'pgboss%'",
  );
  await queue.close();
  expect(seen).toEqual([{ ssl: true }]);
  await expect(queueAt(`${named}/queue?sslmode=require&${rooted('other.pem')}`)).rejects.toMatchObject({
    cause: { message: expect.stringContaining('certificate') },
  });
});

test('without a mode, a server that stops taking TLS is reached again', async () => {
  vi.stubEnv('HOME', pki.path);
  const catalog = await openPostgres(`${named}/either`, PATIENCE_MS);
  const admin = (statement) => ask(`${secure.url}/postgres`, statement);
  const isEncrypted = async () => {
    await admin("select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = 'either'");
    return (await sql.raw(IS_ENCRYPTED).execute(catalog)).rows[0].ssl;
  };
  const takeTls = (ssl) =>
    admin(`alter system set ssl = ${ssl}`).then(() => admin('select pg_reload_conf()'));
  try {
    await takeTls(false);
    await expect.poll(isEncrypted, { timeout: 60_000 }).toBe(false);
  } finally {
    await takeTls(true);
    await catalog.destroy();
  }
});

async function guest() {
  const [owner, user] = [await newDatabase(), `u${crypto.randomUUID().slice(0, 8)}`];
  await ask(owner, `create user ${user} password 'secret'; revoke create on schema public from public`);
  return { owner, user, url: owner.replace(/\/\/.*@/, `//${user}:secret@`) };
}

test('each missing privilege is named, with a statement that mends it', async () => {
  const { owner, user, url } = await guest();
  const openCatalog = async () => (await openPostgres(url, PATIENCE_MS)).destroy();
  const openQueue = async () => (await queueAt(url)).close();
  const mend = async (open, privilege) => {
    const statement = `GRANT ${privilege} TO ${user};`;
    await expect(open()).rejects.toThrow(statement);
    await ask(owner, statement);
    await open();
  };
  await mend(openCatalog, 'USAGE, CREATE ON SCHEMA public');
  await mend(openQueue, `CREATE ON DATABASE ${new URL(url).pathname.slice(1)}`);
  await ask(owner, `revoke update on users from ${user}; revoke create on schema public from ${user}`);
  await mend(openCatalog, 'SELECT, INSERT, UPDATE, DELETE ON users');
});

test('a schema made for the queue spares the privilege on the database', async () => {
  const { owner, user, url } = await guest();
  await ask(owner, `create schema pgboss authorization ${user}`);
  await (await queueAt(url)).close();
  expect(await ask(url, 'select count(*)::int from pgboss.version')).toEqual([{ count: 1 }]);
});

test('serve stops with the privilege that the queue lacks', async () => {
  const { owner, user, url } = await guest();
  await ask(owner, `grant create on schema public to ${user}`);
  const { code, stderr } = await anchorage(folderWith().path, ['serve', '--port', '0', '--database', url]);
  expect([code > 0, stderr]).toEqual([true, expect.stringContaining('GRANT CREATE ON DATABASE')]);
});

test.each(['LATIN1', 'SQL_ASCII'])(
  'a database in %s is refused, or named if it is in use',
  async (encoding) => {
    const url = await newDatabase(`encoding '${encoding}' template template0`);
    await expect(openPostgres(url, PATIENCE_MS)).rejects.toThrow(`has the encoding ${encoding}`);
    await ask(
      url,
      'create table kysely_migration (name varchar(255) primary key, timestamp varchar(255) not null)',
    );
    const warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
    await (await openPostgres(url, PATIENCE_MS)).destroy();
    expect(warn).toHaveBeenCalledWith(expect.stringContaining(`has the encoding ${encoding}`));
  },
);
