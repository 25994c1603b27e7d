import { describe, expect, test } from 'vitest';
import { stringAt } from '../../../model/graph/records.ts';
import { cross, distance, plus } from '../../../model/product/motion.ts';
import { annotationsOf, pointsOf } from '../../support/annotations.ts';
import { assemblyOf } from '../../support/exports.ts';
import { graphOf } from '../../support/graph.ts';
import { plateWith } from '../../support/pmi.ts';
import { near } from '../../support/splitting.ts';

const INCHES =
  "#99=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#2,#3))REPRESENTATION_CONTEXT('',''));";
const real = (number) => number.toFixed(6);

/** Lets `<1 2 3>` stand for a point and `<<0 0 1>>` for a direction. */
function withPoints(data) {
  const more = [];
  const text = data.replace(/<(<?)([-\d. ]+)>>?/g, (_, isDirection, numbers) => {
    const id = `#${8000 + more.length}`;
    more.push(
      `${id}=${isDirection ? 'DIRECTION' : 'CARTESIAN_POINT'}('',(${numbers.split(' ').map(Number).map(real)}));`,
    );
    return id;
  });
  return text + more.join('');
}

const read = async (data) => annotationsOf(await graphOf(plateWith(withPoints(data) + INCHES)));

/** Meshes one annotation, whose item is #200. */
async function drawn(item, { context = '#10', styles = '' } = {}) {
  const { products } = await read(
    `#100=DRAUGHTING_MODEL('',(#101),${context});#101=ANNOTATION_OCCURRENCE('mark',(${styles}),#200);${item}`,
  );
  const { placed, omissions } = products.plate.geometry;
  return { piece: placed[0], omissions };
}

const areaOf = (corners) =>
  corners.reduce(
    (sum, point, at) =>
      at % 3
        ? sum
        : sum + Math.hypot(...cross(plus(corners[at + 1], point, -1), plus(corners[at + 2], point, -1))) / 2,
    0,
  );
const lengthOf = (ends) =>
  ends.reduce((sum, point, at) => (at % 2 ? sum : sum + distance(point, ends[at + 1])), 0);
const CIRCLE = "#201=CIRCLE('',#202,10.);#202=AXIS2_PLACEMENT_3D('',<0 0 5>,$,$);";

describe('a polyline annotation', () => {
  test.each([
    ['a polyline', "#200=POLYLINE('',(<0 0 0>,<3 4 0>,<3 4 2>));", [0, 0, 0], [3, 4, 2], 7],
    ['a circle', `#200=GEOMETRIC_CURVE_SET('',(#201));${CIRCLE}`, [10, 0, 5], [10, 0, 5], 62.8],
    [
      'an arc in degrees',
      `#200=TRIMMED_CURVE('',#201,(PARAMETER_VALUE(270.)),(PARAMETER_VALUE(0.)),.T.,.PARAMETER.);${CIRCLE}`,
      [0, -10, 5],
      [10, 0, 5],
      15.7,
    ],
    [
      'an arc between points, against its circle',
      `#200=TRIMMED_CURVE('',#201,(<10 0 5>),(<0 10 5>),.F.,.CARTESIAN.);${CIRCLE}`,
      [10, 0, 5],
      [0, 10, 5],
      47.1,
    ],
    [
      'a composite curve with a reversed piece of a line',
      `#200=COMPOSITE_CURVE('',(#201,#202),.F.);#201=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#203);#203=POLYLINE('',(<0 0 0>,<0 6 0>));
      #202=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,#204);#204=TRIMMED_CURVE('',#205,(PARAMETER_VALUE(-2.)),(PARAMETER_VALUE(0.)),.T.,.PARAMETER.);
      #205=LINE('',<0 6 0>,#206);#206=VECTOR('',<<5 0 0>>,2.);`,
      [0, 0, 0],
      [-4, 6, 0],
      10,
    ],
  ])('may be %s', async (_, item, start, end, length) => {
    const { piece, omissions } = await drawn(item);
    const ends = pointsOf(piece, 'lines');
    expect([ends[0], ends.at(-1), lengthOf(ends), omissions]).toEqual([
      near(start, 4),
      near(end, 4),
      expect.closeTo(length, 1),
      [],
    ]);
  });

  test('may be a filled area that is upright, concave and has a hole', async () => {
    const { piece } = await drawn(`#200=ANNOTATION_FILL_AREA('',(#201,#202));
      #201=POLYLINE('',(<1 1 1>,<1 2 1>,<1 2 2>,<1 1 2>,<1 1 1>));#202=POLYLINE('',(<1 0 0>,<1 10 0>,<1 10 10>,<1 5 5>,<1 0 10>,<1 0 0>));`);
    expect(areaOf(pointsOf(piece, 'triangles'))).toBeCloseTo(74, 4);
  });

  test('is in its own unit and colour, and exact far from the origin', async () => {
    const { piece } = await drawn(
      `#200=POLYLINE('',(<10000000 0 0>,<10000000.001 0 0>));#210=PRESENTATION_STYLE_ASSIGNMENT((#211));
      #211=CURVE_STYLE('',$,$,#212);#212=COLOUR_RGB('',1.,0.5,0.);`,
      { context: '#99', styles: '#210' },
    );
    expect(pointsOf(piece, 'lines').map(([x]) => x)).toEqual(near([254e6, 254e6 + 0.0254], 5));
    expect(piece.piece.primitives[0].colour).toEqual(near([1, 0.214, 0, 1], 3));
  });
});

const SQUARE = "#210=COORDINATES_LIST('',4,((0.,0.,0.),(2.,0.,0.),(0.,2.,0.),(2.,2.,0.)));";

test('a tessellated annotation is drawn where it is repositioned', async () => {
  const { piece } = await drawn(`${SQUARE}
    #200=(REPOSITIONED_TESSELLATED_ITEM(#201)REPRESENTATION_ITEM('')TESSELLATED_GEOMETRIC_SET((#202,#203))TESSELLATED_ITEM());
    #201=AXIS2_PLACEMENT_3D('',<100 0 0>,<<0 -1 0>>,<<1 0 0>>);#202=TESSELLATED_CURVE_SET('',#210,((2,4)));
    #203=COMPLEX_TRIANGULATED_SURFACE_SET('',#210,4,(),(),((1,2,3,4)),());`);
  expect([pointsOf(piece, 'lines'), areaOf(pointsOf(piece, 'triangles'))]).toEqual([
    [near([102, 0, 0], 5), near([102, 0, 2], 5)],
    4,
  ]);
});

test.each([
  [
    'is only partly drawn, because Anchorage does not draw its TEXT_LITERAL',
    "#200=GEOMETRIC_SET('',(#201,<0 0 0>));#201=TEXT_LITERAL('','A');",
  ],
  ['names a point that its list lacks', `#200=TESSELLATED_CURVE_SET('',#210,((1,5)));${SQUARE}`],
  ['does not have three numbers', "#200=POLYLINE('',(<0 0>,<1 1>));"],
  ['names an instance that the file lacks', ''],
  ['the file gives it no lines', "#200=GEOMETRIC_SET('',(#200));"],
  [
    'holds itself',
    "#200=COMPOSITE_CURVE('',(#201),.F.);#201=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#200);",
  ],
])('an omission says: %s', async (cause, item) => {
  expect((await drawn(item)).omissions).toEqual([
    { code: 'undrawn-annotation', object: 'annotation-1', message: expect.stringContaining(cause) },
  ]);
});

const camera = (name, origin, volume, type = 'CAMERA_MODEL_D3') =>
  `#300=${type}('${name}',#301,#302);#301=AXIS2_PLACEMENT_3D('',${origin},<<0 1 0>>,<<-1 0 0>>);
  #302=VIEW_VOLUME(${volume},0.,.F.,0.,.F.,.F.,#303);#303=PLANAR_BOX('',4.,3.,$);`;
const LINE = "#200=POLYLINE('',(<0 0 0>,<1 0 0>));";

test('annotations know what they stand for, and a view lists those that it shows', async () => {
  const graph = await graphOf(
    plateWith(
      withPoints(`${LINE}#100=DRAUGHTING_MODEL('',(#101),#10);#101=ANNOTATION_PLANE('',(),$,(#102,#104));
      #102=DRAUGHTING_CALLOUT('bored hole',(#103));#103=ANNOTATION_CURVE_OCCURRENCE('',(),#200);#104=ANNOTATION_OCCURRENCE('arrow',(),#200);
      #110=POSITION_TOLERANCE('','',[0.1],#33);#111=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#110,#100,#102);
      #112=DIMENSIONAL_SIZE(#33,'diameter');#113=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#112,#100,#103);
      #114=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#31,#100,#104);#115=INVISIBILITY((#103));
      #120=DRAUGHTING_MODEL('holes',(#300,#101,#102),#10);${camera('', '<0 0 0>', '.PARALLEL.,<0 0 0>,1.')}`),
    ),
  );
  const {
    products: { plate },
    omissions,
  } = await annotationsOf(graph);
  const named = (faces) => faces.map((face) => stringAt(graph, face, 'REPRESENTATION_ITEM.name'));
  expect(plate.annotations.map((annotation) => ({ ...annotation, faces: named(annotation.faces) }))).toEqual([
    { id: 'annotation-1', name: 'arrow', kind: 'drawn', faces: ['top'] },
    {
      id: 'annotation-2',
      name: 'bored hole',
      kind: 'dimension',
      text: 'diameter without a value\nposition 0.1 mm',
      faces: ['bore 1', 'bore 2'],
      isHidden: true,
    },
  ]);
  expect([plate.geometry.placed, plate.views, omissions]).toMatchObject([
    [{ object: 'annotation-1' }, { object: 'annotation-2' }],
    [{ name: 'holes', annotations: ['annotation-2'] }],
    [],
  ]);
});

test.each([
  ['at the origin of its frame', '<1 -10 0>', '.PARALLEL.,<0 0 0>,10.', 1, 'parallel'],
  ['in its frame, looking back', '<1 0 0>', '.CENTRAL.,<0 0 10>,0.', -1, 'perspective'],
  ["in the model's coordinates", '<1 0 0>', '.PARALLEL.,<1 10 0>,0.', -1, 'parallel'],
])("a camera's eye may be %s", async (_, origin, volume, sense, projection) => {
  const { products } = await read(`#100=DRAUGHTING_MODEL('',(#300),#99);${camera('front', origin, volume)}`);
  const [{ position, direction, up, width, height, distance, ...rest }] = products.plate.views;
  expect([position, direction, up, [width, height, distance], rest]).toEqual([
    near([25.4, -254 * sense, 0], 6),
    near([0, sense, 0], 6),
    near([0, 0, 1], 6),
    near([101.6, 76.2, 254], 6),
    { name: 'front', projection, annotations: [] },
  ]);
});

const MARK = `#101=ANNOTATION_OCCURRENCE('mark',(),#200);${LINE}`;

test.each([
  ['undrawn-annotation', 'which product', MARK],
  ['undrawn-annotation', 'only a place', "#101=ANNOTATION_PLACEHOLDER_OCCURRENCE('',(),$,.GPS_DATA.,1.);"],
  [
    'undrawn-view',
    'shown uncut',
    `#100=DRAUGHTING_MODEL('',(#300),#10);${camera('', '<0 0 0>', '.PARALLEL.,<0 0 0>,1.', 'CAMERA_MODEL_D3_MULTI_CLIPPING')}`,
  ],
  [
    'undrawn-view',
    'left out',
    `#100=DRAUGHTING_MODEL('',(#300),#10);${camera('', '<0 0 0>', '.PARALLEL.,<0 0 0>,$')}`,
  ],
  [
    'misplaced-annotation',
    'moved copy',
    `${MARK}#100=DRAUGHTING_MODEL('',(#101,#102),#10);#102=MAPPED_ITEM('',#103,#105);#103=REPRESENTATION_MAP(#104,#9);
    #104=AXIS2_PLACEMENT_3D('',<0 0 0>,$,$);#105=AXIS2_PLACEMENT_3D('',<5 0 0>,$,$);`,
  ],
])('%s says "%s"', async (code, cause, data) => {
  expect((await read(data)).omissions).toEqual([{ code, message: expect.stringContaining(cause) }]);
});

test('in an assembly whose products share a context, each has its own annotations', async () => {
  const on = (
    n,
    product,
  ) => `#${n}0=DRAUGHTING_MODEL('',(#${n}1),#2);#${n}1=ANNOTATION_OCCURRENCE('on ${product}',(),#4);
    #${n}2=SHAPE_ASPECT('','',#${product}04,.T.);#${n}3=DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',#${n}2,#${n}0,#${n}1);`;
  const file = assemblyOf([{ title: 'arm' }, { title: 'pin' }], on(701, 2) + on(702, 90));
  const { products } = await annotationsOf(await graphOf(/DATA;(.*)ENDSEC;/s.exec(file)[1]));
  expect(
    Object.fromEntries(
      Object.entries(products).map(([name, own]) => [name, own.annotations.map(({ name }) => name)]),
    ),
  ).toEqual({
    pin: ['on 2'],
    top: ['on 90'],
  });
});
