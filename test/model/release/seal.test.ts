import { describe, expect, test } from 'vitest';
import { AS1, reexported, WITH_OTHER_BOLT } from '../../support/exports.ts';
import {
  geometryOf,
  partOf,
  pointsOf,
  randomFrom,
  shaken,
  TOLERANCE,
  withOneMoved,
} from '../../support/sealing.ts';

test.each([1, 2, 3, 4])(
  'seed %i: noise of a whole tolerance on every number is borne, and one moved point is seen',
  async (seed) => {
    const random = randomFrom(seed);
    const points = pointsOf(random, 300);
    const seal = (await geometryOf(partOf(points))).seal();
    const fits = async (text) => (await geometryOf(text)).fits(seal);
    expect(await fits(reexported(partOf(shaken(points, random, TOLERANCE)), seed))).toBe(true);
    for (let trial = 0; trial < 10; trial++)
      expect(await fits(partOf(withOneMoved(points, random)))).toBe(false);
    expect(await fits(partOf(points.with(3, points[77]).with(77, points[3])))).toBe(false);
  },
);

describe('a part with a tolerance', () => {
  const text = partOf(
    pointsOf(randomFrom(1), 100),
    `#20=SHAPE_ASPECT('','',#4,.T.);#21=GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#20,#6,#100);#22=DATUM('','',#4,.F.,'A');
#23=FLATNESS_TOLERANCE('','',#24,#20);#24=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.05),#10);
#30=STYLED_ITEM('',(#31),#7);#31=COLOUR_RGB('',0.25,0.,0.);
#40=PROPERTY_DEFINITION('geometric validation property','',#4);#41=PROPERTY_DEFINITION_REPRESENTATION(#40,#42);
#42=REPRESENTATION('',(#43),#9);#43=MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE(812.5),#10);`,
  );

  test.each([
    ['the name of the product', "'p','p'", "'q','q v2'", true],
    ['the name of a body', 'Solid1', 'Solid7', true],
    ['a colour', '0.25,', '0.75,', true],
    ['a computed volume', '812.5', '812.6', true],
    ['the order of faces', '(#100,#101)', '(#101,#100)', true],
    ['the order of a loop', '#100001,#100002', '#100002,#100001', false],
    ['the unit', '.MILLI.', '.CENTI.', false],
    ['the size of the tolerance', '(0.05)', '(0.0501)', false],
    ['the kind of tolerance', 'FLATNESS', 'STRAIGHTNESS', false],
    ['the face of the tolerance', '#6,#100)', '#6,#101)', false],
    ['a datum letter', "'A'", "'B'", false],
    ['the number of faces', '(#100,#101)', '(#100)', false],
    [
      'the geometry that a relationship adds',
      '#20=',
      "#60=SHAPE_REPRESENTATION_RELATIONSHIP('','',#6,#42);#20=",
      false,
    ],
    ['an instance on a cycle', '#20=', "#60=SHAPE_ASPECT_RELATIONSHIP('','',#20,#60);#20=", false],
  ])('with a change to %s', async (_, before, after, holds) => {
    expect(text).toContain(before);
    const seal = (await geometryOf(text)).seal();
    expect((await geometryOf(text.replace(before, after))).fits(seal)).toBe(holds);
  });

  test('has the seal that files have stored', async () => {
    expect((await geometryOf(text)).seal().hash).toMatchInlineSnapshot(
      `"LPb3rDGGs1pW0sD0Td7uhuFVaqufW23Q7W2FFTCM/Cs="`,
    );
  });
});

describe('a real assembly', () => {
  const names = ['', 'l-bracket-assembly', 'bolt', 'rod-assembly', 'nut'];
  const holding = async (text) => {
    const held = [];
    for (const name of names)
      if ((await geometryOf(text, name)).fits((await geometryOf(AS1, name)).seal())) held.push(name);
    return held;
  };

  test('under other numbers is the same', async () => {
    expect(await holding(reexported(AS1))).toEqual(names);
  });

  test('with another bolt differs only where there is a bolt', async () => {
    expect(await holding(WITH_OTHER_BOLT)).toEqual(['rod-assembly', 'nut']);
  });

  test('with a moved sub-assembly differs only at the top', async () => {
    const moved = AS1.replace(/(#16 = CARTESIAN_POINT\('',\()[^,]+/, '$1-10.01');
    expect(await holding(moved)).toEqual(names.slice(1));
  });
});

test('a later export cannot widen the tolerance by stating a coarser precision', async () => {
  const coarse = AS1.replace(/LENGTH_MEASURE\([\d.]+E-0+\d\)/g, 'LENGTH_MEASURE(1.E-003)');
  expect(coarse).not.toBe(AS1);
  const seal = (await geometryOf(AS1)).seal();
  expect((await geometryOf(coarse)).fits(seal)).toBe(true);
  const moved = coarse.replace(/(#16 = CARTESIAN_POINT\('',\()[^,]+/, '$1-10.0005');
  expect((await geometryOf(moved)).fits(seal)).toBe(false);
});
