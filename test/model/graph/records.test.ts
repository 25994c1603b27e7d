import { expect, test } from 'vitest';
import { NO_NODE } from '../../../model/graph/graph.ts';
import {
  enumerationAt,
  nodeAt,
  nodesAt,
  numberAt,
  numbersAt,
  parametersOf,
  spellingAt,
  stringAt,
} from '../../../model/graph/records.ts';
import { graphOf } from '../../support/graph.ts';

test.each([
  "REPRESENTATION('a,(''b',(#1,#2),#2)",
  "SHAPE_REPRESENTATION(LABEL('a,(''b'),(#1,#2),#2)",
  "(A((1,2),#1,')')B()REPRESENTATION('a,(''b',(#1,#2),#2)Z(#1))",
])('attributes are found by name in %s', async (record) => {
  const graph = await graphOf(`#1=${record};#2=C();`);
  expect(stringAt(graph, 0, 'REPRESENTATION.name')).toBe("a,('b");
  expect(nodesAt(graph, 0, 'REPRESENTATION.items')).toEqual([0, 1]);
  expect(nodeAt(graph, 0, 'REPRESENTATION.context_of_items')).toBe(1);
});

test('an attribute that is absent reads as empty, and never from the next record', async () => {
  const graph = await graphOf("#1=(A(#1)REPRESENTATION('')Z(#1,#1));#2=REPRESENTATION();");
  for (const node of [0, 1, NO_NODE]) {
    expect(nodeAt(graph, node, 'REPRESENTATION.items')).toBe(NO_NODE);
    expect(spellingAt(graph, node, 'PRODUCT.id')).toBe('');
  }
});

test('values are decoded, and one of another kind is not mistaken for a number', async () => {
  const graph = await graphOf(`
    #1=CARTESIAN_POINT('\\X2\\00E9\\X0\\',(1.,-2.5E-7,LENGTH_MEASURE(3.)));
    #2=CARTESIAN_POINT('1,2',(#1,'3,4',5.));#3=SI_UNIT(*,$,.METRE.);`);
  expect(stringAt(graph, 0, 'CARTESIAN_POINT.name')).toBe('é');
  expect(numbersAt(graph, 0, 'CARTESIAN_POINT.coordinates')).toEqual([1, -2.5e-7, 3]);
  expect(numberAt(graph, 0, 'CARTESIAN_POINT.coordinates')).toBeUndefined();
  expect(numbersAt(graph, 1, 'CARTESIAN_POINT.coordinates')).toEqual([Number.NaN, Number.NaN, 5]);
  expect([enumerationAt(graph, 2, 'SI_UNIT.prefix'), enumerationAt(graph, 2, 'SI_UNIT.name')]).toEqual([
    '',
    'METRE',
  ]);
  expect(parametersOf(graph, 2)).toEqual(['*', '$', '.METRE.']);
});
