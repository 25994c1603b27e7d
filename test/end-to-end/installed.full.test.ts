/** The product outside its checkout. Packages come from npm's cache, which `npm ci` has filled. */
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { launchChromium } from '../../scripts/bench/browser.ts';
import { folderWith, workpiece } from '../support/folder.ts';
import { clientOf } from '../support/hosting.ts';
import { embeddedPlaces, sharedPlaces } from '../support/places.ts';
import { git, run } from '../support/programs.ts';
import { freePort } from '../support/services/daemon.ts';
import { serving } from '../support/serving.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (name) => readFileSync(join(ROOT, name), 'utf8');
/** With the host's own Node, and none of the checkout's tools. */
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const SLOW = { timeout: 600_000 };

async function shell(cwd, line, ...args) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache|userconfig)$)|NODE_ENV|VITEST)/.test(name),
  );
  const { code, stdout, stderr } = await run('sh', ['-c', line, ...args], cwd, {
    ...Object.fromEntries(own),
    PATH,
    npm_config_offline: 'true',
  });
  expect(code, stderr).toBe(0);
  return stdout.trim();
}

/** What a clone would have, were the work tree committed. */
async function checkout() {
  const { path } = folderWith();
  for (const name of (
    await git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  ).stdout.split('\0'))
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(path, name));
  return path;
}

/** The lock file makes npm choose the versions that its cache has. */
async function install(specifier) {
  const { path } = folderWith({
    'package.json': JSON.stringify({ allowScripts: JSON.parse(read('package.json')).allowScripts }),
    'package-lock.json': read('package-lock.json'),
  });
  await shell(path, 'npm install "$0"', specifier);
  expect(existsSync(join(path, 'node_modules/typescript'))).toBe(false);
  return {
    program: [join(path, 'node_modules/.bin/anchorage')],
    cwd: path,
    env: { PATH },
    flags: ['--demo'],
  };
}

async function doMainJob({ url, admin }) {
  const { api, repository } = clientOf(url, { admin });
  const { at } = await repository('admin/parts', { 'piece.stp': workpiece() });
  const link = {
    workplan: '/admin/demo/at/main/machining/workplan.stp',
    workpiece: at('piece.stp'),
    as: 'as-is',
    repo: 'admin/parts',
    path: 'link.stp',
  };
  expect((await api(admin, 'links', link)).status).toBe(201);
  expect((await api(admin, `resolve?uri=${at('link.stp')}%23exec`)).body.type).toBe('MACHINING_WORKPLAN');
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const mesh = page.waitForResponse(/meshes/, { timeout: 60_000 });
  await page.goto(`${url}/admin/demo/at/main/assembly/ISO-10303.p21`);
  expect((await mesh).status()).toBe(200);
  await page.locator('canvas').waitFor();
}

// To install from git, npm packs the package and installs that archive.
test('from a git URL', SLOW, async () => {
  const source = await checkout();
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Release']]) await git(source, ...args);
  await doMainJob(await serving(await embeddedPlaces(), await install(`git+${pathToFileURL(source)}`)));
});

test("from the Dockerfile's steps with the compose file's settings", SLOW, async () => {
  const [app, dockerfile] = [await checkout(), read('Dockerfile')];
  const [installing, pruning] = /^RUN (npm .*)/m.exec(dockerfile)[1].split(' && ');
  await shell(app, installing);
  await shell(app, pruning);
  const image = folderWith().path;
  for (const [, name] of dockerfile.matchAll(/^COPY --from=build \/app\/(\S+)/gm))
    await shell(app, 'mv "$0" "$1"', name, image);
  const [{ data, database, s3 }, PORT] = [await sharedPlaces(), String(await freePort())];
  const postgres = new URL(database);
  const given = {
    POSTGRES_PASSWORD: postgres.password,
    S3_ACCESS_KEY: s3.accessKey,
    S3_SECRET_KEY: s3.secretKey,
    PUBLIC_URL: `http://127.0.0.1:${PORT}`,
  };
  const settings = Object.entries(parse(read('docker-compose.yml')).services.anchorage.environment).map(
    ([name, value]) => [
      name,
      value
        .replace(/\$\{(\w+):[-?].*\}/, (_, variable) => given[variable] ?? '')
        .replace('@postgres/anchorage', `@${postgres.host}${postgres.pathname}`)
        .replace('http://minio:9000/anchorage', s3.url),
    ],
  );
  const program = [join(image, /ln -s \/app\/(\S+)/.exec(dockerfile)[1])];
  const server = await serving(
    { data },
    { program, env: { ...Object.fromEntries(settings), PORT }, flags: ['--demo'] },
  );
  await doMainJob(server);
  expect(JSON.parse(readFileSync(join(data, 'anchorage.json'), 'utf8'))).toMatchObject({
    catalog: 'postgres',
    blobs: 's3',
  });
  const [check, ...args] = JSON.parse(/^ +CMD (.*)/m.exec(dockerfile)[1]);
  const health = async () => (await run(check, args, image, { PORT })).code;
  expect([await health(), await server.signal('SIGTERM'), await health()]).toEqual([0, 0, 1]);
});

test('the compose file has no default secret, and publishes the server alone', () => {
  const { anchorage, worker, ...others } = parse(read('docker-compose.yml')).services;
  expect([worker.environment, worker.volumes, worker.ports]).toEqual([
    anchorage.environment,
    anchorage.volumes,
    undefined,
  ]);
  const secrets = [anchorage, ...Object.values(others)]
    .flatMap(({ environment }) => Object.entries(environment))
    .filter(([name]) => /PASSWORD|KEY/.test(name));
  expect(secrets.map(([, value]) => value)).toEqual(Array(5).fill(expect.stringMatching(/^\$\{\w+:\?/)));
  for (const service of Object.values(others))
    expect([service.ports, service.healthcheck.test[0]]).toEqual([undefined, 'CMD']);
});
