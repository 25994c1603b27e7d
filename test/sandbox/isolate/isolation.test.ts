import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CONFINING_FLAGS } from '../../../sandbox/isolate/confinement.ts';
import { folderWith } from '../../support/folder.ts';
import { run, sandboxWith } from '../../support/scripts.ts';

test.each([
  ['function f() {\nthrow new Error("no"); }', 'Error: no (test.js:2)'],
  ['\nundefined.x;', '(test.js:2)'],
  ['async function f() { await 1;\nnull.x; }', '(test.js:2)'],
  ['function f( {', 'test.js:1'],
  ['function g() {}', 'no interface function "f"'],
  ['function f() { return f(); }', 'call stack'],
  ['function f() { return new Promise(() => {}); }', 'never settles'],
  ['function f() { const all = []; for (;;) all.push(new Array(1e5).fill(1)); }', 'scriptMemoryMb'],
  ['function f() { return new ArrayBuffer(1e9).byteLength; }', 'allocation failed'],
  ['function f() { return "x".repeat(5e6); }', 'scriptResultChars'],
  ['function f() { for (;;) this.part.$value.valueOf(); }', 'scriptReads'],
  ['function f() { return { get x() { throw new Error("getter"); } }; }', 'getter (test.js:1)'],
  ['function f() { throw { get message() { throw 1; }, toJSON() { throw 2; } }; }', 'cannot be shown'],
  ['function f() { const o = {}; return (o.o = o); }', 'circular'],
  ['Object.prototype.toJSON = () => 7; function f() { return 1; }', 'not a Part 21 value'],
  ['Object.prototype.toJSON = () => {}; function f() { return 1; }', 'has altered'],
  ['Map.prototype.values = () => [{ name: 5 }]; function f() {}', 'not a Part 21 value'],
  ['function f() { return new P21.URI("secret.stp#executable").valueOf(); }', 'not a link of any model'],
  ['function f() { new P21.Population("secret.stp", null, true); }', 'not a link of any model'],
  ['function f() { return import("node:fs"); }', 'Not supported'],
])('%s fails', async (source, error) => expect((await run(source)).error).toContain(error));

test('no file, network, process, environment or timer is within reach', async () => {
  const names = 'process require module fetch XMLHttpRequest WebSocket WebAssembly setTimeout Buffer'.split(
    ' ',
  );
  const source = `function f(p) {
    const escape = (from) => from.constructor.constructor("return typeof process")();
    return [${names.map((name) => `typeof ${name}`)}, escape(console.log), escape(p.uri), escape(this.uri())];
  }`;
  expect(new Set((await run(source)).result)).toEqual(new Set(['undefined']));
});

test("the child's own flags forbid files, processes and threads", () => {
  const { path } = folderWith({ 'secret.txt': 'x' });
  const attempts = [
    'fs.readFileSync("secret.txt")',
    'fs.writeFileSync("new.txt", "")',
    'child_process.execSync("true")',
    'new worker_threads.Worker("", { eval: true })',
  ];
  const source = `console.log([${attempts.map((attempt) => `() => ${attempt}`)}].map((attempt) => { try { attempt(); } catch (error) { return error.code; } }).join())`;
  expect(
    String(spawnSync(process.execPath, [...CONFINING_FLAGS, '-e', source], { cwd: path }).stdout).trim(),
  ).toBe(attempts.map(() => 'ERR_ACCESS_DENIED').join());
});

test("a result cannot pass for the next call's, no state passes between calls, and the log is bounded", async () => {
  expect((await run('function f() { return String.fromCharCode(0x2028, 61, 0x2029, 10, 13); }')).result).toBe(
    '\u2028=\u2029\n\r',
  );
  const source =
    'function f() { for (let i = 0; i < 99; i++) console.log("0123456789"); return Array.seen = P21.seen = (Array.seen || P21.seen || 0) + 1; }';
  await run(source);
  const { result, logs } = await run(source);
  expect([result, logs.length]).toEqual([1, 10]);
});

const brief = sandboxWith({ scriptMs: 1500, scriptProcesses: 1 });

test.each([
  'for (;;);',
  'const again = () => void Promise.resolve().then(again); again();',
  'for (;;) console.log("more");',
  '/(a+)+b/.test("a".repeat(99));',
])('%s is killed, and its process replaced', async (endless) => {
  const { error, logs } = await run(`function f() { console.log("began"); ${endless} }`, { on: brief });
  expect([error, logs[0]]).toEqual([expect.stringContaining('scriptMs'), 'began']);
  expect(await run('function f() { return 1; }', { on: brief })).toMatchObject({ result: 1 });
});
