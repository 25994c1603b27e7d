import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diff, expose, inspect, split } from '../../../model/index.ts';
import { CASES, REVISIONS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { releaseIn, stateOf } from '../../support/releasing.ts';

const RELEASED = [{ anchor: 'credentials', tag: 'status', text: 'released' }];

/** Releases the first export, exposes the second in its place, and says whether the release holds. */
async function holds(before, after) {
  const { uri, write } = folderWith();
  for (const [path, tags] of [
    [before, RELEASED],
    [after, []],
  ]) {
    write({ 'export.stp': readFileSync(path) });
    const { text } = await expose(resolver(), uri('export.stp'), { output: uri('piece.stp'), tags });
    write({ 'piece.stp': text });
  }
  return (await stateOf(uri('piece.stp'))) === 'released';
}

test.each([
  ['freecad-renamed', 'stp', true],
  ['fusion-probe', 'stp', false],
  ['kicad-removed', 'stp', false],
  ['bonsai-property', 'ifc', false],
  ['revit-family', 'ifc', false],
])('the release of the whole of %s', async (pair, ending, expected) => {
  expect(await holds(`${REVISIONS}${pair}/before.${ending}`, `${REVISIONS}${pair}/after.${ending}`)).toBe(
    expected,
  );
});

test.each([
  ['base/m.stp', 'jitter/m.stp'],
  ['base/m.stp', 'exporter-patch/m.stp'],
  ['base/m.stp', 'version-in-name/m.stp'],
  ['namesakes-1/m.stp', 'counter/m.stp'],
  ['base/m.ifc', 'rel-guids/m.ifc'],
  ['reexport-noise/a.stp', 'reexport-noise/counter.stp'],
  ['reexport-noise/a.ifc', 'reexport-noise/later.ifc'],
  ['reexport-noise/a.ifc', 'reexport-noise/set-order.ifc'],
])('the release of %s holds for %s', async (before, after) => {
  expect(await holds(`${CASES}revisions/${before}`, `${CASES}revisions/${after}`)).toBe(true);
});

// The new export is split exactly, so that its noise reaches the fragments.
test.each([
  ['fusion-arm', 5],
  ['fusion-probe', 1],
  ['kicad-added', 0],
  ['onshape-recoloured', 5],
])('in %s, just the %i parts whose faces differ lose their release', async (pair, count) => {
  const [before, after] = ['before', 'after'].map((name) => `${REVISIONS}${pair}/${name}.stp`);
  const folder = folderWith();
  const output = join(folder.path, 'model');
  await split(resolver(), before, { output });
  const { anchors } = await inspect(resolver(), output, { interfaceOnly: true });
  const names = anchors.map(({ name }) => name);
  const parts = names
    .flatMap((name) => /^(.*)_pds$/.exec(name)?.[1] ?? [])
    .filter((part) => !names.some((name) => name.startsWith(`${part}.`)))
    .filter((part) => readFileSync(join(output, `${part}.stp`), 'latin1').includes('_FACE('));
  for (const part of parts) await releaseIn(folder, `model/${part}.stp#${part}`, `${part}.p21`);
  const { changed } = (await diff(resolver(), output, after)).products;
  const reshaped = changed.filter(({ details }) => details.some(({ what }) => what.startsWith('faces')));

  await split(resolver(), after, { output, exact: true });
  const withdrawn = [];
  for (const part of parts)
    if ((await stateOf(folder.uri(`${part}.p21`))) !== 'released') withdrawn.push(part);
  expect(withdrawn.sort()).toEqual(reshaped.map(({ name }) => name).sort());
  expect([withdrawn.length, parts.length > count]).toEqual([count, true]);
});
