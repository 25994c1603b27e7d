/** Every STEP model, whole and split, beside what OpenCASCADE's own program makes of the whole file. */
import { globSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { mesh, split } from '../../../model/index.ts';
import { CASES, CORPUS, REVISIONS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { byPath, meshed, wholeScene } from '../../support/meshed.ts';
import { placedSolids } from '../../support/opencascade.ts';

const TOP = join(CORPUS, '..');
const HAS_SOLIDS =
  /MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|TESSELLATED_SOLID|NEXT_ASSEMBLY_USAGE|MSSLBR|FCTBR/i;
const MODELS = [CORPUS, CASES, REVISIONS]
  .flatMap((folder) => globSync('**/*.{stp,step,p21}', { cwd: folder }).map((path) => join(folder, path)))
  .filter((path) => HAS_SOLIDS.test(readFileSync(path, 'latin1')))
  .map((path) => relative(TOP, path))
  .sort();

/** The judge cannot read these, or leaves solids out. For the two real files, the volume is Anchorage's own. */
const NOT_JUDGED = {
  // It reads only what belongs to a product.
  'cases/geometry/no-product/m.stp': { count: 1, volume: 1000 },
  'corpus/step/ap210/DO-214_AB_with_gdt.p21': { count: 2, volume: 97.83 },
  // OpenCASCADE 7.6 reads no tessellated solids.
  'cases/geometry/tessellated/m.stp': { count: 1, volume: 1000 },
  'corpus/step/nist/nist_ftc_08_asme1_ap242-e1-tg.stp': { count: 1, volume: 503_281 },
  // It does not find the files of the parts.
  'cases/input/external-not-followed/m.stp': { count: 2, volume: 2000 },
  'cases/input/external-name-forms/nfd.stp': { count: 2, volume: 2000 },
  'cases/input/external-two-folders/m.stp': { count: 2, volume: 1250 },
};
/** Anchorage does not draw these whole, and names the cause. */
const REFUSED = {
  'cases/input/external-not-followed/native.stp': /CATPart/,
  'cases/input/external-two-roots/m.stp': /W-100/,
  'cases/input/scope/m.stp': /Edition 1/,
  'cases/input/short-names/short.stp': /short entity names/,
  'corpus/step/broken/SurfaceMountFlasher.stp': /conflict markers/,
};

const solidsIn = ({ pieces }) => pieces.filter(({ solids }) => solids > 0);
const total = (things, key) => things.reduce((sum, thing) => sum + thing[key], 0);

/** The judge's solids for which no piece has the same box and volume. A piece of several solids must hold them. */
function unmatched(expected, pieces) {
  const left = new Set(pieces);
  return expected.filter(({ box, volume }) => {
    // The judge's box leaves out a thickness of a few micrometres.
    const slack = Math.max(Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]) / 200, 0.005);
    const match = [...left].find((piece) =>
      piece.solids > 1
        ? box.every((value, at) => (at < 3 ? value - piece.box[at] : piece.box[at] - value) > -slack)
        : box.every((value, at) => Math.abs(value - piece.box[at]) < slack) &&
          Math.abs(piece.volume / volume - 1) < 0.002,
    );
    if (match?.solids === 1) left.delete(match);
    return !match;
  });
}

test('the sweep finds the models that its lists name', () => {
  expect(MODELS.length).toBeGreaterThan(90);
  expect(MODELS).toEqual(expect.arrayContaining([...Object.keys(NOT_JUDGED), ...Object.keys(REFUSED)]));
});

test.each(Object.entries(REFUSED))('%s is refused', async (name, cause) => {
  await expect(mesh(resolver(), join(TOP, name))).rejects.toThrow(cause);
});

test.each(MODELS.filter((name) => !REFUSED[name]))(
  '%s has the solids that OpenCASCADE finds',
  async (name) => {
    const uri = pathToFileURL(join(TOP, name)).href;
    const [judged, whole] = await Promise.all([placedSolids(join(TOP, name)), meshed(uri)]);
    const folder = folderWith();
    await split(resolver(), uri, { output: join(folder.path, 'split'), partial: true });
    const byFragments = await meshed(folder.uri('split'));
    expect(byPath(byFragments)).toEqual(byPath(await wholeScene(folder.uri('split'))));
    for (const pieces of [whole, byFragments].map(solidsIn)) {
      const { count, volume } = NOT_JUDGED[name] ?? {
        count: judged?.count,
        volume: total(judged?.solids ?? [], 'volume'),
      };
      expect(total(pieces, 'solids')).toBe(count);
      expect(Math.abs(total(pieces, 'volume') - volume)).toBeLessThanOrEqual(volume / 2000);
      if (NOT_JUDGED[name]) expect(judged?.count).not.toBe(count);
      else expect(unmatched(judged.solids, pieces)).toEqual([]);
    }
    expect(whole.reports.filter((report) => report.includes('OpenCASCADE'))).toEqual([]);
  },
);
