/** Measures a shape on its exact surfaces. */
import type { Bnd_Box, GProp_GProps, gp_Pnt, TopoDS_Shape } from 'replicad-opencascadejs';
import {
  columnOf,
  distance,
  isIdentity,
  type Matrix,
  moved,
  multiply,
  scaleOf,
  translation,
  type Vector,
} from '../../product/motion.ts';
import { type Bounds, boundsOf, joinBounds } from '../bounds.ts';
import type { Measures } from '../geometry.ts';
import type { Scope } from './opencascade.ts';

/** A face with the positions of its triangles, which are counted from `origin` and lie within `deflection` of it. */
export interface Sampled {
  faces: { face: TopoDS_Shape; positions: Float32Array | undefined }[];
  origin: Vector;
  deflection: number;
}

/** Returns a function that gives the measures of the shape in a place. */
export function measurer(
  scope: Scope,
  shape: TopoDS_Shape,
  solids: TopoDS_Shape[],
  sampled: Sampled,
): (matrix: Matrix) => Measures {
  const { BRepGProp, GProp_GProps } = scope.library;
  const measured = (measure: (properties: GProp_GProps) => void): { mass: number; centre: Vector } => {
    const properties = scope.own(new GProp_GProps());
    measure(properties);
    return { mass: properties.Mass(), centre: vectorOf(scope.own(properties.CentreOfMass())) };
  };
  const volumes = solids.map((solid) =>
    measured((into) => BRepGProp.VolumeProperties(solid, into, false, false, false)),
  );
  const volume = volumes.reduce((sum, { mass }) => sum + mass, 0);
  const surface = measured((into) => BRepGProp.SurfaceProperties(shape, into, false, false));
  const weighted = (axis: number): number =>
    volumes.reduce((sum, { mass, centre }) => sum + (mass / volume) * (centre[axis] as number), 0);
  const centroid =
    volume !== 0
      ? ([0, 1, 2].map(weighted) as Vector)
      : (surface.mass > 0
          ? surface
          : measured((into) => BRepGProp.LinearProperties(shape, into, false, false))
        ).centre;
  return (matrix) => ({
    volume: volume * scaleOf(matrix) ** 3,
    area: surface.mass * scaleOf(matrix) ** 2,
    centroid: moved(matrix, centroid),
    bounds: scope.within((inner) => exactBounds(inner, shape, sampled, matrix)),
  });
}

/** Finding a curved face's true extent is slow, so it is done only for the faces that come near the outside. */
function exactBounds(
  scope: Scope,
  shape: TopoDS_Shape,
  { faces, origin, deflection }: Sampled,
  matrix: Matrix,
): Bounds {
  const toPlace = multiply(matrix, translation(origin));
  const boxes = faces.map(({ positions }) => positions && boundsOf(positions, toPlace));
  const outer = joinBounds(boxes.filter((box) => box !== undefined));
  const slack = 2 * deflection * scaleOf(matrix);
  const isNearOutside = (box: Bounds | undefined): boolean =>
    !box ||
    box.some((corner, end) =>
      corner.some((value, axis) => Math.abs(value - (outer[end as 0 | 1][axis] as number)) <= slack),
    );
  const box = scope.own(new scope.library.Bnd_Box());
  const near =
    faces.length > 0 ? faces.flatMap(({ face }, at) => (isNearOutside(boxes[at]) ? face : [])) : [shape];
  for (const each of near)
    scope.library.BRepBndLib.AddOptimal(placed(scope, each, matrix), box, false, false);
  // OpenCASCADE's box is too small for some very thin solids. A vertex has seven digits, so less proves nothing.
  const noise = 1e-6 * Math.max(...outer.map((corner) => distance(corner, columnOf(toPlace, 3))));
  return cornersOf(box).map((corner, end) =>
    corner.map((value, axis) => {
      const reached = outer[end as 0 | 1][axis] as number;
      return (end === 0 ? value - reached : reached - value) > noise ? reached : value;
    }),
  ) as Bounds;
}

export function placed(scope: Scope, shape: TopoDS_Shape, matrix: Matrix): TopoDS_Shape {
  if (isIdentity(matrix)) return shape;
  const transformation = scope.own(new scope.library.gp_Trsf());
  const rows = [0, 1, 2].flatMap((row) => [0, 1, 2, 3].map((column) => matrix[column * 4 + row] as number));
  transformation.SetValues(...(rows as Parameters<typeof transformation.SetValues>));
  return scope.own(shape.Moved(scope.own(new scope.library.TopLoc_Location(transformation)), false));
}

export function cornersOf(box: Bnd_Box): Bounds {
  box.SetGap(0);
  return [
    [box.GetXMin(), box.GetYMin(), box.GetZMin()],
    [box.GetXMax(), box.GetYMax(), box.GetZMax()],
  ];
}

export function vectorOf(point: gp_Pnt): Vector {
  return [point.X(), point.Y(), point.Z()];
}
