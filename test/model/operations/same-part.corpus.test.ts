import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { expose, split } from '../../../model/index.ts';
import { samePart } from '../../../model/operations/same-part.ts';
import { endOf } from '../../../model/resolve/trace.ts';
import { REVISIONS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';

const exportsOf = (pair) =>
  ['before', 'after'].map((side) => {
    const name = readdirSync(REVISIONS + pair).find((each) => each.startsWith(side));
    return pathToFileURL(join(REVISIONS, pair, name)).href;
  });

/** By verdict, the anchors that both files have. */
async function verdictsOn(a, b) {
  const reading = resolver();
  const pairs = new Map();
  for (const { name } of (await reading.open(a)).interface.anchors) {
    const [before, after] = await Promise.all(
      [a, b].map((file) => endOf(reading, { uri: `${file}#${encodeURIComponent(name)}` }, undefined)),
    );
    if (before.id && after.id)
      pairs.set(name, {
        before: { uri: before.holder.uri, id: before.id },
        after: { uri: after.holder.uri, id: after.id },
      });
  }
  const verdicts = await samePart(reading, [...pairs.values()]);
  return Object.groupBy(pairs.keys(), (_, at) => verdicts[at].is);
}

test.each([
  'bonsai-property',
  'freecad-renamed',
  'fusion-arm',
  'fusion-probe',
  'kicad-added',
  'kicad-removed',
  'onshape-recoloured',
  'revit-family',
])('no anchor of %s turns into another part when it is split over its earlier folder', async (pair) => {
  const [[before, after], { path, uri }] = [exportsOf(pair), folderWith()];
  await split(resolver(), before, { output: join(path, 'old') });
  cpSync(join(path, 'old'), join(path, 'new'), { recursive: true });
  await split(resolver(), after, { output: join(path, 'new') });
  const found = await verdictsOn(uri('old/ISO-10303.p21'), uri('new/ISO-10303.p21'));
  expect(Object.keys(found)).toEqual(['same']);
});

test('the capacitor that a fresh split or interface file turns into a transistor is noticed', async () => {
  const [[before, after], { path, uri, write }] = [exportsOf('kicad-added'), folderWith()];
  for (const [name, address] of Object.entries({ old: before, new: after })) {
    await split(resolver(), address, { output: join(path, name) });
    write({ [`${name}.p21`]: (await expose(resolver(), address, { output: uri(`${name}.p21`) })).text });
  }
  for (const file of ['/ISO-10303.p21', '/solid.stp', '.p21'])
    expect((await verdictsOn(uri(`old${file}`), uri(`new${file}`))).other).toEqual(
      expect.arrayContaining(['solid', 'solid_shape']),
    );
});
