import { globSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { AS1, WITH_OTHER_BOLT } from '../support/exports.ts';
import { folderWith, WORKPLAN, workpiece } from '../support/folder.ts';
import { run } from '../support/programs.ts';

const ROOT = resolve(import.meta.dirname, '../..');
const NODE_20 = join(ROOT, 'test/support/node-20/node_modules/node/bin/node');

/** Runs a program that depends on the built package, and gives what it returns. */
async function resultOf(node, body, files = {}) {
  const { path } = folderWith({
    ...files,
    'node_modules/.keep': '',
    'program.mjs': `import * as library from 'anchorage';
      const resolver = () => new library.Resolver({ source: library.defaultSource({ offline: true }) });
      console.log(JSON.stringify(await (async () => { ${body} })()));`,
  });
  symlinkSync(ROOT, join(path, 'node_modules/anchorage'));
  const { code, stdout, stderr } = await run(node, ['program.mjs'], path);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout.replaceAll(pathToFileURL(path).href, '').replaceAll(path, ''));
}

test('the oldest Node that the package promises is the one tested', async () => {
  const { engines } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(await resultOf(NODE_20, 'return process.versions.node')).toBe(`${engines.node.replace('>=', '')}.0`);
});

test('splits, compares, flattens, packs and runs a workplan with the results of Node 24', async () => {
  const body = `
    const { split, diff, flatten, pack, runWorkplan, summarize, fileContent } = library;
    const { writeFile } = await import('node:fs/promises');
    await split(resolver(), 'old.stp', { output: 'parts' });
    await writeFile('flat.stp', (await flatten(resolver(), 'parts')).chunks());
    await writeFile('parts.zip', (await pack(resolver(), 'parts')).chunks());
    return {
      same: await diff(resolver(), 'flat.stp', 'parts.zip'),
      changed: await diff(resolver(), 'parts', 'new.stp'),
      run: summarize(await Array.fromAsync(runWorkplan(resolver(), ${JSON.stringify(join(ROOT, 'examples/workplan.stp'))}))),
    };`;
  const files = { 'old.stp': AS1, 'new.stp': WITH_OTHER_BOLT };
  const [old, current] = await Promise.all(
    [NODE_20, process.execPath].map((node) => resultOf(node, body, files)),
  );
  expect(old).toEqual(current);
  expect(JSON.stringify(old.changed)).toContain('bolt');
  expect(JSON.stringify(old.same)).not.toContain('bolt');
});

test('runs a linker, and audits its link', async () => {
  const body = `
    const { Sandbox } = await import('anchorage/sandbox');
    const { writeFile } = await import('node:fs/promises');
    const sandbox = new Sandbox({ limits: { scriptMs: 30000 } });
    const args = [{ model: 'plan.stp' }, { model: library.toUrl('piece.stp') }, 'to-be'];
    await writeFile('job.stp', (await sandbox.link(resolver(), { args, output: 'job.stp', pin: true })).bytes);
    const { ok } = await sandbox.audit(resolver(), 'job.stp');
    const { logs } = await sandbox.run(resolver(), 'job.stp', { function: 'link', args: args.with(2, 'other') });
    sandbox.close();
    return { ok, logs, role: (await resolver().resolve('job.stp#role')).value };`;
  expect(await resultOf(NODE_20, body, { 'plan.stp': WORKPLAN, 'piece.stp': workpiece() })).toEqual({
    ok: true,
    logs: ['The role is "other". Give as-is or to-be.'],
    role: 'to-be',
  });
});

test.each([
  ['20', NODE_20],
  ['24', process.execPath],
])('starts and stops a server on Node %s, and fails clearly if it cannot', async (_, node) => {
  const body = `
    const { startServer } = await import('anchorage/server');
    const server = await startServer({ data: library.toUrl('data'), port: 0 });
    const { status } = await fetch(server.url + '/readyz');
    const refusal = await startServer({ data: 'other', port: Number(new URL(server.url).port) }).catch((error) => error);
    await server.close();
    return { status, admin: server.admin.user, refusal: refusal instanceof library.Failure && refusal.code };`;
  expect(await resultOf(node, body)).toEqual({ status: 200, admin: 'admin', refusal: 'cannot-listen' });
});

test("every module that runs in the caller's process loads", async () => {
  const modules = globSync(['model/**/*.ts', 'sandbox/{calls,linkers}/*.ts'], { cwd: ROOT })
    .filter((file) => !/\.(as|d)\.ts$/.test(file))
    .map((file) => pathToFileURL(join(ROOT, 'dist', file.replace(/ts$/, 'js'))).href);
  const body = `return (await Promise.all(${JSON.stringify(modules)}.map((url) => import(url)))).length`;
  expect(await resultOf(NODE_20, body)).toBe(modules.length);
});

test('has the built-ins of Node 24, so that new code may use them, except a few that the type checker refuses', async () => {
  const body = `
    const owners = { Array, ArrayBuffer, Date, Error, Iterator, JSON, Map, Math, Number, Object, Promise, Reflect,
      RegExp, Set, String, TypedArray: Object.getPrototypeOf(Uint8Array), Uint8Array, URL, URLSearchParams, WeakMap, WeakSet };
    return Object.entries(owners).flatMap(([name, owner]) => [
      ...Object.getOwnPropertyNames(owner).map((key) => name + '.' + key),
      ...Object.getOwnPropertyNames(owner.prototype ?? {}).map((key) => name + '.prototype.' + key),
    ]);`;
  const [old, current] = await Promise.all([NODE_20, process.execPath].map((node) => resultOf(node, body)));
  const absent = current.filter((name) => !old.includes(name));
  expect(absent).toEqual(['JSON.rawJSON', 'JSON.isRawJSON']);
});
