import { describe, expect, test } from 'vitest';
import { stringAt } from '../../../model/graph/records.ts';
import { readPmi } from '../../../model/product/pmi/pmi.ts';
import { graphOf } from '../../support/graph.ts';
import { plateWith } from '../../support/pmi.ts';

async function pmiOf(data) {
  const graph = await graphOf(plateWith(data));
  return {
    ...readPmi(graph),
    names: (nodes) => nodes.map((node) => stringAt(graph, node, 'REPRESENTATION_ITEM.name')),
  };
}

const compartment = (id, base, modifiers = '$', type = 'COMPARTMENT') =>
  `${id}=DATUM_REFERENCE_${type}('','',#8,.F.,${base},${modifiers});`;
const system = (...compartments) => `#60=DATUM_SYSTEM('','',#8,.F.,(${compartments}));`;
const zone = (form) => `#70=TOLERANCE_ZONE('','',#8,.F.,(#100),#71);#71=TOLERANCE_ZONE_FORM('${form}');`;
const frame = (parts, size = '[0.1]', on = '#31') =>
  `#100=(GEOMETRIC_TOLERANCE('','',${size},${on})${parts});`;
const TO_SYSTEM = 'GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#60))';
const MMC = '(SIMPLE_DATUM_REFERENCE_MODIFIER(.MAXIMUM_MATERIAL_REQUIREMENT.))';

describe('a geometric tolerance', () => {
  test.each([
    [
      'flatness 0.005 inch per 0.25 × 0.25 inch',
      frame(
        'FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT(.SQUARE.,$)GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT([0.25 #2])',
        '[0.00500000000002 #2]',
      ),
      {
        magnitude: 0.00500000000002,
        unit: 'inch',
        per: { form: 'square', size: { value: 0.25, unit: 'inch' }, secondSize: null },
      },
    ],
    [
      'flatness 0.1 mm per 10 mm × 2 inch',
      frame(
        'FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT(.RECTANGULAR.,[2. #2])GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT([10.])',
      ),
      { per: { form: 'rectangular', secondSize: { value: 2 } } },
    ],
    [
      'straightness 0.1 mm per 15 mm',
      frame('GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT([15.])STRAIGHTNESS_TOLERANCE()'),
      { per: { form: 'length' } },
    ],
    [
      'position ⌀0 mm at MMC to A, at most 0.3 mm, free state',
      frame(
        `${TO_SYSTEM}GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE([0.3])GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.,.FREE_STATE.))POSITION_TOLERANCE()`,
        '[0.]',
      ) +
        system('#61') +
        compartment('#61', '#41') +
        zone('cylindrical or circular'),
      {
        magnitude: 0,
        datums: ['A'],
        modifiers: ['MAXIMUM_MATERIAL_REQUIREMENT', 'FREE_STATE'],
        maximum: { value: 0.3 },
      },
    ],
    [
      'perpendicularity S⌀0.1 mm to C at MMC | (A at MMC)-B | B [x, distance 5 mm]',
      `#100=PERPENDICULARITY_TOLERANCE('','',[0.1],#31,(#60));#66=DATUM_REFERENCE_MODIFIER_WITH_VALUE(.DISTANCE.,[5.]);` +
        system('#63', '#61', '#62') +
        zone('spherical') +
        compartment('#63', '#43', MMC) +
        compartment('#61', 'COMMON_DATUM_LIST((#64,#65))') +
        compartment('#64', '#41', MMC, 'ELEMENT') +
        compartment('#65', '#42', '$', 'ELEMENT') +
        compartment('#62', '#42', '(#66,SIMPLE_DATUM_REFERENCE_MODIFIER(.DEGREE_OF_FREEDOM_CONSTRAINT_X.))'),
      { datums: ['C', 'A-B', 'B'], modifiers: [] },
    ],
    [
      'position 0.1 mm at LMC to C | A-B at MMC',
      `${frame('GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#61,#62))MODIFIED_GEOMETRIC_TOLERANCE(.LEAST_MATERIAL_CONDITION.)POSITION_TOLERANCE()')}
      #61=REFERENCED_MODIFIED_DATUM(2,#63,.MAXIMUM_MATERIAL_CONDITION.);#62=DATUM_REFERENCE(1,#43);#63=COMMON_DATUM('','',#8,.F.,'');
      #64=SHAPE_ASPECT_RELATIONSHIP('','',#63,#42);#65=SHAPE_ASPECT_RELATIONSHIP('','',#63,#41);`,
      { datums: ['C', 'A-B'], modifiers: ['LEAST_MATERIAL_REQUIREMENT'] },
    ],
    [
      'parallelism 0.1 mm to B',
      "#100=GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE('parallelism','',[0.1],#31,(#61));#61=DATUM_REFERENCE(1,#42);",
      { type: 'GEOMETRIC_TOLERANCE', datums: ['B'] },
    ],
    [
      'position ⌀0.1 mm, projected 12 mm, offset 2 mm',
      `${frame('POSITION_TOLERANCE()')}${zone('within a cylinder')}#72=PROJECTED_ZONE_DEFINITION_WITH_OFFSET(#70,(),#31,[12.],[2.]);`,
      { zone: { projectedLength: { value: 12 }, projectedOffset: { value: 2 } } },
    ],
    [
      'line profile, zone non uniform, between',
      `#100=LINE_PROFILE_TOLERANCE('','',$,#50);#50=BETWEEN_SHAPE_ASPECT('','',#8,.T.);${zone('unknown')}#72=NON_UNIFORM_ZONE_DEFINITION(#70,(#31));`,
      { magnitude: null, modifiers: ['BETWEEN'] },
    ],
    [
      'surface profile 0.1 mm, unequally disposed 0 mm, all over',
      frame('SURFACE_PROFILE_TOLERANCE()UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE([0.])', '[0.1]', '#8'),
      { displacement: { value: 0 }, on: { name: 'the whole shape', faces: [] } },
    ],
  ])('%s', async (text, data, fields) => {
    expect(await pmiOf(data)).toMatchObject({ tolerances: [{ text, ...fields }], faults: [] });
  });

  test('in the lower segment of a composite frame knows the upper one', async () => {
    const { tolerances } =
      await pmiOf(`#100=POSITION_TOLERANCE('','',[0.5],#33);#101=POSITION_TOLERANCE('','',[0.1],#33);
      #102=GEOMETRIC_TOLERANCE_RELATIONSHIP('composite','',#100,#101);`);
    expect(tolerances).toMatchObject([
      { text: 'position 0.5 mm' },
      { text: 'position 0.1 mm, lower segment of a composite frame', above: tolerances[0].node },
    ]);
  });
});

describe('a feature', () => {
  test.each([
    ['with a name', '#31', '', 'top', ['top'], []],
    ['of a size', '#50', "#50=DIMENSIONAL_SIZE(#33,'diameter');", '2 faces', ['bore 1', 'bore 2'], []],
    [
      'made of others, which lead in a circle',
      '#50',
      `#50=ALL_AROUND_SHAPE_ASPECT('multiple elements','',#8,.T.);#51=COMPOSITE_SHAPE_ASPECT('','',#8,.T.);#52=SHAPE_ASPECT_RELATIONSHIP('','',#50,#51);
      #53=SHAPE_ASPECT_RELATIONSHIP('','',#51,#31);#54=SHAPE_ASPECT_RELATIONSHIP('','',#51,#50);#55=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#51,#9,#25);`,
      '1 face and 1 edge',
      ['top'],
      ['rim'],
    ],
    [
      'derived from another',
      '#50',
      "#50=CENTRE_OF_SYMMETRY('axis','',#8,.F.);#51=SHAPE_ASPECT_DERIVING_RELATIONSHIP('','',#50,#33);",
      'axis',
      ['bore 1', 'bore 2'],
      [],
    ],
    [
      'with a shape of its own, as in AP214',
      '#50',
      `#50=SHAPE_ASPECT('','',#8,.T.);#51=PROPERTY_DEFINITION('','',#50);#52=SHAPE_DEFINITION_REPRESENTATION(#51,#53);#53=SHAPE_REPRESENTATION('',(#22),#10);`,
      '1 face',
      ['side'],
      [],
    ],
    [
      'that is only related to another',
      '#31',
      "#50=SHAPE_ASPECT_RELATIONSHIP('','',#31,#33);",
      'top',
      ['top'],
      [],
    ],
  ])('%s has its faces and edges', async (_, target, data, name, faces, edges) => {
    const {
      tolerances: [{ on }],
      names,
    } = await pmiOf(`#100=FLATNESS_TOLERANCE('','',[0.1],${target});${data}`);
    expect([on.name, names(on.faces), names(on.edges)]).toEqual([name, faces, edges]);
  });
});

const SIZE = "#100=DIMENSIONAL_SIZE(#33,'diameter');";
const values = (items) =>
  `#101=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#100,#102);#102=SHAPE_DIMENSION_REPRESENTATION('',(${items}),#10);`;
const bounds = (range) => `#103=PLUS_MINUS_TOLERANCE(#104,#100);#104=${range};`;
const qualified = (id, value, name, qualifier) =>
  `${id}=(MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE(${value}),#1)QUALIFIED_REPRESENTATION_ITEM((${id}0))REPRESENTATION_ITEM('${name}'));
  ${id}0=TYPE_QUALIFIER('${qualifier}');`;
const NO = null;

describe('a dimension', () => {
  test.each([
    [
      'diameter 10 +0.1/0 mm',
      values('[10.]') + bounds('TOLERANCE_VALUE([0.],[0.1])'),
      [10, 0, 0.1, 10, 10.1],
    ],
    ['diameter +0.1/0 mm', bounds('TOLERANCE_VALUE([0.],[0.1])'), [NO, 0, 0.1, NO, NO]],
    [
      'diameter 1 ±0.01 inch',
      values('[1. #2]') + bounds('TOLERANCE_VALUE([-0.254],[0.254])'),
      [1, -0.01, 0.01, 0.99, 1.01],
    ],
    [
      'diameter 34.8 to 35.2 mm',
      values('[35.2 #1 upper limit],[35. #1 nominal value],[34.8 #1 lower limit]'),
      [35, -0.2, 0.2, 34.8, 35.2],
    ],
    [
      'diameter 4 to 5 mm',
      values('#51,#52') + qualified('#51', '5.', '', 'maximum') + qualified('#52', '4.', '', 'minimum'),
      [NO, NO, NO, 4, 5],
    ],
    [
      'diameter 5 mm, maximum',
      values('#51') + qualified('#51', '5.', 'nominal value', 'maximum'),
      [5, NO, NO, NO, 5],
    ],
    [
      'diameter 20 mm H7',
      values('[20.]') + bounds("LIMITS_AND_FITS('H','hole','IT7','')"),
      [20, NO, NO, NO, NO],
    ],
    [
      'diameter 20 mm g6',
      values('[20.]') + bounds("LIMITS_AND_FITS('G6','shaft','','')"),
      [20, NO, NO, NO, NO],
    ],
    [
      'diameter 9 mm, basic, controlled radius',
      `${values('[9.],#51,#52')}#51=DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','theoretical');
      #52=COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM((#53)));#53=DESCRIPTIVE_REPRESENTATION_ITEM('','controlled radius');`,
      [9, NO, NO, NO, NO],
    ],
    ['diameter without a value', '', [NO, NO, NO, NO, NO]],
  ])('%s', async (text, data, [nominal, lower, upper, minimum, maximum]) => {
    expect(await pmiOf(SIZE + data)).toMatchObject({
      dimensions: [{ text, name: 'diameter', nominal, lower, upper, minimum, maximum, to: null }],
      faults: [],
    });
  });

  test('that is an angle has two ends, and is said in degrees', async () => {
    const {
      dimensions: [angle],
      names,
    } = await pmiOf(
      `#100=ANGULAR_LOCATION('angle','',#31,#44,.LARGE.);${values(`[${Math.PI / 3} #13]`)}${bounds('TOLERANCE_VALUE([-0.5 #3],[0.5 #3])')}`,
    );
    expect([angle.text, angle.unit, names(angle.on.faces), names(angle.to.faces)]).toEqual([
      'angle 60 ±0.5°, large angle',
      'radian',
      ['top'],
      ['side'],
    ]);
  });
});

test('a datum is on its feature, or else on its targets', async () => {
  const {
    datums: [a, b],
    names,
  } = await pmiOf(`
    #50=PLACED_DATUM_TARGET_FEATURE('','circle',#8,.T.,'1');#51=SHAPE_ASPECT_RELATIONSHIP('','',#50,#42);
    #52=FEATURE_FOR_DATUM_TARGET_RELATIONSHIP('','',#31,#50);#53=PROPERTY_DEFINITION('','',#50);
    #54=SHAPE_DEFINITION_REPRESENTATION(#53,#55);#55=SHAPE_REPRESENTATION_WITH_PARAMETERS('',([5. #1 target diameter]),#10);`);
  expect([a.letter, names(a.on.faces), b.letter, names(b.on.faces)]).toEqual(['A', ['side'], 'B', ['top']]);
  expect(b.targets).toMatchObject([{ name: 'B1', text: 'datum target B1, circle, diameter 5 mm' }]);
});

const FLAT = "#100=FLATNESS_TOLERANCE('','',[0.1],#31);";

test.each([
  ['unread-pmi', 'an unknown part', frame('FLATNESS_TOLERANCE()GEOMETRIC_TOLERANCE_WITH_FILTER(1)')],
  ['unread-pmi', 'an unknown kind', "#100=WAVINESS_TOLERANCE('','',[0.1],#31);"],
  [
    'unread-pmi',
    'a directed zone',
    `${FLAT}#70=DIRECTED_TOLERANCE_ZONE('','',#8,.F.,(#100),$,$,.PARALLEL.);`,
  ],
  ['unread-pmi', 'an unknown definition of a zone', `${FLAT}${zone('')}#72=ODD_ZONE_DEFINITION(#70,());`],
  [
    'unread-pmi',
    'a classification',
    `${FLAT}#70=GEOMETRIC_TOLERANCE_AUXILIARY_CLASSIFICATION(.ALL_OVER.,#100);`,
  ],
  ['unread-pmi', 'another relation', `${FLAT}#70=GEOMETRIC_TOLERANCE_RELATIONSHIP('precedence','',$,#100);`],
  ['unread-pmi', 'two nominal values', SIZE + values('[1.],[2.]')],
  ['faulty-pmi', 'a missing magnitude', "#100=FLATNESS_TOLERANCE('','',#999,#31);"],
  [
    'faulty-pmi',
    'a face for a datum',
    frame(`${TO_SYSTEM}POSITION_TOLERANCE()`) + system('#61') + compartment('#61', '#31'),
  ],
  [
    'faulty-pmi',
    'a lower bound without its sign',
    SIZE + values('[5.]') + bounds('TOLERANCE_VALUE([0.1],[0.1])'),
  ],
  ['faulty-pmi', 'an angle for a length', SIZE + values('[5.]') + bounds('TOLERANCE_VALUE([0.],[1. #3])')],
])('%s is reported for %s, and the text says so', async (code, _, data) => {
  const { faults, tolerances, dimensions } = await pmiOf(data);
  expect([faults, [...tolerances, ...dimensions]]).toMatchObject([
    [{ code }],
    [{ text: expect.stringMatching(/\(not fully understood\)$/) }],
  ]);
});

test.each([
  ['unread-pmi', "#100=SURFACE_TEXTURE_REPRESENTATION('',(),#10);"],
  ['unread-pmi', `#100=SHAPE_ASPECT('','',#8,.T.);${bounds('TOLERANCE_VALUE([0.],[0.1])')}`],
  ['faulty-pmi', "#100=FLATNESS_TOLERANCE('','',[0.1],$);"],
  ['faulty-pmi', "#100=DATUM_TARGET('','area',#8,.T.,'1');"],
  ['drawn-only-pmi', "#100=ANNOTATION_OCCURRENCE('',(),#25);"],
])('%s is reported for what is not listed: %s', async (code, data) => {
  expect(await pmiOf(data)).toMatchObject({ faults: [{ code }], tolerances: [], dimensions: [] });
});
