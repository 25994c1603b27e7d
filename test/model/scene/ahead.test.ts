/** What is drawn when a commit lands. */
import { expect, test } from 'vitest';
import { drawAhead } from '../../../model/scene/ahead.ts';
import { buildScene, meshesIn } from '../../../model/scene/scene.ts';
import { resolver } from '../../support/exports.ts';
import { countingResolver, generated } from '../../support/generated.ts';

const keep = async () => {};

test("a changed storey's mesh follows those of the first picture, and the other storeys are not read", async () => {
  const { uri } = await generated({ storeys: 80, walls: 1 });
  const { resolver: counting, opened } = countingResolver();
  const keys = await drawAhead(counting, [uri('m/storey-79.ifc')], keep);
  const all = meshesIn(await buildScene(resolver(), uri('m'), keep));
  expect(keys).toEqual([...all.slice(0, 64), all[79]]);
  expect(opened).not.toContain('storey-70.ifc');
});

test('every changed product is drawn, the top one too', async () => {
  const { uri } = await generated({ parts: 2, fanOut: 2, sides: 3 });
  const files = ['ISO-10303.p21', 'top.stp', 'part-000001.stp'].map((name) => uri(`m/${name}`));
  expect(await drawAhead(resolver(), files, keep)).toEqual(
    meshesIn(await buildScene(resolver(), uri('m'), keep)),
  );
});
