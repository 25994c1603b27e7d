/** Has OpenCASCADE build one planned shape, and takes its triangles, edges and points. */
import type { STEPControl_Reader, TopoDS_Shape } from 'replicad-opencascadejs';
import { SOLID } from '../../product/bodies.ts';
import { plus, scaled, translation, type Vector } from '../../product/motion.ts';
import type { Cylinder, Primitive } from '../geometry.ts';
import { cornersOf, measurer, placed, vectorOf } from './exact-measures.ts';
import type { Scope } from './opencascade.ts';
import type { PlannedShape } from './plan.ts';
import {
  EDGE_COLOUR,
  type MeshedFace,
  type MeshedShape,
  missingFaces,
  originFor,
  trianglesOf,
} from './surface.ts';

/** Triangles stay within this share of a shape's mean width, and turn by at most this many radians. */
export const DEFLECTION = { linear: 0.002, angular: 0.35 };
/** A face that gives no triangles is tried again, with both deflections times each of these. */
const SECOND_TRIES = [0.3, 2, 0.1];
/** The extractors label faces and edges by their hashes up to this number. */
const HASH_BOUND = 2 ** 31 - 1;

export function meshExactShape(
  scope: Scope,
  reader: STEPControl_Reader,
  planned: PlannedShape,
): MeshedShape | undefined {
  const { library } = scope;
  const shape = transferred(scope, reader, planned.instance);
  const rough = scope.own(new library.Bnd_Box());
  if (shape) library.BRepBndLib.Add(shape, rough, false);
  if (!shape || rough.IsVoid() || rough.IsOpen()) return undefined;
  const corners = cornersOf(rough);
  const origin = originFor(corners);
  const width = plus(corners[1], corners[0], -1).reduce((sum, side) => sum + side / 3, 0);
  const deflection = Math.max(width * DEFLECTION.linear, 1e-6);
  const nearOrigin = (part: TopoDS_Shape): TopoDS_Shape =>
    placed(scope, part, translation(scaled(origin, -1)));

  const faces = scope.partsOf(shape, 'TopAbs_FACE');
  const instanceOf = faceInstances(scope, reader, planned);
  const extracted = faces.length > 0 ? extractFaces(scope, nearOrigin(shape), deflection) : [];
  // The extractor goes through the faces in the same order, and passes over those without triangles.
  let next = 0;
  const meshes = faces.map((face) => (hasTriangles(scope, face) ? extracted[next++] : undefined));
  const lines = extractLines(scope, nearOrigin(shape), faces.length > 0 ? width : deflection / 4);
  for (const [at, face] of faces.entries())
    for (const factor of SECOND_TRIES)
      if (!meshes[at]?.indices.length)
        [meshes[at]] = extractFaces(scope, nearOrigin(face), deflection, factor);
  const meshed = faces.flatMap((face, at): MeshedFace[] =>
    meshes[at]?.indices.length
      ? [{ ...meshes[at], instance: instanceOf(face), cylinder: cylinderOf(scope, face, origin) }]
      : [],
  );

  const primitives = trianglesOf(meshed, planned);
  if (lines.indices.length > 0)
    primitives.push({
      mode: 'lines',
      ...lines,
      ...(faces.length > 0 ? { colour: EDGE_COLOUR, isEdges: true } : { colour: planned.colour }),
    });
  const points = freePoints(scope, shape, origin);
  if (points.length > 0)
    primitives.push({
      mode: 'points',
      positions: points,
      indices: new Uint32Array(points.length / 3).map((_, at) => at),
      colour: planned.colour,
    });

  const solids = scope.partsOf(shape, 'TopAbs_SOLID');
  const missing = missingFaces(planned, meshed);
  const sampled = faces.map((face, at) => ({ face, positions: meshes[at]?.positions }));
  const measuresAt = measurer(scope, shape, solids, { faces: sampled, origin, deflection });
  return {
    primitives,
    origin,
    solids: solids.length,
    measures: planned.places.map(({ matrix }) => measuresAt(matrix)),
    faults: [
      ...(missing ? [`OpenCASCADE made no triangles of ${missing}`] : []),
      ...(solids.length === 0 && planned.type.split('+').some((type) => SOLID.test(type))
        ? [
            `OpenCASCADE could not close the faces of a ${planned.type} into a solid, so it is drawn without a volume`,
          ]
        : []),
    ],
  };
}

/** What OpenCASCADE makes of an instance. For a face of a shape that it has built, that is the face in the shape. */
function transferred(scope: Scope, reader: STEPControl_Reader, instance: number): TopoDS_Shape | undefined {
  reader.ClearShapes();
  const shape = reader.TransferOne(instance) && reader.NbShapes() > 0 && scope.own(reader.Shape(1));
  return shape && !shape.IsNull() ? shape : undefined;
}

/** Returns a function that gives a face's number in the excerpt. Mending a face may have cut it into several. */
function faceInstances(
  scope: Scope,
  reader: STEPControl_Reader,
  planned: PlannedShape,
): (face: TopoDS_Shape) => number {
  const labelOf = (face: TopoDS_Shape): number =>
    scope.library.ReplicadShapeHasher.HashCode(face, HASH_BOUND);
  const known = Map.groupBy(
    planned.faces.flatMap(([instance]) => {
      const made = transferred(scope, reader, instance);
      return made ? scope.partsOf(made, 'TopAbs_FACE').map((face) => ({ face, instance })) : [];
    }),
    ({ face }) => labelOf(face),
  );
  return (face) => known.get(labelOf(face))?.find((each) => each.face.IsSame(face))?.instance ?? 0;
}

function cylinderOf(scope: Scope, face: TopoDS_Shape, origin: Vector): Cylinder | undefined {
  const { BRepAdaptor_Surface, TopoDS } = scope.library;
  const surface = scope.own(new BRepAdaptor_Surface(scope.own(TopoDS.Face(face)), false));
  if (surface.GetType() !== 'GeomAbs_Cylinder') return undefined;
  const cylinder = scope.own(surface.Cylinder());
  const axis = scope.own(scope.own(cylinder.Axis()).Direction());
  return {
    radius: cylinder.Radius(),
    centre: plus(vectorOf(scope.own(cylinder.Location())), origin, -1),
    axis: [axis.X(), axis.Y(), axis.Z()],
  };
}

function hasTriangles(scope: Scope, face: TopoDS_Shape): boolean {
  const { BRep_Tool, TopLoc_Location, TopoDS } = scope.library;
  const triangulation = BRep_Tool.Triangulation(
    scope.own(TopoDS.Face(face)),
    scope.own(new TopLoc_Location()),
    0,
  );
  return Boolean(triangulation && scope.own(triangulation));
}

function extractFaces(
  scope: Scope,
  shape: TopoDS_Shape,
  deflection: number,
  factor = 1,
): Omit<MeshedFace, 'instance'>[] {
  const data = scope.own(
    scope.library.ReplicadMeshExtractor.extract(
      shape,
      deflection * factor,
      DEFLECTION.angular * factor,
      false,
    ),
  );
  const { buffer } = scope.library.wasmMemory;
  const positions = new Float32Array(buffer, data.getVerticesPtr() >>> 0, data.getVerticesSize());
  const normals = new Float32Array(buffer, data.getNormalsPtr() >>> 0, data.getNormalsSize());
  const indices = new Uint32Array(buffer, data.getTrianglesPtr() >>> 0, data.getTrianglesSize());
  return [...groupsAt(buffer, data.getFaceGroupsPtr(), data.getFaceGroupsSize())].map(({ start, end }) => {
    const own = indices.subarray(start, end);
    const first = own.reduce((least, index) => Math.min(least, index), Infinity);
    const last = own.reduce((most, index) => Math.max(most, index), 0);
    return {
      positions: positions.slice(first * 3, last * 3 + 3),
      normals: normals.slice(first * 3, last * 3 + 3),
      indices: own.map((index) => index - first),
    };
  });
}

/** A shape's edges and free curves. The seam at which a cylinder is unrolled is no edge. */
function extractLines(
  scope: Scope,
  shape: TopoDS_Shape,
  deflection: number,
): Pick<Primitive, 'positions' | 'indices'> {
  const { ReplicadEdgeMeshExtractor, ReplicadShapeHasher } = scope.library;
  const seams = new Set<number>();
  for (const face of scope.partsOf(shape, 'TopAbs_FACE')) {
    const labels = scope.within((inner) =>
      inner.partsOf(face, 'TopAbs_EDGE').map((edge) => ReplicadShapeHasher.HashCode(edge, HASH_BOUND)),
    );
    const seen = new Set<number>();
    for (const label of labels) (seen.has(label) ? seams : seen).add(label);
  }
  const data = scope.own(ReplicadEdgeMeshExtractor.extract(shape, deflection, DEFLECTION.angular));
  const { buffer } = scope.library.wasmMemory;
  const ends = new Float32Array(buffer, data.getLinesPtr() >>> 0, data.getLinesSize());
  const [positions, indices] = [[] as number[], [] as number[]];
  for (const { start, end, label } of groupsAt(buffer, data.getEdgeGroupsPtr(), data.getEdgeGroupsSize())) {
    if (seams.has(label) || start === end) continue;
    // Each segment is given by both its ends, and starts where the last one ended.
    positions.push(...ends.subarray(start * 3, start * 3 + 3));
    for (let at = start + 1; at < end; at += 2) {
      const index = positions.push(...ends.subarray(at * 3, at * 3 + 3)) / 3 - 1;
      indices.push(index - 1, index);
    }
  }
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices) };
}

function* groupsAt(
  buffer: ArrayBuffer,
  pointer: number,
  size: number,
): Iterable<{ start: number; end: number; label: number }> {
  const numbers = new Int32Array(buffer, pointer >>> 0, size);
  for (let at = 0; at < size; at += 3) {
    const start = numbers[at] as number;
    yield { start, end: start + (numbers[at + 1] as number), label: numbers[at + 2] as number };
  }
}

function freePoints(scope: Scope, shape: TopoDS_Shape, origin: Vector): Float32Array {
  const { BRep_Tool, TopoDS } = scope.library;
  return Float32Array.from(
    scope
      .partsOf(shape, 'TopAbs_VERTEX', 'TopAbs_EDGE')
      .flatMap((vertex) =>
        plus(vectorOf(scope.own(BRep_Tool.Pnt(scope.own(TopoDS.Vertex(vertex))))), origin, -1),
      ),
  );
}
