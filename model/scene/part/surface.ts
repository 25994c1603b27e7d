/** The triangles of one shape, face by face, and how they become primitives. */
import type { Vector } from '../../product/motion.ts';
import type { Colour, Cylinder, Measures, Primitive } from '../geometry.ts';
import type { PlannedShape } from './plan.ts';

export interface MeshedFace {
  /** Its number in the excerpt, or 0 for a surface that has no face in the file. */
  instance: number;
  positions: Float32Array;
  normals: Float32Array;
  indices: Uint32Array;
  cylinder?: Cylinder | undefined;
}

/** What either mesher makes of a planned shape. */
export interface MeshedShape {
  /** Their positions are counted from `origin`. */
  primitives: Primitive[];
  origin: Vector;
  solids: number;
  /** One for each of its planned places. */
  measures: Measures[];
  /** What is missing, each as a sentence without its full stop. */
  faults: string[];
}

export const EDGE_COLOUR: Colour = [0.02, 0.02, 0.02, 1];
/** A shape that is this many times farther from the origin than it is wide gets an origin of its own. */
const FAR = 8;

/** The point from which the positions of a shape in this box are counted. */
export function originFor([least, greatest]: [Vector, Vector]): Vector {
  const centre = least.map((low, axis) => (low + (greatest[axis] as number)) / 2) as Vector;
  const width = Math.hypot(...least.map((low, axis) => (greatest[axis] as number) - low));
  return Math.hypot(...centre) > FAR * width ? centre : [0, 0, 0];
}

/** One primitive for each colour. */
export function trianglesOf(faces: MeshedFace[], planned: PlannedShape): Primitive[] {
  const colours = new Map(planned.faces.map(([instance, colour]) => [instance, colour]));
  const colourOf = ({ instance }: MeshedFace): Colour => colours.get(instance) ?? planned.colour;
  return [...Map.groupBy(faces, (face) => String(colourOf(face))).values()].map((alike) => {
    const total = (part: 'positions' | 'indices'): number =>
      alike.reduce((sum, face) => sum + face[part].length, 0);
    const [positions, normals] = [new Float32Array(total('positions')), new Float32Array(total('positions'))];
    const indices = new Uint32Array(total('indices'));
    let [numbers, corners] = [0, 0];
    for (const face of alike) {
      positions.set(face.positions, numbers);
      normals.set(face.normals, numbers);
      for (const index of face.indices) indices[corners++] = index + numbers / 3;
      numbers += face.positions.length;
    }
    const cylinders = alike.flatMap(({ instance, cylinder }) =>
      cylinder ? { face: instance, ...cylinder } : [],
    );
    return {
      mode: 'triangles',
      positions,
      normals,
      indices,
      colour: colourOf(alike[0] as MeshedFace),
      faces: alike.map((face) => [face.instance, face.indices.length / 3]),
      ...(cylinders.length > 0 && { cylinders }),
    };
  });
}

/** Says how many faces are missing, and returns nothing if none is. */
export function missingFaces(planned: PlannedShape, faces: MeshedFace[]): string | undefined {
  const meshed = new Set(faces.map(({ instance }) => instance));
  const missing = planned.faces.filter(([instance]) => !meshed.has(instance)).length;
  return missing > 0 ? `${missing} of the ${planned.faces.length} faces of a ${planned.type}` : undefined;
}
