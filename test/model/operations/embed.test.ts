import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { audit, embed, inspect } from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';

const PLAIN = model({ data: '#1=A( /* kept */ );' });
const { uri, write } = folderWith();

async function embedded(source, options?, into = PLAIN) {
  write({ 'a.stp': into, 'my script.js': source });
  const text = String(
    await collect((await embed(resolver(), uri('a.stp'), uri('my%20script.js'), options)).chunks),
  );
  write({ 'a.stp': text });
  return { text, ...(await inspect(resolver(), uri('a.stp'))) };
}

test('any source text comes back exactly, from a file that conforms', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom(
      "'",
      "''",
      '\\',
      '\\X2\\',
      '\\S\\',
      '\n',
      '\r\n',
      '\r',
      '\ufeff',
      '\u2028',
      '\0',
      '*/',
      "'));",
      'ENDSEC;',
    ),
    fc.constantFrom('é🔩', "'", 'x', '\\').map((unit) => unit.repeat(20_000)),
  );
  return fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 8 }), async (pieces) => {
      const source = pieces.join('');
      const { text, scripts, diagnostics } = await embedded(source);
      expect(scripts).toEqual([{ name: 'my script.js', source }]);
      expect([
        diagnostics.filter(({ code }) => code !== 'script-syntax'),
        text.endsWith(PLAIN.slice(PLAIN.indexOf('ENDSEC'))),
      ]).toEqual([[], true]);
    }),
    { seed: 10303, numRuns: 100 },
  );
});

test('functions are listed with their parameters and doc comments, and a script of the same name is replaced', async () => {
  const { text } = await embedded('function old() {}');
  const source = `/**\n * Adds.\n * Twice.\n */\nfunction add(a, { b = 2 } = {}, ...rest) { function inner() {} }\n// No doc.\nthis.sub = (a) => a;\nconst hidden = () => 1;\nwith (Math) {}`;
  expect((await embedded(source, {}, text)).functions).toEqual([
    {
      name: 'add',
      parameters: ['a', '{ b = 2 } = {}', '...rest'],
      doc: 'Adds.\nTwice.',
      script: 'my script.js',
      line: 5,
    },
    { name: 'sub', parameters: ['a'], doc: null, script: 'my script.js', line: 7 },
  ]);
});

test('a referenced script is pinned, and an audit notices a change to it', async () => {
  expect(await embedded('function f() {}', { reference: true })).toMatchObject({
    scripts: [{ address: 'my%20script.js' }],
    functions: [{ name: 'f' }],
  });
  write({ 'my script.js': 'function g() {}' });
  expect(await audit(resolver(), uri('a.stp'))).toMatchObject({
    ok: false,
    diagnostics: [{ code: 'digest-mismatch' }],
  });
  await expect(embedded(Buffer.of(0xe9))).rejects.toMatchObject({ code: 'not-utf-8' });
});

test('a script that cannot be parsed is a warning, and a model is no script', async () => {
  write({ 'a.stp': PLAIN, 'bad.js': 'function bad( {', 'parts/ISO-10303.p21': PLAIN });
  expect((await embed(resolver(), uri('a.stp'), uri('bad.js'))).diagnostics).toMatchObject([
    { severity: 'warning', code: 'script-syntax' },
  ]);
  await expect(embed(resolver(), uri('a.stp'), uri('parts'))).rejects.toMatchObject({ code: 'not-a-script' });
});

test('a reference takes the place of a copy of the same script', async () => {
  write({ 'a.stp': PLAIN, 'js/s 1.js': 'function f() {}' });
  for (const reference of [false, true, false]) {
    write({
      'a.stp': await collect(
        (await embed(resolver(), uri('a.stp'), uri('js/s%201.js'), { reference })).chunks,
      ),
    });
    expect((await inspect(resolver(), uri('a.stp'))).scripts.map((script) => 'address' in script)).toEqual([
      reference,
    ]);
  }
});
