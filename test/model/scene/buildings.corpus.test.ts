/** Every IFC model, whole and split, beside what web-ifc itself makes of the whole file. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { drawnScene } from '../../support/building-scene.ts';
import { CORPUS } from '../../support/corpus.ts';
import { drawnObjects } from '../../support/drawn.ts';
import { near, splitOf } from '../../support/splitting.ts';

const SHARED = join(CORPUS, '..');
const MODELS = globSync('{corpus,cases,revisions}/**/*.ifc', { cwd: SHARED }).sort();
const FEDERATION = 'cases/revisions/federation';

const textOf = (path) => readFileSync(join(SHARED, path), 'latin1');
const judged = (text) => drawnObjects(Buffer.from(text, 'latin1'));
const asSchema = (name) => (text) => [text.replace(/(?<=FILE_SCHEMA\(\(')\w+/, name)];
/** Empties the clearances, and lists the openings in the order of their GlobalIds, in which Anchorage cuts them. */
function bodiesInOrder(text) {
  const voids = /^#\d+=IFCRELVOIDSELEMENT.*/gm;
  const idOf = (line) => new RegExp(`^${/#\d+(?=\);)/.exec(line)}=\\w+\\('([^']+)`, 'm').exec(text)[1];
  const sorted = text.match(voids).sort((a, b) => (idOf(a) < idOf(b) ? -1 : 1));
  const reordered = text.replace(voids, (line) => line.split('=')[0] + sorted.shift().replace(/^#\d+/, ''));
  return [reordered.replace(/(?<=,'Clearance','\w+',)\([^)]*\)/g, '()')];
}
const WITH_CLEARANCES = [
  "It draws windows' clearances as solids, and one wall's triangles depend on the order of its openings.",
  bodiesInOrder,
];

/** Where web-ifc fails on a file or is wrong about it: why, and which files it judges rightly in its place. */
const MISJUDGED = {
  'cases/geometry/schema-name/2x2.ifc': ["It refuses the schema's name.", asSchema('IFC2X3')],
  'cases/geometry/schema-name/tc1.ifc': ["It refuses the schema's name.", asSchema('IFC4X3')],
  'cases/geometry/two-projects/m.ifc': [
    'It takes both projects to be in metres.',
    (text) => [text.replace(/^#80=.*(?=^ENDSEC)/ms, ''), text.replace(/^#1=.*(?=^#80=)/ms, '')],
  ],
  'revisions/bonsai-property/before.ifc': WITH_CLEARANCES,
  'revisions/bonsai-property/after.ifc': WITH_CLEARANCES,
};
/** These have faults of syntax for which `split` refuses them. They have no shapes. */
const UNSPLITTABLE = /step-file-parser\/fail_(double_comma|duplicate_id|multiple_duplicate_ids)\./;
/** web-ifc draws these, and Anchorage does not, since they would hide the building. */
const UNSEEN = /^IFC(ANNOTATION|VIRTUALELEMENT)$/;

const inOrder = (objects) =>
  objects.toSorted(
    (a, b) => a.id.localeCompare(b.id) || a.box.reduce((order, value, at) => order || value - b.box[at], 0),
  );

function expectDrawn({ objects, notes }, expected) {
  const ids = new Set(expected.map(({ id }) => id));
  const summary = ({ id, type, triangles, box }) => ({ id, type, triangles, box });
  // The second object with a GlobalId goes by that id with a suffix.
  const drawn = objects
    .filter(({ triangles }) => triangles > 0)
    .map((object) =>
      summary({ ...object, id: ids.has(object.id) ? object.id : object.id.replace(/-\d$/, '') }),
    );
  expect(inOrder(drawn)).toEqual(
    inOrder(expected).map((object) => ({ ...object, box: near(object.box, 4) })),
  );
  expect(notes.filter(({ code }) => /^(not-drawn|approximate|mesher-failed)$/.test(code))).toEqual([]);
  expect(notes.some(({ code }) => code === 'no-geometry')).toBe(objects.length === 0);
  const unsound = objects.filter(
    ({ pieces }) => !pieces.every(({ piece }) => piece.primitives.every(isSound)),
  );
  expect(unsound.map(({ id }) => id)).toEqual([]);
}

function isSound({ positions, normals = [], indices }) {
  const isUnit = (_, at) =>
    at % 3 > 0 || Math.abs(Math.hypot(normals[at], normals[at + 1], normals[at + 2]) - 1) < 1e-4;
  return indices.length > 0 && positions.every(Number.isFinite) && normals.every(isUnit);
}

test('the lists of exceptions name only models that there are', () => {
  expect(MODELS).toEqual(expect.arrayContaining(Object.keys(MISJUDGED)));
  expect(MODELS.filter((path) => UNSPLITTABLE.test(path))).toHaveLength(3);
});

test.each(MODELS)('%s has the same objects, triangles and boxes', async (path) => {
  const [text, file] = [textOf(path), join(SHARED, path)];
  const [reason, mend] = MISJUDGED[path] ?? [];
  const judge = (texts) => texts.flatMap(judged).filter(({ type }) => !UNSEEN.test(type));
  const expected = judge(mend ? mend(text) : [text]);
  if (mend)
    expect(
      judged(text)?.filter(({ type }) => !UNSEEN.test(type)),
      reason,
    ).not.toEqual(expected);

  expectDrawn(await drawnScene(pathToFileURL(file).href), expected);
  if (UNSPLITTABLE.test(path)) await expect(splitOf(file)).rejects.toMatchObject({ code: 'incomplete' });
  else expectDrawn(await drawnScene((await splitOf(file)).root), expected);
});

test('a federation has the objects of its trades, which web-ifc can only read one by one', async () => {
  expectDrawn(
    await drawnScene(pathToFileURL(join(SHARED, FEDERATION, 'fed.p21')).href),
    ['arch', 'hvac'].flatMap((trade) => judged(textOf(`${FEDERATION}/${trade}.ifc`))),
  );
});
