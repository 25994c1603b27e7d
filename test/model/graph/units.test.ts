import { expect, test } from 'vitest';
import { ifcUnits, scaleOf, stepUnits } from '../../../model/graph/units.ts';
import { readPmi } from '../../../model/product/pmi/pmi.ts';
import { graphOf } from '../../support/graph.ts';

const MILLIMETRE = '(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))';
const UNITS = [
  [MILLIMETRE, 'millimetre', 1],
  ['SI_UNIT(*,.MILLI.,.METRE.)', 'millimetre', 1],
  ['SI_UNIT(*,$,.METRE.)', 'metre', 1000],
  ['SI_UNIT(*,.HECTO.,.METRE.)', 'hectometre', 100_000],
  ["(CONVERSION_BASED_UNIT('INCH',#8)LENGTH_UNIT()NAMED_UNIT(*))", 'inch', 25.4],
  ["CONVERSION_BASED_UNIT(*,'INCH',#8)", 'inch', 25.4],
];
const INCH_FACTOR = `#8=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9);#9=${MILLIMETRE};`;
const MEASURES = [
  'LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.05),#3)',
  "MEASURE_REPRESENTATION_ITEM('magnitude',LENGTH_MEASURE(0.05),#3)",
  "(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE(0.05),#3)REPRESENTATION_ITEM(''))",
];

test.each(MEASURES.flatMap((measure) => UNITS.map(([unit, name]) => [measure, unit, name])))(
  'a tolerance of %s in %s is read',
  async (measure, unit, name) => {
    const graph = await graphOf(
      `#1=FLATNESS_TOLERANCE('flat','',#2,#4);#2=${measure};#3=${unit};#4=SHAPE_ASPECT('','',$,.T.);${INCH_FACTOR}`,
    );
    expect(readPmi(graph).tolerances).toMatchObject([{ name: 'flat', magnitude: 0.05, unit: name }]);
  },
);

test.each(UNITS)('a context in %s gives its units and its uncertainty', async (unit, _name, millimetres) => {
  const graph = await graphOf(`
    #1=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#6,#7))
      GLOBAL_UNIT_ASSIGNED_CONTEXT((#3,#2))REPRESENTATION_CONTEXT('',''));
    #2=${unit};
    #3=(CONVERSION_BASED_UNIT('DEGREE',#4)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
    #4=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745),#5);#5=SI_UNIT(*,$,.RADIAN.);
    #6=UNCERTAINTY_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(1.E-9),#5,'','');
    #7=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-6),#2,'','');${INCH_FACTOR}`);
  expect(stepUnits(graph, 0)).toEqual({ millimetres, radians: 0.01745, precision: 1e-6 * millimetres });
});

test('a context that states nothing gets no default', async () => {
  const graph = await graphOf("#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);");
  expect(stepUnits(graph, 0)).toStrictEqual({
    millimetres: undefined,
    radians: undefined,
    precision: undefined,
  });
});

test('an IFC project gives its units, and a subcontext has the precision of its parent', async () => {
  const graph = await graphOf(`
    #1=IFCPROJECT('0',$,'',$,$,$,$,(#2,#3),#5);
    #2=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',2,0.01,$,$);
    #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,$,$);
    #4=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Axis','Plan',*,*,*,*,#2,$,.PLAN_VIEW.,$);
    #5=IFCUNITASSIGNMENT((#6,#7,#10));
    #6=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);
    #7=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#8);
    #8=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#9);#9=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
    #10=IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.);`);
  expect(ifcUnits(graph, 0)).toEqual({ millimetres: 304.8, radians: 1, precision: 1e-5 * 304.8 });
  expect(ifcUnits(graph, 0, 3).precision).toBeCloseTo(3.048, 9);
  expect(scaleOf(graph, 5)).toEqual({ factor: 100, length: 2, time: 0, angle: 0 });
});

test('a derived unit multiplies its elements', async () => {
  const graph = await graphOf(`
    #1=DERIVED_UNIT((#2,#3));#2=DERIVED_UNIT_ELEMENT(#4,1.);#3=DERIVED_UNIT_ELEMENT(#5,-1.);
    #4=SI_UNIT(*,$,.METRE.);#5=SI_UNIT(*,.MILLI.,.SECOND.);`);
  expect(scaleOf(graph, 0)).toEqual({ factor: expect.closeTo(1e6, 6), length: 1, time: -1, angle: 0 });
});

test.each([
  ['#1', { node: 0, reason: 'circular' }],
  ['#3', { node: 2, reason: 'unknown' }],
])('a unit that is defined by %s has no scale, and the unit at fault is named', async (base, fault) => {
  const graph = await graphOf(
    `#1=CONVERSION_BASED_UNIT(*,'A',#2);#2=MEASURE_WITH_UNIT(2.,${base});#3=SI_UNIT(*,.HUGE.,.METRE.);`,
  );
  expect(scaleOf(graph, 0)).toEqual(fault);
});
