import { memoryContent, Resolver } from '../../model/index.ts';
import { subjectOf } from '../../model/operations/release/subject.ts';
import { Geometry } from '../../model/release/seal.ts';
import { assemble } from '../../model/resolve/assemble.ts';
import { fileWith } from './p21-text.ts';

export async function geometryOf(text, name = '') {
  const source = { open: async ({ href }) => ({ uri: href, content: memoryContent(text) }) };
  const model = await assemble(new Resolver({ source }), 'file:///model.stp');
  return new Geometry(model.graph, (await subjectOf(model, name)).shape);
}

export function randomFrom(seed) {
  let state = seed * 7919;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** In millimetres. A file that states no precision has this one. */
export const TOLERANCE = 0.001;

/** One part, whose faces each have a loop of 50 of the points. */
export function partOf(points, more = '') {
  const faces = Array.from({ length: Math.ceil(points.length / 50) }, (_, face) => {
    const ids = points.slice(face * 50, face * 50 + 50).map((_, at) => `#${100_000 + face * 50 + at}`);
    return `#${100 + face}=FACE('',(#${50_000 + face}));#${50_000 + face}=POLY_LOOP('',(${ids}));`;
  });
  return fileWith(`#1=PRODUCT('p','p','',());#2=PRODUCT_DEFINITION_FORMATION('','',#1);#3=PRODUCT_DEFINITION('','',#2,$);
#4=PRODUCT_DEFINITION_SHAPE('','',#3);#5=SHAPE_DEFINITION_REPRESENTATION(#4,#6);#6=SHAPE_REPRESENTATION('body',(#7),#9);
#7=FACETED_BREP('Solid1',#8);#8=CLOSED_SHELL('',(${faces.map((_, face) => `#${100 + face}`)}));
#9=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#10))REPRESENTATION_CONTEXT('',''));
#10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));${more}
${faces.join('\n')}
${points.map((point, at) => `#${100_000 + at}=CARTESIAN_POINT('',(${point.map((each) => each.toFixed(12))}));`).join('\n')}`);
}

export const pointsOf = (random, count) =>
  Array.from({ length: count }, () => [0, 1, 2].map(() => (random() - 0.5) * 200));
export const shaken = (points, random, by) =>
  points.map((point) => point.map((each) => each + (random() * 2 - 1) * by));

export function withOneMoved(points, random) {
  const [at, direction] = [Math.floor(random() * points.length), pointsOf(random, 1)[0]];
  const scale = (10 * TOLERANCE) / Math.hypot(...direction);
  return points.with(
    at,
    points[at].map((each, axis) => each + direction[axis] * scale),
  );
}
