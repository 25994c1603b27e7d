import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { population } from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { model, scripted, workpiece } from '../../support/folder.ts';
import { run } from '../../support/scripts.ts';

const sha256 = (text) => createHash('sha256').update(text).digest('base64');

test.each([
  ['function f(_, n) { return n + 1; }', 3],
  ['this.f = async () => 5;', 5],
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
    'function f(p) { return [Object.keys(p.anchor), "shape" in p, p.none === undefined, p instanceof P21.Model]; }',
    [['shape', 'credentials'], true, true, true],
  ],
  [
    'function f() { return [this.reference.slot, `${this.reference[3]}`, `${this.reference.part}`]; }',
    [null, '#slot', '#1'],
  ],
  [
    'function f() { this.set_uri("urn:x"); this.set_name(new P21.String("n")); return [`${this.uri()}`, this.name()]; }',
    ['urn:x', 'n'],
  ],
])('%s', async (source, result) => expect(await run(source)).toMatchObject({ result, logs: [] }));

test.each([
  ['Integer(7)', 7, '7', '7'],
  ['Real(1e21)', 1e21, '1e+21', '1.E+21'],
  [
    'String("it\\x27s \\xe9\\u{1F529}")',
    "it's é🔩",
    "it's é🔩",
    "'it''s \\X2\\00E9\\X0\\\\X4\\0001F529\\X0\\'",
  ],
  ['Enumeration("T")', true, 'T', '.T.'],
  ['Enumeration("RED")', 'RED', 'RED', '.RED.'],
  ['Binary("0FF")', '0FF', '0FF', '"0FF"'],
  ['EID(99)', null, '#99', '#99'],
  ['VID(99)', null, '@99', '@99'],
  ['CIN("ORIGIN")', { constant: '#ORIGIN' }, '#ORIGIN', '#ORIGIN'],
  ['CVN("PI")', { constant: '@PI' }, '@PI', '@PI'],
  ['URI("#name")', 'x', '#name', '<#name>'],
  ['List(1, null, new P21.Real(2))', [1, null, 2], ['1', null, '2'], ['1', '$', '2.']],
])('new P21.%s', async (made, ...expected) => {
  const source = `function f() { const v = new P21.${made}; return [v.valueOf(), v.toString(), v.toP21String(), v instanceof P21.Wrapper]; }`;
  expect((await run(source.replaceAll('\\', '\\\\'))).result).toEqual([...expected, true]);
});

describe('changes', () => {
  test('to anchors, tags, references, the name and the population are written as a valid file', async () => {
    const { file, uri } = await run(`function f(p) {
      this.reference[3] = p.anchor.shape; this.slot.$n = new P21.List(1, new P21.Real(2)); delete this.slot.tag.t;
      this.anchor["new one"] = new P21.EID(2); delete this.anchor.name; this.set_name("job");
      const entry = new P21.Population(p.uri()); entry.set_stamp(new Date(2e12)); entry.set_verification();
      this.set_schema_population([...this.schema_population(), entry]);
    }`);
    expect(file).toMatch(
      /FILE_NAME\('job'.*<slot>=<piece.stp#shape>\{n:\(1,2\.\)\};<part>=#1;\s*<new%20one>=#2;/s,
    );
    expect(file).toContain(
      `SCHEMA_POPULATION((('piece.stp','2033-05-18T03:33:20Z','${sha256(workpiece())}')));`,
    );
    expect(await population(resolver(), uri('new.stp'))).toMatchObject({
      diagnostics: [],
      files: [{}, { digest: 'match', stamp: 'fresh' }],
    });
  });

  test.each([
    ['this.slot.$value = 5', '#3 takes an instance'],
    ['delete this.anchor.slot', 'which #3 uses'],
    ['this.part.$value = new P21.EID(77)', 'names #77'],
    ['this.reference[4] = new P21.URI("secret.stp#executable")', '#4 is not open'],
    ['this.slot.$value = {}', 'cannot hold this object'],
    ['this.slot.$t = undefined', 'cannot hold this undefined'],
    ['this.slot.$t = new P21.Integer(1.5)', 'not a Part 21 value'],
    ['p.shape.$value = null', 'only its own model'],
    ['p.set_name("x")', 'only its own model'],
    ['p.extra = 1', 'only its own model'],
  ])('are all dropped after %s', async (change, error) => {
    const outcome = await run(`function f(p) { this.part.$ok = 1; ${change}; }`, {
      parts: { references: '#3=<#slot>;#4=<piece.stp#shape>;' },
    });
    expect(outcome).toMatchObject({ error: expect.stringContaining(error), file: undefined });
  });

  test('that have no spelling are not written', async () => {
    await expect(run('function f() { this.slot.$t = new P21.Enumeration("a;"); }')).rejects.toMatchObject({
      code: 'invalid-value',
    });
  });
});

describe('pinned digests', () => {
  const parts = {
    header: `SCHEMA_POPULATION((('other.stp',$,'${sha256('before')}')));`,
    anchors: '<far>=<other.stp#shape>;',
  };
  const pinned = (source, more = {}) => run(source, { parts, files: { 'other.stp': workpiece() }, ...more });

  test('can be asked about and renewed', async () => {
    const source =
      'function f() { const [e] = this.schema_population(), was = e.verification(); e.set_verification(); return [was, e.verification()]; }';
    expect(await pinned(source)).toMatchObject({
      result: [false, true],
      file: expect.stringContaining(sha256(workpiece())),
    });
  });

  test('fail the call, whatever the script catches, and for an argument too', async () => {
    expect(
      (await pinned('function f() { try { this.far.$value.valueOf(); } catch {} return 1; }')).error,
    ).toContain('has changed since');
    expect((await pinned('function f() { return 1; }', { args: ['other.stp'] })).error).toContain(
      'has changed since',
    );
  });
});

test('a referenced script runs in its place in the header, and only if its digest matches', async () => {
  const library = 'var order = ["library"];';
  const referring = (digest) =>
    run('', {
      files: {
        'lib.js': library,
        'own.stp': scripted('function f() { return order; } order.push("own");').replace(
          '!SCRIPT',
          `!SCRIPT_REFERENCE('lib.js',${digest});$&`,
        ),
      },
    });
  for (const digest of ['$', `'${sha256(library)}'`])
    expect((await referring(digest)).result).toEqual(['library', 'own']);
  for (const digest of [`'${sha256('other')}'`, "'nonsense'"])
    expect((await referring(digest)).error).toContain('does not match the digest');
});

describe("another file's functions", () => {
  const calling = (own, theirs) =>
    run(own, {
      files: {
        'piece.stp': scripted(theirs, { anchors: '<state>=0;<top>=#7;', data: '#7=TOP();' }).replace(
          'test.js',
          'their file.js',
        ),
      },
      args: ['piece.stp', 'secret.stp'],
    });

  test.each([
    [
      'take JSON and P21 values',
      'return p.g({ a: [1] }, new P21.Real(2))',
      'function g(o, r) { return [o.a[0], r.toP21String()]; }',
      [1, '2.'],
    ],
    [
      'give instances that can be read',
      'return p.g().valueOf().type',
      'function g() { return this.top.$value; }',
      'TOP',
    ],
    [
      'change their own model, for both to see',
      'return [p.g() === p, p.state.$value]',
      'function g() { this.state.$value = 5; return this; }',
      [true, 5],
    ],
    [
      'see the present state of a model passed to them',
      'this.slot.$t = 9; return p.g(this)',
      'function g(m) { return m.slot.tag.t; }',
      9,
    ],
    ['can call back', 'this.h = (n) => n * 2; return p.g(this)', 'function g(m) { return m.h(4); }', 8],
    [
      'share no globals and no prototypes',
      'var x = 1; globalThis.y = 1; return [p.g(), [].z, typeof g]',
      'Array.prototype.z = 1; function g() { return typeof y; }',
      ['undefined', null, 'undefined'],
    ],
    ['do not run unless one is looked for', 'return p.state.$value', 'throw new Error("ran")', 0],
  ])('%s', async (_, own, theirs, result) =>
    expect(await calling(`function f(p) { ${own}; }`, theirs)).toMatchObject({ result }),
  );

  test.each([
    ["change the caller's model", 'p.g(this)', 'function g(m) { m.slot.$t = 1; }', 'only its own model'],
    [
      'read what only the caller was given',
      'p.g(`${s.uri()}#executable`)',
      'function g(a) { return new P21.URI(a).valueOf(); }',
      'not a link of any model',
    ],
    ['recurse for ever', 'this.h = () => p.g(this); this.h()', 'function g(m) { return m.h(); }', 'failed'],
    ['hide where they failed', 'p.g()', 'function g() {\n null.x; }', '(their file.js:2) (test.js:1)'],
  ])('cannot %s', async (_, own, theirs, error) =>
    expect((await calling(`function f(p, s) { ${own}; }`, theirs)).error).toContain(error),
  );
});

test('an argument may have more anchors than would fit in the isolate', async () => {
  const large = model({
    anchors: Array.from({ length: 200_000 }, (_, at) => `<anchor-number-${at}>=${at}{tag:'some text'};`).join(
      '\n',
    ),
  });
  expect(
    await run('function f(p) { return p.anchor["anchor-number-199999"].$value; }', {
      files: { 'piece.stp': large },
    }),
  ).toMatchObject({ result: 199_999 });
});

test('a value that is read and written back keeps its type, and the log shows any primitive', async () => {
  const source = `function f() {
    const { tag } = this.slot; tag.e = tag.e; tag.n += 1; console.log(NaN, 1n);
    this.anchor.big = this.part.$value.valueOf().parameters[0]; this.anchor.e = new P21.Enumeration('foo');
  }`;
  const { file, logs } = await run(source, {
    parts: { anchors: '<slot>=${e:.FOO.}{n:1.};<part>=#1;', data: '#1=A(9007199254740993);' },
  });
  expect([file, logs]).toEqual([
    expect.stringMatching(/\{e:\.FOO\.\}\{n:2\.\}.*<big>=9007199254740993;\s*<e>=\.FOO\.;/s),
    ['NaN 1'],
  ]);
});
