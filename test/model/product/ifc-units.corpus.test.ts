import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { memoryContent } from '../../../model/content/content.ts';
import { compileSchema } from '../../../model/express/compile.ts';
import { parseSchemas } from '../../../model/express/parse.ts';
import { Shape } from '../../../model/express/shape.ts';
import { GraphWriter } from '../../../model/graph/write.ts';
import { defaultLimits } from '../../../model/limits.ts';
import { newHeader } from '../../../model/p21/header.ts';
import { convertIfcUnits } from '../../../model/product/ifc-units/convert.ts';
import { measuresOf } from '../../../model/product/ifc-units/measures.ts';
import { quantityOf } from '../../../model/product/ifc-units/unit-system.ts';
import { CORPUS } from '../../support/corpus.ts';
import { drawnBoxes, misplaced } from '../../support/drawn.ts';
import { graphOf } from '../../support/graph.ts';
import { bareProject, FEET } from '../../support/ifc-units.ts';

/** The quantity of an attribute's real numbers, or undefined if it holds none without a type. */
function declaredQuantity({ type: declared, scope }) {
  let [type, name] = [declared, ''];
  while (type && (type.kind === 'named' || type.of)) {
    if (type.of) type = type.of;
    else [name, type] = [type.name, scope.type(type).declaration.underlying];
  }
  if (!/^(REAL|NUMBER)$/.test(type?.kind)) return undefined;
  return /(RATIO|COUNT|NUMERIC)MEASURE/.test(name) ? 'PLAIN' : (quantityOf(name) ?? 'PLAIN');
}

test.each(['IFC4', 'IFC4X3'])('the table gives every real number of %s its quantity', (name) => {
  const text = readFileSync(`${CORPUS}schemas/${name}.exp`, 'latin1');
  const schema = compileSchema(parseSchemas(text, name, defaultLimits)[0], () => undefined);
  const [declared, tabled] = [{}, {}];
  for (const entity of schema.scope.names.values()) {
    if (entity.kind !== 'entity' || entity.abstract) continue;
    for (const [at, { origin }] of new Shape([entity], false).records[0].entries()) {
      const expected = declaredQuantity(origin);
      const [listed] =
        Object.entries(measuresOf(name)[entity.name] ?? {}).find(([, all]) => all.includes(at)) ?? [];
      if (expected) declared[`${entity.name} ${at}`] = expected;
      if (listed && (expected || listed !== 'PLAIN')) tabled[`${entity.name} ${at}`] = listed;
    }
  }
  expect(Object.keys(declared).length).toBeGreaterThan(300);
  expect(tabled).toEqual(declared);
});

test.each([
  'AC20-FZK-Haus',
  'ISSUE_044_test_IFCCOMPOSITEPROFILEDEF',
  'ISSUE_171_IfcSurfaceCurveSweptAreaSolid',
  'IfcOpenHouse_IFC4',
  'beam-standard-case',
  'example',
  'polygonal-face-tessellation',
])('web-ifc draws %s in feet and degrees where it drew it before', async (name) => {
  const bytes = readFileSync(`${CORPUS}ifc/${name}.ifc`);
  const [, schema] = /FILE_SCHEMA\s*\(\('(\w+)/.exec(bytes.toString('latin1'));
  const { graph } = convertIfcUnits(
    await graphOf('', memoryContent(bytes)),
    await graphOf(bareProject(FEET)),
    {
      schema,
      placeOf: String,
    },
  );
  const numbers = Int32Array.from({ length: graph.size }, (_, node) => node + 1);
  const header = newHeader({ name, description: '', schemas: [schema], stamp: new Date(0) });
  const nodes = Int32Array.from(graph.nodesOf(/./));
  const file = new GraphWriter(graph, numbers).file({ header, anchors: [], references: [] }, nodes, false);
  const before = drawnBoxes(bytes);
  expect(before.size).toBeGreaterThan(0);
  expect(misplaced(before, drawnBoxes(Buffer.concat([...file])), 0.001)).toEqual([]);
});
