import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Box3 } from 'three';
import { expect, test } from 'vitest';
import { checkGeometry, mesh, split } from '../../../model/index.ts';
import { gltfOf } from '../../../model/scene/gltf.ts';
import { house, ifcExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { complaintsAbout, jsonOf, parsed } from '../../support/gltf.ts';
import { shapes } from '../../support/shapes.ts';

const boxOf = async (bytes, scale = 1000) => {
  const { min, max } = new Box3().setFromObject(await parsed(bytes), true);
  return [...min, ...max].map((value) => Math.round(value * scale * 100) / 100 + 0);
};

let bottom: string;
const RACK = shapes((file) => {
  const { solid, faces } = file.box();
  [bottom] = faces;
  const [rack, shelf, block] = [file.product('Rack'), file.product('Shelf'), file.product('Block', [solid])];
  file.paint(bottom, 'blue');
  for (const x of [0, 10]) file.use(shelf, block, file.to([x, 0, 0]));
  file.use(rack, shelf, file.to([0, 0, 50]));
  file.use(rack, shelf, file.operator([0, 0, 100], { y: [0, -1, 0] }));
});

test('an assembly becomes valid glTF in metres with Y up, with its names, colours, faces and one shared mesh', async () => {
  const { bytes, ...summary } = await mesh(resolver(), folderWith({ 'm.stp': RACK }).uri('m.stp'));
  expect([summary, await complaintsAbout(bytes)]).toEqual([{ parts: 4, triangles: 48, diagnostics: [] }, []]);
  expect(await boxOf(bytes)).toEqual([0, 50, -3, 12, 104, 3]);
  const { nodes, meshes, materials } = jsonOf(bytes);
  const tree = ({ name, children }) =>
    children ? `${name}(${children.map((child) => tree(nodes[child]))})` : '';
  expect(tree(nodes[0])).toBe('Model(Rack(Shelf(Block(),Block()),Shelf(Block(),Block())))');
  const [blue] = meshes[0].primitives;
  expect([
    meshes.length,
    materials[blue.material].pbrMetallicRoughness.baseColorFactor,
    blue.extras.faces,
  ]).toEqual([1, [0, 0, 1, 1], [[Number(bottom.slice(1)), 2]]]);
});

test('a building becomes valid glTF, with a node for each object', async () => {
  const { bytes, parts } = await mesh(resolver(), folderWith({ 'm.ifc': ifcExport(house()) }).uri('m.ifc'));
  const walls = jsonOf(bytes).nodes.filter(
    ({ extras, children }) => extras?.type?.startsWith('IFCWALL') && children,
  );
  expect([await complaintsAbout(bytes), walls.length]).toEqual([[], parts]);
  expect(parts).toBeGreaterThan(1);
});

test('a missing fragment is refused unless the mesh may be partial, and a model without shapes is refused', async () => {
  const { path, uri } = folderWith({ 'm.stp': RACK, 'empty.stp': shapes((file) => file.product('idea')) });
  await expect(mesh(resolver(), uri('empty.stp'))).rejects.toThrow(/has no geometry/);
  await split(resolver(), uri('m.stp'), { output: join(path, 'rack') });
  rmSync(join(path, 'rack/block.stp'));
  await expect(mesh(resolver(), uri('rack'))).rejects.toThrow(/--partial/);
  await expect(mesh(resolver(), uri('rack'), { partial: true })).rejects.toThrow(
    /Nothing of .* can be drawn.*block.stp/,
  );
});

test('a sheared piece, which glTF does not allow, is stored as it stands', async () => {
  const triangle = {
    mode: 'triangles',
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1),
    indices: Uint32Array.of(0, 1, 2),
    colour: [1, 1, 1, 1],
  };
  const matrix = [2, 0, 0, 0, 5, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1];
  const bytes = gltfOf({ placed: [{ piece: { primitives: [triangle] }, matrix }], omissions: [] });
  expect([await complaintsAbout(bytes), await boxOf(bytes, 1)]).toEqual([[], [0, 0, 7, 5, 1, 7]]);
});

/** A block in centimetres, used twice, with values stated for the part, for one occurrence and for the assembly. */
const stating = ({ volume = 24, area = 104, centroid = [110, 15, 20], extra = [] }) =>
  shapes((file) => {
    const context = file.context('.CENTI.');
    const [top, block] = [
      file.product('top'),
      file.product('block', [file.box().solid, ...extra.map((record) => file.add(record))], context),
    ];
    const [, second] = [0, 100].map((x) => file.use(top, block, file.to([x, 0, 0])));
    const centimetre = file.add('(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.))');
    const measure = (type, value, power) =>
      file.add(
        `MEASURE_REPRESENTATION_ITEM('',${type}(${value.toFixed(2)}),${file.add(`DERIVED_UNIT((${file.add(`DERIVED_UNIT_ELEMENT(${centimetre},${power}.)`)}))`)})`,
      );
    const state = ({ shape }, ...items) =>
      file.add(
        `PROPERTY_DEFINITION_REPRESENTATION(${file.add(`PROPERTY_DEFINITION('geometric validation property','',${shape})`)},${file.add(`REPRESENTATION('',(${items}),${file.millimetres})`)})`,
      );
    state(block, measure('VOLUME_MEASURE', volume, 3), measure('LENGTH_MEASURE', 36, 1));
    state(top, measure('AREA_MEASURE', area, 2));
    state(second, file.point(centroid, 'centre point'));
  });
const checked = (values) => checkGeometry(resolver(), folderWith({ 'm.stp': stating(values) }).uri('m.stp'));

test('validation properties that the geometry bears out pass, in any unit', async () => {
  expect(await checked({ volume: 24.1 })).toEqual({
    diagnostics: [],
    geometry: { compared: 3, differing: 0, notCompared: 1 },
  });
});

test.each([
  [{ volume: 24.2 }, 'block has a volume of 24200 mm³, and the geometry has 24000', 'VOLUME_MEASURE'],
  [{ area: 52 }, 'top has an area of 5200 mm², and the geometry has 10400', 'AREA_MEASURE'],
  [
    { centroid: [110, 15, 21] },
    'an occurrence of block has its centroid at (110, 15, 21) mm, and the geometry has it at (110, 15, 20)',
    'centre point',
  ],
])('a stated value that differs is an error at its line: %j', async (values, message, excerpt) => {
  expect((await checked(values)).diagnostics).toMatchObject([
    {
      severity: 'error',
      code: 'validation-property',
      message: expect.stringContaining(message),
      excerpt: expect.stringContaining(excerpt),
    },
  ]);
});

test('what the library cannot measure is not held against the file', async () => {
  expect(await checked({ volume: 25, extra: ["SPHERE('',1.,#1)"] })).toMatchObject({
    diagnostics: [{ severity: 'warning', code: 'not-measured' }],
    geometry: { compared: 0, notCompared: 4 },
  });
});

test.each([
  [24, 0],
  [48, 0],
  [30, 1],
])(
  'a volume of %i on one of two solids may be that of the solid or of the part',
  async (volume, differing) => {
    const text = shapes((file) => {
      const solids = [0, 10].map((x) => file.box([x, 0, 0]).solid);
      const aspect = file.add(`SHAPE_ASPECT('','',${file.product('pair', solids).shape},.F.)`);
      file.add(
        `SHAPE_DEFINITION_REPRESENTATION(${file.add(`PROPERTY_DEFINITION('','',${aspect})`)},${file.representation([solids[1]])})`,
      );
      const unit = file.add('(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))');
      const item = file.add(`MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE(${volume}.),${unit})`);
      const property = file.add(`PROPERTY_DEFINITION('geometric_validation_property','',${aspect})`);
      file.add(
        `PROPERTY_DEFINITION_REPRESENTATION(${property},${file.add(`REPRESENTATION('',(${item}),${file.millimetres})`)})`,
      );
    });
    const { geometry } = await checkGeometry(resolver(), folderWith({ 'm.stp': text }).uri('m.stp'));
    expect(geometry).toEqual({ compared: 1, differing, notCompared: 0 });
  },
);
