import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { IfcAPI } from 'web-ifc';
import { split } from '../../../model/index.ts';
import { nearestSchema } from '../../../model/scene/building/web-ifc.ts';
import { drawnScene } from '../../support/building-scene.ts';
import { house, ifcExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { IfcRecords } from '../../support/ifc-records.ts';
import { near } from '../../support/splitting.ts';

/** Draws a model of one project in metres, which `fill` adds to. */
function drawn(fill, schema?) {
  const ifc = new IfcRecords();
  fill(ifc, ifc.project());
  return drawnScene(ifc.uri(schema));
}

const byTitle = ({ objects }, pick) => Object.fromEntries(objects.map((each) => [each.title, pick(each)]));
const boxes = (scene) => byTitle(scene, ({ box }) => box);
const cubicMetres = ({ pieces }) => pieces.reduce((sum, { measures }) => sum + measures.volume / 1e9, 0);
const volumes = (scene) => byTitle(scene, (object) => Number(cubicMetres(object).toFixed(4)));
const said = ({ notes }) => notes.map(({ code, message }) => `${code}: ${message.replace(/ \(0n\w+\)/, '')}`);

describe('openings', () => {
  test('of a wall are cut out of its nested parts, in any storey and also when the model is split', async () => {
    const ifc = new IfcRecords();
    const project = ifc.project();
    const [lower, upper] = ['Lower', 'Upper'].map((title) => ifc.object('IFCBUILDINGSTOREY', title));
    const wall = ifc.object('IFCWALL', 'Wall', { Axis: [ifc.polyline([0, 0], [4, 0])] });
    const frame = ifc.object('IFCELEMENTASSEMBLY', 'Frame');
    const [board, stud] = ['Board', 'Stud'].map((title, y) =>
      ifc.object('IFCBUILDINGELEMENTPART', title, [ifc.box([4, 1, 3], [0, y, 0])]),
    );
    ifc.aggregate(project, lower, upper);
    ifc.aggregate(wall, board, frame);
    ifc.aggregate(frame, stud);
    ifc.contain(lower, wall);
    ifc.contain(upper, stud);
    ifc.opening(wall, ifc.box([1, 4, 1], [1, -1, 1]));
    const [whole, folder] = [ifc.uri(), folderWith()];
    await split(resolver(), whole, { output: join(folder.path, 'split') });
    for (const uri of [whole, folder.uri('split')]) {
      const scene = await drawnScene(uri);
      expect([volumes(scene), scene.meshKeys.length, said(scene)]).toEqual([{ Board: 11, Stud: 11 }, 2, []]);
    }
  });

  test('are cut only out of the copy of a mapped solid that they meet', async () => {
    const scene = await drawn((ifc) => {
      const copy = ifc.map([ifc.box([2, 1, 2])]);
      const studs = ifc.object('IFCMEMBER', 'Studs', [
        copy([0, 0, 0]),
        copy([5, 0, 0]),
        ifc.box([1, 1, 1], [9, 0, 0]),
      ]);
      ifc.object('IFCMEMBER', 'Whole', [copy([0, 5, 0])]);
      ifc.opening(studs, ifc.box([1, 3, 1], [0.5, -1, 0.5]));
    });
    expect([volumes(scene), said(scene)]).toEqual([{ Studs: 8, Whole: 4 }, []]);
  });

  test('that cannot be made are reported on their element, and a projection is drawn', async () => {
    const scene = await drawn((ifc) => {
      const wall = ifc.object('IFCWALL', 'Wall', [ifc.box([4, 1, 3])]);
      const ledge = ifc.object('IFCPROJECTIONELEMENT', 'Ledge', [ifc.box([4, 1, 0.5], [0, 1, 0])]);
      ifc.rooted('IFCRELPROJECTSELEMENT', '', `${wall},${ledge}`);
      ifc.opening(wall, ifc.add('IFCNOVELSOLID(1.)'));
    });
    expect([volumes(scene), said(scene)]).toEqual([
      { Wall: 12, Ledge: 2 },
      [
        'not-drawn: The IFCWALL "Wall" lacks an opening, because web-ifc makes no solid of its IFCNOVELSOLID.',
      ],
    ]);
  });
});

describe('every object', () => {
  test.each([
    ['IFC2X2_FINAL', 'IFC2X3'],
    ['ifc2x3', 'IFC2X3'],
    ['IFC4_ADD2_TC1', 'IFC4'],
    ['IFC4X1', 'IFC4X3'],
    ['Ifc4x3_TC1', 'IFC4X3'],
    ['IFC5', 'IFC4X3'],
  ])('of %s is drawn as one of %s, even if its type is unknown', async (schema, nearest) => {
    const scene = await drawn((ifc) => ifc.object('IFCNOVELTY', 'New', [ifc.box([1, 2, 3])]), schema);
    expect([nearestSchema(schema), volumes(scene), said(scene)]).toEqual([nearest, { New: 6 }, []]);
  });

  test('has a volume if it is one closed shell, whichever way its faces point', async () => {
    const scene = await drawn((ifc) => {
      const faces = (x) => {
        const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((at) => ifc.point([x + (at & 1), at & 2, at & 4]));
        return ['0132', '4576', '0154', '2376', '0264', '1375'].map((loop) => {
          const bound = ifc.add(`IFCPOLYLOOP((${[...loop].map((at) => corners[at])}))`);
          return ifc.add(`IFCFACE((${ifc.add(`IFCFACEOUTERBOUND(${bound},.T.)`)}))`);
        });
      };
      const shapes = {
        Closed: faces(0),
        Reversed: faces(0).reverse(),
        Open: faces(0).slice(1),
        Two: [...faces(0), ...faces(5)],
      };
      for (const [title, all] of Object.entries(shapes))
        ifc.object('IFCCOVERING', title, [
          ifc.add(`IFCFACEBASEDSURFACEMODEL((${ifc.add(`IFCCONNECTEDFACESET((${all}))`)}))`),
        ]);
    });
    expect(volumes(scene)).toEqual({ Closed: 8, Reversed: 8, Open: 0, Two: 0 });
  });

  test('is its own, whatever its GlobalId', async () => {
    const repeated = `'${'1a'.repeat(11)}'`;
    const ids = [repeated, repeated, "'it''s \\X2\\00E4\\X0\\'", "''", "''", '$'];
    const scene = await drawn((ifc) => {
      for (const [at, id] of ids.entries())
        ifc.object('IFCWALL', `W${at}`, [ifc.box([1, 1, at + 1])], { id });
    });
    expect(volumes(scene)).toEqual({ W0: 1, W1: 2, W2: 3, W3: 4, W4: 5, W5: 6 });
  });

  test('is drawn from its body, or else as lines or points', async () => {
    const scene = await drawn((ifc) => {
      const axis = ifc.polyline([0, 0, 0], [1, 0, 0], [1, 2, 0]);
      ifc.object('IFCDOOR', 'Door', {
        Axis: [axis],
        Clearance: [ifc.box([3, 3, 3])],
        Body: [ifc.box([1, 1, 1])],
      });
      ifc.object('IFCCABLESEGMENT', 'Cable', { Axis: [axis] });
      const vertex = ifc.add(`IFCVERTEXPOINT(${ifc.point([1, 2, 3])})`);
      ifc.object('IFCSTRUCTURALPOINTCONNECTION', 'Joint', { Reference: [vertex] });
    });
    const primitives = ({ pieces }) => pieces.flatMap(({ piece }) => piece.primitives);
    expect(
      byTitle(scene, (each) => primitives(each).map(({ mode, indices }) => [mode, indices.length])),
    ).toEqual({
      Door: [['triangles', 36]],
      Cable: [['lines', 4]],
      Joint: [['points', 1]],
    });
    expect(boxes(scene)).toMatchObject({
      Cable: near([0, 0, 0, 1, 2, 0], 6),
      Joint: near([1, 2, 3, 1, 2, 3], 6),
    });
  });

  test("has its solid's colour, or its material's, or that of its type's material", async () => {
    const scene = await drawn((ifc) => {
      const styled = (item, colour) => {
        const shading = ifc.add(`IFCSURFACESTYLESHADING(${ifc.add(`IFCCOLOURRGB($,${colour})`)},0.5)`);
        return ifc.add(`IFCSTYLEDITEM(${item},(${ifc.add(`IFCSURFACESTYLE($,.BOTH.,(${shading}))`)}),$)`);
      };
      const makeOf = (colour, object) => {
        const material = ifc.add("IFCMATERIAL('M',$,$)");
        const look = ifc.add(`IFCSTYLEDREPRESENTATION(${ifc.context},$,$,(${styled('$', colour)}))`);
        ifc.add(`IFCMATERIALDEFINITIONREPRESENTATION($,$,(${look}),${material})`);
        ifc.rooted('IFCRELASSOCIATESMATERIAL', '', `(${object}),${material}`);
      };
      const solid = ifc.box([1, 1, 1]);
      styled(solid, '1.,0.,0.');
      const walls = [
        ifc.object('IFCWALL', 'Styled', [ifc.map([solid])([0, 0, 0])]),
        ...['Own', 'Typed'].map((title) => ifc.object('IFCWALL', title, [ifc.box([1, 1, 1])])),
      ];
      const type = ifc.rooted('IFCWALLTYPE', 'Type', '$,$,$,$,$,.STANDARD.');
      ifc.rooted('IFCRELDEFINESBYTYPE', '', `(${walls}),${type}`);
      makeOf('0.,1.,0.', walls[1]);
      makeOf('0.,0.,1.', type);
    });
    expect(byTitle(scene, ({ pieces }) => pieces[0].piece.primitives[0].colour)).toEqual({
      Styled: [1, 0, 0, 0.5],
      Own: [0, 1, 0, 0.5],
      Typed: [0, 0, 1, 0.5],
    });
  });

  test('is drawn even if it is part of its own part', async () => {
    const scene = await drawn((ifc) => {
      const [a, b] = ['A', 'B'].map((title) => ifc.object('IFCWALL', title, [ifc.box([1, 1, 1])]));
      ifc.aggregate(a, b);
      ifc.aggregate(b, a);
    });
    expect(volumes(scene)).toEqual({ A: 1, B: 1 });
  });
});

describe('meshes', () => {
  test('are one for each facility part, and share equal pieces', async () => {
    const scene = await drawn((ifc, project) => {
      const bridge = ifc.object('IFCBRIDGE', 'Bridge');
      const [deck, pier] = ['Deck', 'Pier'].map((title) => ifc.object('IFCBRIDGEPART', title));
      const beam = (title, x) => ifc.object('IFCBEAM', title, [ifc.box([1, 1, 1], [x, 0, 0])]);
      ifc.aggregate(project, bridge);
      ifc.aggregate(bridge, deck, pier);
      ifc.contain(deck, beam('A', 0), beam('B', 2));
      ifc.contain(pier, beam('C', 4));
    });
    const { A, B } = byTitle(scene, ({ pieces }) => pieces[0].piece);
    expect(A).toBe(B);
    const meshes = byTitle(scene, ({ mesh }) => mesh);
    expect([meshes.B === meshes.A, meshes.C === meshes.A]).toEqual([true, false]);
  });

  test('are measured in millimetres, and only what is closed has a volume', async () => {
    const scene = await drawn((ifc) => {
      ifc.object('IFCWALL', 'Box', [ifc.box([4, 1, 3])], { placement: ifc.placement([10, 0, 0]) });
      const points = ifc.add('IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))');
      const faces = (list) => [
        ifc.add(`IFCTRIANGULATEDFACESET(${points},$,$,((1,3,2),(1,2,4),(1,4,3)${list}),$)`),
      ];
      ifc.object('IFCROOF', 'Closed', faces(',(2,3,4)'));
      ifc.object('IFCROOF', 'Open', faces(''));
    });
    expect(byTitle(scene, ({ pieces }) => pieces[0].measures)).toMatchObject({
      Box: {
        volume: expect.closeTo(12e9),
        area: expect.closeTo(38e6),
        centroid: near([12_000, 500, 1500], 3),
        bounds: [near([10_000, 0, 0], 3), near([14_000, 1000, 3000], 3)],
      },
      Closed: { volume: expect.closeTo(1e9 / 6), centroid: near([250, 250, 250], 3) },
      Open: { volume: 0, area: expect.closeTo(1.5e6) },
    });
  });

  test('keep tenths of a millimetre at map coordinates, in a placement and in numbered points', async () => {
    const [east, north] = [500_000.0012, 6_000_000.0034];
    const scene = await drawn((ifc) => {
      const site = ifc.placement([east, north, 0]);
      ifc.object('IFCWALL', 'Placed', [ifc.box([1, 2, 3])], { placement: ifc.placement([0, 0, 0], site) });
      const points = ifc.add(
        `IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(${east},${north},0.),(${east + 1},${north},0.),(${east},${north + 2},3.)))`,
      );
      ifc.object('IFCSLAB', 'Surveyed', [ifc.add(`IFCTRIANGULATEDFACESET(${points},$,$,((1,2,3)),(2,3,4))`)]);
    });
    const box = near([east, north, 0, east + 1, north + 2, 3], 5);
    expect(boxes(scene)).toEqual({ Placed: box, Surveyed: box });
  });

  test('stay the same when a house is exported again with other numbers and another history', async () => {
    const text = ifcExport(house());
    const { uri } = folderWith({
      'a.ifc': text,
      'b.ifc': text.replace('1700000000', '1800000000').replaceAll('#', '#7'),
    });
    const [a, b] = [await drawnScene(uri('a.ifc')), await drawnScene(uri('b.ifc'))];
    expect([a.meshKeys.length, a.objects.length]).toEqual([2, 4]);
    expect(b.meshKeys).toEqual(a.meshKeys);
  });
});

describe('what is not drawn', () => {
  test('is named with its cause, and takes nothing else with it', async () => {
    const scene = await drawn((ifc) => {
      const cube = ifc.box([1, 1, 1]);
      const next = () => `#${ifc.records.length + 1}`;
      ifc.object('IFCWALL', 'Sound', [cube]);
      ifc.object('IFCWALL', 'Partly', [cube, ifc.map([ifc.add('IFCNOVELSOLID(1.)')])([0, 0, 0])]);
      ifc.object('IFCWALL', 'Circular', [ifc.add(`IFCBOOLEANRESULT(.UNION.,${next()},${cube})`)]);
      ifc.object('IFCWALL', 'Empty', []);
      const [axes, nowhere] = [ifc.axes(), ifc.direction([0, 0, 0])];
      ifc.object('IFCWALL', 'Adrift', [cube], { placement: ifc.add(`IFCLOCALPLACEMENT(${next()},${axes})`) });
      ifc.object('IFCWALL', 'Broken', [ifc.add(`IFCEXTRUDEDAREASOLID(#9999,$,${nowhere},1.)`)]);
      const circle = ifc.add('IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.)');
      ifc.object('IFCWALL', 'Flat', [ifc.add(`IFCEXTRUDEDAREASOLID(${circle},$,${nowhere},1.)`)]);
    });
    expect(volumes(scene)).toEqual({ Sound: 1, Partly: 1 });
    expect(
      said(scene)
        .filter((note) => note.startsWith('not-drawn'))
        .sort(),
    ).toEqual(
      [
        '"Adrift" is not drawn, because its placement is relative to itself',
        '"Broken" is not drawn, because its shape uses an instance that the model lacks',
        '"Circular" is not drawn, because its shape is defined by itself',
        '"Empty" is not drawn, because its shape is empty',
        '"Flat" is not drawn, because web-ifc makes nothing of its IFCEXTRUDEDAREASOLID',
        '"Partly" is drawn only in part, because web-ifc makes nothing of its IFCNOVELSOLID',
      ].map((text) => `not-drawn: The IFCWALL ${text}.`),
    );
  });

  test('because web-ifc crashes is blamed on web-ifc, and the objects after it are drawn', async () => {
    const scene = await drawn((ifc) => {
      const cube = ifc.box([1, 1, 1]);
      let deep = cube;
      for (let depth = 0; depth < 20_000; depth++)
        deep = ifc.add(`IFCBOOLEANRESULT(.UNION.,${deep},${cube})`);
      for (const [title, item] of Object.entries({ Before: cube, Deep: deep, After: cube }))
        ifc.object('IFCWALL', title, [item]);
    });
    expect([volumes(scene), said(scene)]).toEqual([
      { Before: 1, After: 1 },
      [
        expect.stringMatching(
          /^mesher-failed: The IFCWALL "Deep" is not drawn, because the library web-ifc crashed/,
        ),
      ],
    ]);
  });

  test('is all of a model that has only rooms, which is said', async () => {
    const scene = await drawn((ifc) => ifc.object('IFCSPACE', 'Room', [ifc.box([1, 1, 1])]));
    expect(said(scene)).toEqual([expect.stringMatching(/^no-geometry: .*Spaces/)]);
  });
});

describe('web-ifc', () => {
  const wallOf = (height) => drawn((ifc) => ifc.object('IFCWALL', 'Wall', [ifc.box([7, 7, height])]));
  const spyOn = (method) => {
    const spy = vi.spyOn(IfcAPI.prototype, method);
    onTestFinished(() => spy.mockRestore());
    return spy;
  };

  test('is loaded once for many files', async () => {
    await wallOf(1);
    const [loads, opens] = [spyOn('Init'), spyOn('OpenModel')];
    await Promise.all([wallOf(2), wallOf(3)]);
    expect([loads.mock.calls.length, opens.mock.calls.length]).toEqual([0, 2]);
  });

  test('is named if it fails to open a file or to load, and works again afterwards', async () => {
    spyOn('OpenModel').mockReturnValueOnce(-1).mockReturnValueOnce(-1);
    await expect(wallOf(4)).rejects.toMatchObject({
      code: 'unmeshable',
      message: expect.stringMatching(/^The library web-ifc failed/),
    });
    spyOn('Init').mockRejectedValueOnce(new RangeError('Out of memory'));
    await expect(wallOf(4)).rejects.toMatchObject({ code: 'no-mesher' });
    expect(volumes(await wallOf(4))).toEqual({ Wall: 196 });
  });
});

describe('several projects in one file', () => {
  /** Each project has a cube of one metre at its origin. `onMap` is called after each has been added. */
  function projects(onMap = (..._) => {}) {
    const ifc = new IfcRecords();
    for (const [title, prefix, metre] of [
      ['A', '$', 1],
      ['B', '.MILLI.', 1000],
    ]) {
      const project = ifc.project(title, prefix);
      const wall = ifc.object('IFCWALL', title, [ifc.box([metre, metre, metre])]);
      // The second wall is in no tree, so only its context tells its project.
      if (title === 'A') ifc.aggregate(project, wall);
      onMap(ifc, title, project);
    }
    return drawnScene(ifc.uri());
  }
  const conversion = (ifc, crs, numbers, type = 'IFCMAPCONVERSION') => {
    const map = ifc.add(
      `IFCPROJECTEDCRS('${crs}',$,$,'DHHN2016',$,$,${ifc.add('IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)')})`,
    );
    ifc.add(`${type}(${ifc.context},${map},${numbers})`);
  };
  const NUMBERS = { A: '500000.,6000000.,10.,1.,0.,1.', B: '500020.,6000030.,12.,0.,1.,0.001' };
  const [AT_ORIGIN, MOVED] = [near([0, 0, 0, 1, 1, 1], 5), near([19, 30, 2, 20, 31, 3], 5)];
  const references = ({ nodes }) => nodes.flatMap(({ mapReference }) => mapReference ?? []);
  const warnings = (scene) => said(scene).filter((note) => !note.startsWith('several-projects'));

  test('are each in their own unit', async () => {
    const scene = await projects();
    expect([boxes(scene), warnings(scene)]).toEqual([{ A: AT_ORIGIN, B: AT_ORIGIN }, []]);
  });

  test('lie as their map conversions say', async () => {
    const scene = await projects((ifc, title) => conversion(ifc, 'EPSG:25832', NUMBERS[title]));
    expect([boxes(scene), warnings(scene)]).toEqual([{ A: AT_ORIGIN, B: MOVED }, []]);
    expect(references(scene)).toContainEqual({
      crs: 'EPSG:25832',
      verticalDatum: 'DHHN2016',
      origin: [500_020, 6_000_030, 12],
      rotation: Math.PI / 2,
      scale: [1, 1, 1],
    });
  });

  test('lie as the property sets of IFC2X3 say', async () => {
    const names = ['Eastings', 'Northings', 'OrthogonalHeight', 'XAxisAbscissa', 'XAxisOrdinate', 'Scale'];
    const scene = await projects((ifc, title, project) => {
      const property = (name, value) => ifc.add(`IFCPROPERTYSINGLEVALUE('${name}',$,${value},$)`);
      const sets = {
        ePSet_MapConversion: NUMBERS[title]
          .split(',')
          .map((value, at) => property(names[at], `IFCREAL(${value})`)),
        ePset_ProjectedCRS: property('Name', "IFCLABEL('EPSG:25832')"),
      };
      for (const [name, properties] of Object.entries(sets))
        ifc.rooted(
          'IFCRELDEFINESBYPROPERTIES',
          '',
          `(${project}),${ifc.rooted('IFCPROPERTYSET', name, `(${properties})`)}`,
        );
    });
    expect([boxes(scene), warnings(scene)]).toEqual([{ A: AT_ORIGIN, B: MOVED }, []]);
    expect(references(scene).map(({ crs }) => crs)).toEqual(['EPSG:25832', 'EPSG:25832']);
  });

  test('are warned of if they are on a map in a way that is not read', async () => {
    const scene = await projects((ifc) =>
      conversion(
        ifc,
        'EPSG:4258',
        'IFCPLANEANGLEMEASURE(0.2),IFCPLANEANGLEMEASURE(0.8),$',
        'IFCRIGIDOPERATION',
      ),
    );
    expect(warnings(scene)).toEqual([expect.stringContaining('"B" has no readable map position')]);
  });

  test.each([
    ['is on another map', AT_ORIGIN, (ifc) => conversion(ifc, 'EPSG:25833', NUMBERS.B)],
    ['has no readable map position', AT_ORIGIN, () => {}],
    [
      'has another map scale',
      MOVED,
      (ifc) => conversion(ifc, 'EPSG:25832', `${NUMBERS.B},0.9996,0.9996,1.`, 'IFCMAPCONVERSIONSCALED'),
    ],
  ])('are warned of if the second %s', async (problem, box, placeSecond) => {
    const scene = await projects((ifc, title) =>
      title === 'A' ? conversion(ifc, 'EPSG:25832', NUMBERS.A) : placeSecond(ifc),
    );
    expect([boxes(scene).B, warnings(scene)]).toEqual([
      box,
      [expect.stringContaining(`no-map-position: Beside the project "A", the project "B" ${problem}.`)],
    ]);
  });
});
