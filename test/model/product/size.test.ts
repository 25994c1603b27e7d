import { expect, test } from 'vitest';
import { sizeOf } from '../../../model/product/size.ts';
import { graphOf } from '../../support/graph.ts';
import { near } from '../../support/splitting.ts';

const points = (first, list) =>
  list
    .map(([x, y], at) => `#${first + at}=CARTESIAN_POINT('',(${x.toFixed(9)},${y.toFixed(9)},0.));`)
    .join('');

/** The size of one edge from `start` to `end` along the curve #10, in a file whose unit is 2 mm. */
async function sizeAlong(curve, start, end, sense = 'T') {
  const graph = await graphOf(
    `#1=EDGE_CURVE('',#2,#3,#10,.${sense}.);#2=VERTEX_POINT('',#4);#3=VERTEX_POINT('',#5);${points(4, [start, end])}${curve}`,
  );
  const vertices = [...start, 0, ...end, 0].map((value) => value * 2);
  return sizeOf(graph, { faces: [], edges: [[0, 2]], vertices });
}

/** It follows y = 2x − x², whose top is at (1, 1). */
const PARABOLA = `#10=B_SPLINE_CURVE_WITH_KNOTS('',2,(#11,#12,#13),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.);${points(
  11,
  [
    [0, 0],
    [1.5, 3],
    [3, -3],
  ],
)}`;
/** A circle of radius 1 about the origin in three arcs, which starts at (1, 0). */
const CIRCLE = `#10=(BOUNDED_CURVE()B_SPLINE_CURVE(2,(#11,#12,#13,#14,#15,#16,#11),.UNSPECIFIED.,.T.,.F.)
B_SPLINE_CURVE_WITH_KNOTS((3,2,2,3),(0.,1.,2.,3.),.UNSPECIFIED.)CURVE()GEOMETRIC_REPRESENTATION_ITEM()
RATIONAL_B_SPLINE_CURVE((1.,0.5,1.,0.5,1.,0.5,1.))REPRESENTATION_ITEM(''));${points(
  11,
  [0, 1, 2, 3, 4, 5].map((at) => [Math.cos, Math.sin].map((of) => (1 + (at % 2)) * of((at * Math.PI) / 3))),
)}`;
const ELLIPSE = `#10=ELLIPSE('',#11,5.,2.);#11=AXIS2_PLACEMENT_3D('',#12,$,$);${points(12, [[0, 0]])}`;

test.each([
  ['a whole spline', PARABOLA, [0, 0], [3, -3], 'T', [6, 8]],
  ['a stretch of a spline with its top', PARABOLA, [2, 0], [0.5, 0.75], 'F', [3, 2]],
  ['a stretch of a spline without its top', PARABOLA, [2, 0], [3, -3], 'T', [2, 6]],
  ['a closed rational spline', CIRCLE, [1, 0], [1, 0], 'T', [4, 4]],
  ['a stretch across its seam', CIRCLE, [0.6, -0.8], [0.6, 0.8], 'T', [0.8, 3.2]],
  ['the rest of it', CIRCLE, [0.6, -0.8], [0.6, 0.8], 'F', [3.2, 4]],
  ['a whole ellipse', ELLIPSE, [5, 0], [5, 0], 'T', [20, 8]],
  ['an arc of an ellipse', ELLIPSE, [3, 1.6], [-4, 1.2], 'T', [14, 1.6]],
  ['a spline with too few knots', PARABOLA.replace('(3,3)', '(3,2)'), [0, 0], [3, -3], 'T', [6, 6]],
])('the size of %s', async (_, curve, start, end, sense, size) => {
  expect(await sizeAlong(curve, start, end, sense)).toEqual(near([...size, 0], 6));
});
