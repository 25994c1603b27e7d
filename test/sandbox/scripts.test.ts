import { afterAll, describe, expect, test } from 'vitest';
import { collect } from '../../model/content/content.ts';
import { defaultSource, population, Resolver } from '../../model/index.ts';
import { link } from '../../sandbox/link.ts';
import { Sandbox } from '../../sandbox/pool.ts';
import { runFunction } from '../../sandbox/run.ts';
import { folderWith, model, scripted, WORKPLAN, workpiece } from '../folder.ts';

const sandbox = new Sandbox({
  limits: { scriptMs: 30_000, scriptMemoryMb: 16, scriptLogChars: 100, scriptReads: 5 },
});
afterAll(() => sandbox.close());
const resolver = () => new Resolver({ source: defaultSource() });

function run(source, { output = false, on = sandbox } = {}) {
  const { uri } = folderWith({
    'own.stp': scripted(source, {
      anchors: "<slot>=$ {t:1.};<part>=#1;<name>='x';",
      data: "#1=A('a',#2);#2=B(2,.T.);",
    }),
    'piece.stp': workpiece(),
    'secret.stp': WORKPLAN,
  });
  return runFunction(on, resolver(), {
    uri: uri('own.stp'),
    function: 'f',
    args: [{ model: uri('piece.stp') }, 2],
    output: output ? uri('out/new.stp') : undefined,
  });
}

describe('a script', () => {
  test.each([
    ['function f(_, n) { return n + 1; }', 3],
    ['this.f = async () => 5;', 5],
    ['function f() { return String.fromCharCode(0x2028, 61, 0x2029, 10, 13); }', '\u2028=\u2029\n\r'],
    ['var uri = 4; function f() { return uri; }', 4],
    [
      'function f(p) { with (p.anchor.credentials.tag) return [status, p.shape.$geometry.toP21String()]; }',
      ['released', "'brep'"],
    ],
    ['function f() { return this.part.$value.valueOf().parameters[1].valueOf().parameters; }', [2, true]],
    [
      'function f() { return [this.name(), this.anchor.name.$value, this.slot.$t.toP21String()]; }',
      ['t', 'x', '1.'],
    ],
    [
      'function f() { return [typeof process, typeof require, typeof fetch, typeof WebAssembly].join(); }',
      'undefined,undefined,undefined,undefined',
    ],
  ])('%s', async (source, result) => expect(await run(source)).toEqual({ result, logs: [] }));

  test.each([
    ['function f() {\nthrow new Error("no"); }', 'Error: no (test.js:2)'],
    ['function f( {', 'test.js:1'],
    ['function g() {}', 'no interface function "f"'],
    ['function f() { return f(); }', 'call stack'],
    ['function f() { return new Promise(() => {}); }', 'never settles'],
    ['function f() { const all = []; for (;;) all.push(new Array(1e5).fill(1)); }', 'scriptMemoryMb'],
    ['function f() { return "x".repeat(5e6); }', 'scriptResultChars'],
    ['function f() { for (;;) this.part.$value.valueOf(); }', 'scriptReads'],
    ['function f(p) { p.shape.$value = null; }', 'only its own model'],
    ['function f() { return new P21.URI("secret.stp#executable").valueOf(); }', 'not a link of any model'],
  ])('%s fails', async (source, error) => expect((await run(source)).error).toContain(error));

  test('that never ends is killed, and its process replaced', async () => {
    const brief = new Sandbox({ limits: { scriptMs: 1500, scriptProcesses: 1 } });
    expect(await run('function f() { console.log("began"); for (;;); }', { on: brief })).toEqual({
      error: expect.stringContaining('scriptMs'),
      logs: ['began'],
    });
    expect(await run('function f() { return 1; }', { on: brief })).toMatchObject({ result: 1 });
    brief.close();
  });

  test('keeps no state, and its log is bounded', async () => {
    const source =
      'function f() { for (let i = 0; i < 99; i++) console.log("0123456789"); return Array.seen = (Array.seen || 0) + 1; }';
    await run(source);
    const { result, logs } = await run(source);
    expect([result, logs.length]).toEqual([1, 10]);
  });

  test('changes anchors, which are written only if valid', async () => {
    const { file } = await run(
      'function f(p) { slot = p.anchor.shape; this.slot.$n = new P21.List(1, new P21.Real(2)); }',
      { output: true },
    );
    expect((await collect(file)).toString()).toContain('<slot>=<../piece.stp#shape>{t:1.}{n:(1,2.)};');
    await expect(
      run('function f() { this.slot.$value = new P21.Enumeration("a;"); }', { output: true }),
    ).rejects.toMatchObject({ code: 'invalid-value' });
  });
});

describe('the stock linker', () => {
  async function linking(piece, role = 'as-is', plan = WORKPLAN) {
    const folder = folderWith({ 'plan.stp': plan, 'piece.stp': piece });
    const request = {
      workplan: folder.uri('plan.stp'),
      workpiece: folder.uri('piece.stp'),
      role,
      output: folder.uri('links/l.stp'),
    };
    return { ...folder, ...(await link(sandbox, resolver(), request)) };
  }

  test('writes a link file with relative addresses and a complete population', async () => {
    const { bytes, write, uri } = await linking(workpiece(), 'to-be');
    expect(bytes.toString()).toContain(
      "<exec>=<../plan.stp#executable>;\n<shape>=<../piece.stp#shape>;\n<role>='to-be';",
    );
    write({ 'links/l.stp': bytes });
    expect(await population(resolver(), uri('links/l.stp'))).toMatchObject({
      complete: true,
      instances: 4,
      diagnostics: [],
    });
  });

  test.each([
    ['not at stage manufacturing', workpiece({ stage: 'design' })],
    ['not released', workpiece({ status: 'draft' })],
    ['not a B-rep', workpiece({ geometry: 'tessellated' })],
    ['not a product_definition_shape', workpiece({ type: 'CARTESIAN_POINT' })],
    ['no credentials', model({})],
    ['as-is or to-be', workpiece(), 'scrap'],
    ['no executable', workpiece(), 'as-is', workpiece()],
    ['not a workplan', workpiece(), 'as-is', WORKPLAN.replace('MACHINING_WORKPLAN', 'PRODUCT')],
  ])('refuses: %s', async (reason, piece, role, plan) => {
    expect(await linking(piece, role, plan)).toMatchObject({
      linked: false,
      reason: expect.stringContaining(reason),
    });
  });
});
