import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { memoryContent } from '../../../model/content/content.ts';
import { defaultLimits } from '../../../model/limits.ts';
import { toPublishedForm } from '../../../model/p21/publish.ts';
import { readStructure } from '../../../model/p21/read.ts';
import { writeFile } from '../../../model/p21/write.ts';
import { verifySignatures } from '../../../model/signature/verify.ts';
import { CORPUS } from '../../support/corpus.ts';
import { codes, read } from '../../support/p21-text.ts';

const bytes = (path) => readFileSync(CORPUS + path);
const table = (path) =>
  bytes(path)
    .toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));

test.each(table('INSTANCES.tsv'))(
  '%s has %s instances, and survives being rewritten',
  async (path, count) => {
    const file = await read(bytes(path));
    expect([file.instances, file.findings.filter(({ severity }) => severity === 'error')]).toEqual([
      Number(count),
      [],
    ]);
    expect(codes(file).includes('dangling-reference')).toBe(path === 'ifc/example.ifc');

    const structure = await readStructure(memoryContent(bytes(path)));
    const written = writeFile(toPublishedForm(structure));
    expect(codes(await read(written)).filter((code) => code !== 'dangling-reference')).toEqual([]);
    expect(isDeepStrictEqual((await readStructure(memoryContent(written))).data, structure.data)).toBe(true);
  },
);

test.each(table('syntax/EXPECTED.tsv').filter(([, , level]) => level !== 'schema'))(
  'strictly, %s is a %s',
  async (path, verdict) => {
    expect((await read(bytes(`syntax/${path}`))).findings.length > 0 ? 'fail' : 'pass').toBe(verdict);
  },
);

test('conflict markers and a URI in the data are named', async () => {
  expect((await read(bytes('step/broken/SurfaceMountFlasher.stp'))).fatal.code).toBe('conflict-markers');
  expect(codes(await read(bytes('edition3/cadmpeg/ap242_ed3_sections.p21')))).toEqual(['uri-in-data']);
});

const SIGNED = 'edition3/cadmpeg/signature/sg04_openssl_detached.p21';
test.each([
  [SIGNED, 'as it is', 'untrusted', (text) => text],
  [SIGNED, 'with CRLF', 'untrusted', (text) => text.replaceAll('\n', '\r\n')],
  [SIGNED, 'without the semicolon', 'untrusted', (text) => text.replace('SIGNATURE;', 'SIGNATURE')],
  [SIGNED, 'in a comment', 'untrusted', (text) => `${text.replace('SIGNATURE;', '/*\nSIGNATURE;')}*/`],
  [SIGNED, 'altered', 'invalid', (text) => text.replace('#1=', '#7=')],
  ['step/signed/simple_sign.stp', 'as it is', 'unsupported', (text) => text],
  ['step/signed/no_sign.stp', 'as it is', 'none', (text) => text],
])('the signature of %s %s is %s', async (path, _, state, change) => {
  const text = change(bytes(path).toString());
  expect(
    (await verifySignatures(memoryContent(text), (await read(text)).signatures, [], defaultLimits)).state,
  ).toBe(state);
});
