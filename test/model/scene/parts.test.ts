import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defaultLimits, diff, split } from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { meshed } from '../../support/meshed.ts';
import { shapes } from '../../support/shapes.ts';

const rounded = (numbers) => numbers.map((number) => Math.round(number * 1e4) / 1e4 + 0);
const boxesOf = ({ pieces }) => pieces.map(({ box }) => rounded(box).join(' ')).sort();
const coloursOf = ({ primitives }) =>
  primitives.filter(({ isEdges }) => !isEdges).map(({ colour }) => colour.join(' '));
const [RED, GREEN, BLUE] = ['1 0 0 1', '0 1 0 1', '0 0 1 1'];

/** Meshes a model, and checks that its split gives the same. */
async function drawn(write, options?) {
  const { path, uri } = folderWith({ 'm.stp': shapes(write) });
  const whole = await meshed(uri('m.stp'), options);
  await split(resolver(), uri('m.stp'), { output: join(path, 'split'), partial: true });
  const parts = await meshed(uri('split'), options);
  const looks = (model) => [boxesOf(model), model.pieces.flatMap(coloursOf).sort(), model.reports];
  expect(looks(parts)).toEqual(looks(whole));
  return whole;
}

describe('places', () => {
  test('an operator moves, turns, scales and mirrors an occurrence', async () => {
    const model = await drawn((file) => {
      const [top, part] = [file.product('top'), file.product('part', [file.box().solid])];
      file.use(top, part, file.operator([10, 0, 0], { x: [0, 1, 0] }));
      file.use(top, part, file.operator([20, 0, 0], { scale: 2 }));
      file.use(top, part, file.operator([30, 0, 0], { y: [0, -1, 0] }));
    });
    expect(boxesOf(model)).toEqual(['20 0 0 24 6 8', '30 -3 0 32 0 4', '7 0 0 10 2 4']);
    expect(rounded(model.pieces.map(({ volume }) => volume)).sort()).toEqual([192, 24, 24]);
    expect(model.reports).toEqual([]);
  });

  test("an assembly's own body stays where it is, and each file's unit counts", async () => {
    const model = await drawn((file) => {
      const top = file.product('top', [file.box().solid]);
      file.use(top, file.product('part', [file.box().solid], file.context('.CENTI.')), file.to([50, 0, 0]));
    });
    expect(boxesOf(model)).toEqual(['0 0 0 2 3 4', '50 0 0 70 30 40']);
  });

  const byMappedItems = (second, isAlsoRelated?) => (file) => {
    const part = file.product('part', [file.box().solid]);
    const places = [[10, 0, 0], second];
    const top = file.product('top', [
      file.box().solid,
      ...places.map((at) => file.mapped(part.representation, file.frame(at))),
    ]);
    for (const [id, at] of places.entries()) file.use(top, part, isAlsoRelated && file.to(at), id);
  };

  test.each([false, true])(
    'a mapped item beside a body places its component once (also related: %s)',
    async (isAlsoRelated) => {
      const model = await drawn(byMappedItems([20, 0, 0], isAlsoRelated));
      expect(model.pieces.map(({ title, box }) => `${title} ${rounded(box)[0]}`).sort()).toEqual([
        'part 10',
        'part 20',
        'top 0',
      ]);
      expect(model.reports).toEqual([]);
    },
  );

  test('diff sees an occurrence move that only a mapped item places', async () => {
    const { uri } = folderWith({
      'a.stp': shapes(byMappedItems([20, 0, 0])),
      'b.stp': shapes(byMappedItems([20, 0, 7])),
    });
    expect((await diff(resolver(), uri('a.stp'), uri('b.stp'))).products.moved).toMatchObject([
      { distance: 7 },
    ]);
  });

  test('nested mapped items and related representations place one shared mesh, with exact bounds', async () => {
    const model = await drawn((file) => {
      const pin = file.representation([file.cylinder()]);
      const pair = file.representation([0, 20].map((x) => file.mapped(pin, file.frame([x, 0, 0]))));
      const part = file.product('part', [file.mapped(pair, file.frame([0, 0, 100], [0, 1, 0]))]);
      file.relate(file.representation([file.box().solid]), part.representation, file.to([0, 0, -9]));
    });
    expect(model.pieces.map(({ measures }) => rounded(measures.bounds.flat()).join(' ')).sort()).toEqual([
      '-5 0 95 5 10 105',
      '0 0 -9 2 3 -5',
      '15 0 95 25 10 105',
    ]);
    expect(new Set(model.pieces.map(({ primitives }) => primitives)).size).toBe(2);
  });

  test('a relationship without a transformation leaves a component at the origin, once', async () => {
    const model = await drawn((file) => {
      const [top, part] = [file.product('top'), file.product('part', [file.box().solid])];
      file.add(
        `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${file.relate(part.representation, top.representation)},${file.use(top, part).shape})`,
      );
    });
    expect([model.pieces.map(({ title }) => title), model.reports]).toEqual([['part'], []]);
  });

  test('a shape at map coordinates keeps its digits', async () => {
    const model = await drawn((file) =>
      file.product('pier', [file.box([412_345_678.125, 6_543_210_987.25, 0]).solid]),
    );
    expect(boxesOf(model)).toEqual(['412345678.125 6543210987.25 0 412345680.125 6543210990.25 4']);
  });
});

describe('shapes', () => {
  test('a cylinder has its exact measures, three faces, and two round edges without a seam', async () => {
    const [{ measures, primitives }] = (await drawn((file) => file.product('pin', [file.cylinder()]))).pieces;
    expect(
      rounded([measures.volume, measures.area, ...measures.centroid, ...measures.bounds.flat()]),
    ).toEqual(rounded([250 * Math.PI, 150 * Math.PI, 0, 0, 5, -5, -5, 0, 5, 5, 10]));
    const [surface, { positions, indices, isEdges }] = primitives;
    expect(new Set(surface.faces.map(([face]) => face)).size).toBe(3);
    const heights = [...indices].map((index) => positions[index * 3 + 2]);
    expect([isEdges, new Set(heights)]).toEqual([true, new Set([0, 10])]);
    expect(heights.filter((z, at) => at % 2 === 1 && z !== heights[at - 1])).toEqual([]);
  });

  test('curves and points are drawn, in a set or bare, and a shell needs no model around it', async () => {
    const model = await drawn((file) => {
      const line = file.add(`POLYLINE('',(${file.point([0, 0, 0])},${file.point([0, 0, 9])}))`);
      file.product('wire', [file.add(`GEOMETRIC_CURVE_SET('',(${line},${file.point([1, 1, 1])}))`)]);
      file.product('ring', [file.add(`CIRCLE('',${file.frame([0, 0, 0])},2.)`)]);
      file.product('skin', [file.box([0, 0, 0], false).shell]);
    });
    const kinds = Object.fromEntries(
      model.pieces.map(({ title, primitives }) => [title, primitives.map(({ mode }) => mode).join()]),
    );
    expect(kinds).toEqual({ wire: 'lines,points', ring: 'lines', skin: 'triangles,lines' });
    expect(model.pieces.map(({ measures }) => rounded(measures.bounds.flat()).join(' '))).toEqual(
      expect.arrayContaining(['-2 -2 0 2 2 0', '0 0 0 1 1 9']),
    );
    expect(model.reports).toEqual([]);
  });

  const tessellatedBox = (file, link = '$') => {
    const points = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (bits) => `(${[0, 1, 2].map((axis) => `${((bits >> axis) & 1) * (axis + 2)}.`)})`,
    );
    const list = file.add(`COORDINATES_LIST('',8,(${points}))`);
    const faces = [
      file.add(`COMPLEX_TRIANGULATED_FACE('',${list},8,(),$,(),((5,1,6,2,8,4,7,3,5,1)),((1,3,4,2)))`),
      file.add(`TRIANGULATED_FACE('',${list},4,((0.,0.,1.)),$,(5,6,7,8),((1,2,4),(1,4,3)))`),
    ];
    return { faces, solid: file.add(`TESSELLATED_SOLID('',(${faces}),${link})`) };
  };

  test('a tessellated solid is drawn from strips, fans and triangles, in its unit and colours', async () => {
    const [piece] = (
      await drawn((file) => {
        const { solid, faces } = tessellatedBox(file);
        file.product('scan', [solid], file.context('.CENTI.'));
        file.paint(solid, 'red');
        file.paint(faces[1], 'blue');
      })
    ).pieces;
    const { volume, area, centroid } = piece.measures;
    expect([piece.solids, ...rounded([volume, area, ...centroid]), ...coloursOf(piece)]).toEqual([
      1,
      24_000,
      5200,
      10,
      15,
      20,
      RED,
      BLUE,
    ]);
  });

  test.each([
    ['says that it shows the exact solid', true, [0, 0, 0], 1],
    ['fills the same box', false, [0, 0, 0], 1],
    ['is another body', false, [1, 0, 0], 2],
  ])('a tessellated solid beside an exact one that %s', async (_, isLinked, at, count) => {
    const { pieces, reports } = await drawn((file) => {
      const { solid } = file.box(at);
      file.relate(
        file.product('part', [solid]).representation,
        file.representation([tessellatedBox(file, isLinked ? solid : '$').solid]),
      );
    });
    expect([pieces.length, reports]).toEqual([count, []]);
  });
});

describe('colours', () => {
  test('a face has its own colour or else that of its solid, and knows which triangles are its own', async () => {
    const [piece] = (
      await drawn((file) => {
        const { solid, faces } = file.box();
        file.product('part', [solid]);
        file.add(
          `OVER_RIDING_STYLED_ITEM('',${file.styles(file.look('blue'))},${faces[0]},${file.paint(solid, 'red', 0.75)})`,
        );
      })
    ).pieces;
    expect(coloursOf(piece)).toEqual([BLUE, '1 0 0 0.25']);
    const [{ positions, faces }] = piece.primitives;
    expect([
      faces.map(([, count]) => count),
      positions.filter((_, at) => at % 3 === 2).some(Boolean),
    ]).toEqual([[2], false]);
  });

  test('a colour on one occurrence holds there alone, in each way that exporters write it', async () => {
    const model = await drawn((file) => {
      const { solid } = file.box();
      const [top, pair, part] = [file.product('top'), file.product('pair'), file.product('part', [solid])];
      const own = file.paint(solid, 'red');
      const inner = [0, 10].map((x) => file.use(pair, part, file.to([x, 0, 0])));
      const outer = [0, 100, 200].map((x) => file.use(top, pair, file.to([x, 0, 0])));
      const path = [inner[1], outer[0]].map(({ relationship }) => relationship);
      file.add(
        `CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',${file.styles(file.look('green'))},${solid},${own},(${path}))`,
      );
      const context = file.representation([]);
      file.add(`SHAPE_DEFINITION_REPRESENTATION(${outer[2].shape},${context})`);
      file.add(
        `OVER_RIDING_STYLED_ITEM('',(${file.add(`PRESENTATION_STYLE_BY_CONTEXT((${file.look('blue')}),${context})`)}),${solid},${own})`,
      );
    });
    expect(
      Object.fromEntries(model.pieces.map((piece) => [rounded(piece.box)[0], coloursOf(piece)[0]])),
    ).toEqual({
      0: RED,
      10: GREEN,
      100: RED,
      110: RED,
      200: BLUE,
      210: BLUE,
    });
  });
});

describe('what is not drawn rightly is named', () => {
  const withPart = (write) => (file) =>
    write(file, file.product('top'), file.product('part', [file.box().solid]));
  test.each([
    [
      'no placement',
      withPart((file, top, part) => file.use(top, part)),
      /^not-placed: .*top.part_1.*no placement/,
    ],
    [
      'an unknown placement',
      withPart((file, top, part) =>
        file.use(top, part, file.add("FUNCTIONALLY_DEFINED_TRANSFORMATION('','')")),
      ),
      /^not-placed: .*FUNCTIONALLY_DEFINED_TRANSFORMATION, which Anchorage does not/,
    ],
    [
      'an axis of no length',
      withPart((file, top, part) => file.use(top, part, file.to([0, 0, 0], [0, 0, 0]))),
      /^not-placed: .*no direction/,
    ],
    [
      'a loop',
      withPart((file, top, part) => [
        file.use(top, part, file.to([0, 0, 0])),
        file.use(part, top, file.to([0, 0, 0])),
      ]),
      /^assembly-loop/,
    ],
    [
      'a shape beside the products',
      withPart((file) => file.representation([file.cylinder()])),
      /^no-product: 1 shape .* is not drawn/,
    ],
    [
      'a shape and no product',
      (file) => file.representation([file.cylinder()]),
      /^no-product: 1 shape .* is drawn under/,
    ],
    [
      'a shape of a kind that the library lacks',
      (file) => file.product('part', [file.box().solid, file.add(`BLOCK('',${file.origin},1.,1.,1.)`)]),
      /^not-drawn: OpenCASCADE made no shape of a BLOCK/,
    ],
    [
      'an endless plane',
      (file) => file.product('part', [file.box().solid, file.add(`PLANE('',${file.origin})`)]),
      /^not-drawn: .*part.*PLANE has no bounds/,
    ],
    [
      'a missing instance',
      (file) => file.product('part', [file.box().solid, '#9999']),
      /^not-drawn: .*an instance that the file lacks/,
    ],
    [
      'no unit',
      (file) => file.product('part', [file.box().solid], file.add("REPRESENTATION_CONTEXT('','')")),
      /^not-drawn: .*millimetres are assumed/,
    ],
  ])('%s', async (_, write, report) => {
    const { pieces, reports } = await drawn(write);
    expect([pieces.length, reports]).toEqual([1, [expect.stringMatching(report)]]);
  });

  test.each([
    ['sceneDepth', 3],
    ['sceneNodes', 14],
  ])('the limit %s is named', async (limit, value) => {
    const text = shapes((file) => {
      const levels = [0, 1, 2, 3].map((level) => file.product(`level${level}`));
      for (const [level, child] of levels.slice(1).entries())
        for (const x of [0, 1]) file.use(levels[level], child, file.to([x, 0, 0]));
    });
    const within = (most) =>
      meshed(folderWith({ 'm.stp': text }).uri('m.stp'), { limits: { ...defaultLimits, [limit]: most } });
    await expect(within(value)).rejects.toThrow(`${limit}=N`);
    expect((await within(value + 1)).nodes).toHaveLength(15);
  });
});
