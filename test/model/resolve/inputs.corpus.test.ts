/** Each of the hard inputs is read rightly, or its true cause is named. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { diff, flatten, population, split } from '../../../model/index.ts';
import { CASES } from '../../support/corpus.ts';
import { flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { measure } from '../../support/opencascade.ts';
import { near } from '../../support/splitting.ts';

const INPUT = join(CASES, 'input');
const uriOf = (path) => pathToFileURL(join(INPUT, path)).href;

const REFUSED = {
  'ifcxml/a.ifcxml': /This is ifcXML.*\.ifc/,
  'ifcxml/b.ifcxml': /This is ifcXML/,
  'foreign-xml/a.ifcxml': /This is ifcXML/,
  'foreign-xml/a.stpx': /This is AP242 XML.*\.stp/,
  'external-not-followed/native.stp': /shape of wedge is in wedge\.CATPart/,
  'external-two-roots/m.stp': /shape of W-100 .* several products \(body1, body2\)/,
  'short-names/short.stp': /short entity names/,
  'scope/m.stp': /scope.*Edition 1/,
};
/** Each is the model of `short-names/long.stp`, in several files. */
const PLACED = [
  'external-not-followed/m.stp',
  'external-name-forms/nfd.stp',
  'external-ap203/m.stp',
  'zip-assembly/kit.zip',
  'zip-gbk/kit.zip',
];

test('every folder of cases is tried here', () => {
  const tried = [
    ...Object.keys(REFUSED),
    ...PLACED,
    'external-two-folders',
    'odd-globalid',
    'bridge-no-storey',
  ];
  expect(new Set(tried.map((path) => path.split('/')[0]))).toEqual(new Set(readdirSync(INPUT)));
});

test.each(Object.entries(REFUSED))('%s is refused with its cause', async (path, cause) => {
  const uri = uriOf(path);
  expect(await population(resolver(), uri)).toMatchObject({
    complete: false,
    diagnostics: [{ message: expect.stringMatching(cause) }],
  });
  await expect(flatten(resolver(), uri)).rejects.toThrow(cause);
  await expect(split(resolver(), uri, { output: folderWith().path })).rejects.toThrow(cause);
  const outcome = await diff(resolver(), uri, uri).then(
    ({ same, diagnostics }) => (same ? 'the same' : diagnostics[0].message),
    ({ message }) => message,
  );
  expect(outcome).toMatch(cause);
});

const whole = await measure(join(INPUT, 'short-names/long.stp'));

test.each(PLACED)('%s flattens, and OpenCASCADE measures the same as in one file', async (path) => {
  const { chunks } = await flatten(resolver({ encoding: 'gbk' }), uriOf(path));
  const flat = folderWith({ 'flat.stp': Buffer.concat([...chunks()]) });
  expect(await measure(join(flat.path, 'flat.stp'))).toMatchObject({
    solids: 2,
    volume: expect.closeTo(whole.volume, 6),
    centroid: near(whole.centroid, 6),
  });
});

test('two Windows paths lead to two files', async () => {
  const { files, complete } = await population(resolver(), uriOf('external-two-folders/m.stp'));
  expect([complete, ...files.map(({ uri }) => uri)]).toEqual([
    true,
    ...['m.stp', 'Part1.stp', 'right/Part1.stp'].map((path) => uriOf(`external-two-folders/${path}`)),
  ]);
  expect(String(await flattened(uriOf('external-two-folders/m.stp'))).match(/=FACETED_BREP\(/g)).toHaveLength(
    2,
  );
});

test('the models of a ZIP are named in its encoding', async () => {
  await expect(resolver({ encoding: 'gbk' }).open(uriOf('zip-gbk/two.zip'))).rejects.toThrow(
    '(支架.stp, 螺栓.stp)',
  );
});

test('a wall with a UUID for its GlobalId is an object, with a warning', async () => {
  expect(
    await diff(resolver(), uriOf('odd-globalid/uuid.ifc'), uriOf('odd-globalid/uuid-moved.ifc')),
  ).toMatchObject({
    products: { moved: [{ title: 'Wall B' }] },
    diagnostics: [{ severity: 'warning', code: 'malformed-globalid' }],
  });
});

test('a bridge has a fragment for each part', async () => {
  const { path } = folderWith();
  await split(resolver(), uriOf('bridge-no-storey/m.ifc'), { output: path });
  expect(readdirSync(path)).toEqual(['ISO-10303.p21', 'deck.ifc', 'library.ifc', 'pier.ifc']);
});
