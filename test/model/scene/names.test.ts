import { join } from 'node:path';
import { expect, test } from 'vitest';
import { split } from '../../../model/index.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { fileWith } from '../../support/p21-text.ts';

test('an object of a split model keeps its name, and gives the new GlobalId by which its mesh knows it', async () => {
  const [first, second] = ['a', 'b'].map((letter) => `2${letter.repeat(21)}`);
  const house = (id) =>
    fileWith(`#1=IFCBUILDINGSTOREY('${'1'.repeat(22)}',$,'Ground',$,$,$,$,$,$,$);#2=IFCWALL('${id}',$,'North',$,$,$,#3,$,$);
#3=IFCPRODUCTDEFINITIONSHAPE($,$,());#4=IFCRELCONTAINEDINSPATIALSTRUCTURE('${'0'.repeat(22)}',$,$,$,(#2),#1);`).replace(
      /FILE_SCHEMA\(.*?;/,
      "FILE_SCHEMA(('IFC4'));",
    );
  const { path, uri } = folderWith({ 'a.ifc': house(first), 'b.ifc': house(second) });
  for (const name of ['a.ifc', 'b.ifc']) await split(resolver(), uri(name), { output: join(path, 'house') });
  const { nodes } = await buildScene(resolver(), uri('house'), async () => {});
  expect(nodes.find(({ title }) => title === 'North')).toMatchObject({ name: first, globalId: second });
});
