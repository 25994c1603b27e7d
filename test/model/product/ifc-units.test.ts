import { describe, expect, test } from 'vitest';
import { LINK_TEXT } from '../../../model/graph/edits.ts';
import { ifcUnits } from '../../../model/graph/units.ts';
import { convertIfcUnits } from '../../../model/product/ifc-units/convert.ts';
import { graphOf } from '../../support/graph.ts';
import { bareProject, FEET, METRES, MILLIMETRES } from '../../support/ifc-units.ts';

/** Converts records, which are numbered from #31, and gives them back with `#` for each link. */
async function converted(records, from, to, schema = 'IFC4') {
  const data = records.map((record, at) => `#${31 + at}=${record};`).join('\n');
  const source = await graphOf(`${data}\n${bareProject(from)}`);
  const setting = { schema, placeOf: (node) => `#${31 + node} of a.ifc` };
  const result = convertIfcUnits(source, await graphOf(bareProject(to)), setting);
  const { graph } = result;
  const texts = records.map((_, node) => graph.typeOf(node) + graph.textOf(node).replaceAll(LINK_TEXT, '#'));
  return { ...result, texts };
}

const withUnit = (units, unit) => `${units.replace('((#2', '((#19,#2')}\n#19=${unit};`;
const CELSIUS = 'IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)';
const KELVIN = 'IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.)';

describe('from feet and degrees to metres and radians', () => {
  test.each([
    ['IFCCARTESIANPOINT((10.,0.,-1))', 'IFCCARTESIANPOINT((3.048,0.,-0.3048))'],
    [
      'IFCCARTESIANPOINTLIST2D(((1.,2.),(1.E-9,0.)))',
      'IFCCARTESIANPOINTLIST2D(((0.3048,0.6096),(3.048E-10,0.)))',
    ],
    ['IFCDIRECTION((1.,2.))', 'IFCDIRECTION((1.,2.))'],
    ['IFCREVOLVEDAREASOLID($,$,$,180.)', 'IFCREVOLVEDAREASOLID($,$,$,3.14159265358979)'],
    ["IFCQUANTITYAREA('1.5',$,$,100.,$)", "IFCQUANTITYAREA('1.5',$,$,9.290304,$)"],
    ["IFCQUANTITYVOLUME('v',$,$,1000.,$)", "IFCQUANTITYVOLUME('v',$,$,28.316846592,$)"],
    ["IFCQUANTITYLENGTH('l',$,#2,7.,$)", "IFCQUANTITYLENGTH('l',$,#,7.,$)"],
    [
      "IFCPROPERTYLISTVALUE('l',$,(IFCPOSITIVELENGTHMEASURE(1.),IFCREAL(1.),IFCLABEL('IFCLENGTHMEASURE(1.)')),$)",
      "IFCPROPERTYLISTVALUE('l',$,(IFCPOSITIVELENGTHMEASURE(0.3048),IFCREAL(1.),IFCLABEL('IFCLENGTHMEASURE(1.)')),$)",
    ],
    [
      "IFCPROPERTYTABLEVALUE('t',$,(IFCLENGTHMEASURE(1.)),(IFCLENGTHMEASURE(1.)),$,#2,$,$)",
      "IFCPROPERTYTABLEVALUE('t',$,(IFCLENGTHMEASURE(1.)),(IFCLENGTHMEASURE(0.3048)),$,#,$,$)",
    ],
    [
      'IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,0.01,$,$)',
      'IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,0.003048,$,$)',
    ],
    ['IFCMAPCONVERSION($,$,10.,0.,1.,1.,0.,$)', 'IFCMAPCONVERSION($,$,3.048,0.,0.3048,1.,0.,1.)'],
  ])('%s', async (before, after) => {
    expect((await converted([before], FEET, METRES)).texts).toEqual([after]);
  });

  test('a parameter changes as its curve says, and by pieces along a composite curve', async () => {
    const trimmed = (curve, end) =>
      `IFCTRIMMEDCURVE(${curve},(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(${end})),.T.,.PARAMETER.)`;
    const { texts } = await converted(
      [
        'IFCVECTOR($,1.)',
        'IFCLINE($,#31)',
        'IFCCIRCLE($,1.)',
        trimmed('#32', '10.'),
        trimmed('#33', '180.'),
        'IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#34)',
        'IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#35)',
        'IFCCOMPOSITECURVE((#36,#37),.F.)',
        'IFCSWEPTDISKSOLID(#38,1.,$,5.,190.)',
      ],
      FEET,
      METRES,
    );
    expect([0, 3, 4, 8].map((at) => texts[at])).toEqual([
      'IFCVECTOR($,1.)',
      trimmed('#', '3.048'),
      trimmed('#', '3.14159265358979'),
      'IFCSWEPTDISKSOLID(#,0.3048,$,1.524,6.18959265358979)',
    ]);
  });

  test('the project gets the new units, and the old ones go', async () => {
    const { graph } = await converted([], FEET, MILLIMETRES);
    expect(ifcUnits(graph, graph.nodesOf(/^IFCPROJECT$/)[0])).toMatchObject({ millimetres: 1, radians: 1 });
    expect(graph.nodesOf(/UNIT/)).toHaveLength(5);
  });
});

test('IFC2X3 has its own positions', async () => {
  const profile = (last) => `IFCUSHAPEPROFILEDEF(.AREA.,$,$,$,$,$,$,$,$,$,${last})`;
  expect((await converted([profile('5.')], MILLIMETRES, METRES, 'IFC2X3')).texts).toEqual([profile('0.005')]);
});

test('a map with its own unit keeps its coordinates, and the scale takes up the change', async () => {
  const { texts } = await converted(
    ["IFCPROJECTEDCRS('EPSG:1',$,$,$,$,$,#2)", 'IFCMAPCONVERSION($,#31,500.,600.,7.,$,$,$)'],
    METRES,
    MILLIMETRES,
  );
  expect(texts[1]).toBe('IFCMAPCONVERSION($,#,500.,600.,7.,$,$,0.001)');
});

test('other quantities are converted too, and a temperature keeps its value and names its unit', async () => {
  const mass = (prefix) => withUnit(METRES, `IFCSIUNIT(*,.MASSUNIT.,${prefix},.GRAM.)`);
  const weighed = await converted(["IFCQUANTITYWEIGHT('w',$,$,2500.,$)"], mass('$'), mass('.KILO.'));
  expect(weighed.texts).toEqual(["IFCQUANTITYWEIGHT('w',$,$,2.5,$)"]);
  const warm = (unit) => `IFCPROPERTYSINGLEVALUE('t',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(20.),${unit})`;
  const { texts, graph } = await converted([warm('$')], withUnit(METRES, CELSIUS), withUnit(METRES, KELVIN));
  expect(texts).toEqual([warm('#')]);
  expect(graph.isInstance(graph.linksOf(0)[0]) && graph.textOf(graph.linksOf(0)[0])).toContain('CELSIUS');
});

test('an area without a unit is read as square metres, and that is reported', async () => {
  const lengthOnly = MILLIMETRES.replace('(#2,#3,#4,#5)', '(#2)');
  const { texts, assumed } = await converted(["IFCQUANTITYAREA('a',$,$,2.,$)"], lengthOnly, METRES);
  expect([texts, [...assumed]]).toEqual([["IFCQUANTITYAREA('a',$,$,2.,$)"], [['AREA', 0]]]);
});

test.each([
  ['an unknown entity with a real', ['IFCNOVELTY(2.5)'], MILLIMETRES, 'IFC4'],
  ['an unknown schema', ['IFCCARTESIANPOINT((1.,1.))'], MILLIMETRES, 'IFC4X3_RC2'],
  ['a length without a unit', ['IFCCARTESIANPOINT((1.,1.))'], MILLIMETRES.replace('(#2,#3', '(#3'), 'IFC4'],
  ['a parameter of a spiral', ['IFCPOINTONCURVE(#32,2.)', 'IFCCLOTHOID($,1.)'], MILLIMETRES, 'IFC4X3'],
  ['a curve on a cylinder', ['IFCPCURVE(#32,$)', 'IFCCYLINDRICALSURFACE($,1.)'], MILLIMETRES, 'IFC4'],
])('%s is refused, with the entity and the file', async (_, records, from, schema) => {
  await expect(converted(records, from, METRES, schema)).rejects.toMatchObject({
    code: 'unconvertible',
    message: expect.stringContaining(`${records[0].split('(')[0]} #31 of a.ifc`),
  });
});
