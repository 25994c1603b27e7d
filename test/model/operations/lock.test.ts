import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { audit, flatten, lock } from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';

const LEAF = model({ anchors: '<end>=#1;', data: "#1=LEAF('a');" }).replace('2026-01-01', '2999-01-01');

function chain(more = {}) {
  const folder = folderWith({
    'top.stp': model({ anchors: '<end>=<sub/mid.stp#end>;', data: '#5=TOP( /* kept */ );' }),
    'sub/mid.stp': model({ anchors: '<end>=<leaf.stp#end>;' }),
    'sub/leaf.stp': LEAF,
    ...more,
  });
  const locked = async (name = 'top.stp', options?) => {
    const result = await lock(resolver(), folder.uri(name), options);
    if (result.content) folder.write({ [name]: await collect(result.content.chunks()) });
    return result;
  };
  return { ...folder, locked, audit: (name = 'top.stp') => audit(resolver(), folder.uri(name)) };
}

test('lock pins the whole population, touches only the header, and then has nothing to do', async () => {
  const { locked, path } = chain();
  const pinned = { digest: 'match', stamp: 'fresh' };
  expect((await locked()).population).toMatchObject({
    complete: true,
    diagnostics: [],
    files: [{ digest: 'none' }, pinned, pinned],
  });
  expect(readFileSync(join(path, 'top.stp'), 'utf8')).toMatch(
    /'sub\/leaf.stp','2999-01-01T00:00:00Z','[\w+/]{43}='.*TOP\( \/\* kept/s,
  );
  expect((await locked()).content).toBeUndefined();
});

test('one changed byte, two files away, is refused by resolve and flatten until it is locked again', async () => {
  const { locked, write, uri, audit } = chain();
  await locked();
  write({ 'sub/leaf.stp': LEAF.replace("'a'", "'b'") });
  expect(await resolver().resolve(uri('top.stp#end'))).toMatchObject({
    reason: 'refused',
    message: expect.stringContaining('leaf.stp has changed'),
  });
  await expect(flatten(resolver(), uri('top.stp'))).rejects.toMatchObject({
    diagnostics: [{ code: 'digest-mismatch' }],
  });
  expect(await audit()).toMatchObject({ ok: false, files: [{}, {}, { digest: 'mismatch' }] });
  await locked();
  expect(await audit()).toMatchObject({ ok: true });
});

test.each([
  ['to CRLF', LEAF, LEAF.replaceAll('\n', '\r\n')],
  ['to LF', LEAF.replaceAll('\n', '\r\n'), LEAF],
])('a conversion of line ends %s is an error that says so', async (_, before, after) => {
  const { locked, write, audit } = chain({ 'sub/leaf.stp': before });
  await locked();
  write({ 'sub/leaf.stp': after });
  expect((await audit()).diagnostics).toMatchObject([
    { severity: 'error', message: expect.stringContaining('only in its line ends') },
  ]);
});

test('files that pin each other in a circle are explained, and lock makes none', async () => {
  const using = (other, digest = '$') => model({ header: `SCHEMA_POPULATION((('${other}',$,${digest})));` });
  const some = `'${'0'.repeat(64)}'`;
  const { locked, audit } = chain({
    'a.stp': using('b.stp'),
    'b.stp': using('a.stp'),
    'x.stp': using('y.stp', some),
    'y.stp': using('z.stp', some),
    'z.stp': using('x.stp', some),
  });
  await locked('a.stp');
  await expect(locked('b.stp')).rejects.toMatchObject({ code: 'digest-circle' });
  expect((await audit('x.stp')).diagnostics[0].message).toMatch(
    /in a circle.*x\.stp → \S+y\.stp → \S+z\.stp → \S+x\.stp/,
  );
});

test('lock does not bless changed instance numbers, a broken model or a void signature', async () => {
  const signed = `${model({ anchors: '<end>=<sub/leaf.stp#end>;' })}SIGNATURE;\nAAAA\nENDSEC;\n`;
  const { locked, write, path } = chain({
    'face.stp': model({ anchors: '<end>=<sub/leaf.stp#1>;' }),
    'gap.stp': model({ anchors: '<a>=<none.stp#a>;' }),
    'signed.stp': signed,
  });
  await locked('face.stp');
  write({ 'sub/leaf.stp': LEAF.replace('LEAF', 'OTHER') });
  await expect(locked('face.stp')).rejects.toThrow('anchorage expose');
  await expect(locked('gap.stp')).rejects.toMatchObject({ code: 'incomplete' });
  await expect(locked('signed.stp')).rejects.toMatchObject({ code: 'signed' });
  await locked('signed.stp', { dropSignatures: true });
  expect(readFileSync(join(path, 'signed.stp'), 'utf8')).toMatch(/END-ISO-10303-21;\n$/);
});
