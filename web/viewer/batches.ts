/** Turns mesh files, and the boxes that stand in for them, into batches. */
import {
  type Box3,
  BoxGeometry,
  type BufferGeometry,
  Color,
  EdgesGeometry,
  type LineSegments,
  Matrix4,
  Mesh,
  type MeshStandardMaterial,
  type Object3D,
  Points,
  Vector3,
} from 'three';
import type { SceneNode } from '../../server/api.ts';
import { type Batch, type Body, type Placement, Surfaces } from './batch.ts';
import { markOf, NO_MARK } from './stencil.ts';
import { Strokes } from './strokes.ts';

export type Piece = (Mesh | LineSegments | Points) & { material: MeshStandardMaterial };

const CREASE_DEGREES = 30;
/** Larger meshes without edges of their own are drawn without any, because finding them would hold up the page. */
const MOST_EDGED_TRIANGLES = 50_000;
const BOX_COLOUR = new Color('#4f86d6');

export function piecesIn(file: Object3D): Piece[] {
  const pieces: Piece[] = [];
  file.updateMatrixWorld();
  file.traverse((object) => 'geometry' in object && pieces.push(object as Piece));
  return pieces;
}

/** The IFC object or the annotation that a piece of a mesh belongs to. */
export function ownerOf(piece: Object3D): string | undefined {
  return piece.userData.object ?? piece.parent?.userData.object;
}

export function matrixOf({ matrix }: SceneNode): Matrix4 {
  return matrix ? new Matrix4().fromArray(matrix) : new Matrix4();
}

/** The batches of one mesh file for the nodes that use it, which are given by their indexes. */
export function batchesOf(file: Object3D, nodes: SceneNode[], users: number[]): Batch[] {
  const byId = Map.groupBy(users, (node) => nodes[node]?.globalId ?? nodes[node]?.name);
  const placementsOf = (piece: Piece): Placement[] =>
    (ownerOf(piece) === undefined ? users : (byId.get(ownerOf(piece)) ?? [])).map((node) => ({
      node,
      matrix: matrixOf(nodes[node] as SceneNode).multiply(piece.matrixWorld),
    }));
  const pieces = piecesIn(file);
  return [...Map.groupBy(pieces, ({ geometry }) => geometry)].flatMap(([geometry, alike]): Batch[] => {
    const [piece, placements] = [alike[0] as Piece, alike.flatMap(placementsOf)];
    if (placements.length === 0) return [];
    const body = bodyOf(piece.parent === file ? [piece] : (piece.parent?.children as Piece[]));
    const edges = { mode: 'lines', mark: body.mark } as const;
    if (!(piece instanceof Mesh)) {
      const own = {
        mode: piece instanceof Points ? 'points' : 'lines',
        colour: piece.material.color,
      } as const;
      return [
        new Strokes(geometry, geometry.userData.isEdges && own.mode === 'lines' ? edges : own, placements),
      ];
    }
    const surfaces = new Surfaces(geometry, body, piece.material, placements);
    if (body.edges.length > 0 || (geometry.index?.count ?? 0) > MOST_EDGED_TRIANGLES * 3) return [surfaces];
    geometry.userData.creases ??= new EdgesGeometry(geometry, CREASE_DEGREES);
    body.edges.push(geometry.userData.creases);
    return [surfaces, new Strokes(geometry.userData.creases, edges, placements)];
  });
}

function bodyOf(pieces: Piece[]): Body {
  const meshes = pieces.filter((piece) => piece instanceof Mesh);
  const isOpaque = meshes.every(({ material }) => material.opacity === 1);
  return {
    mark: meshes[0] && isOpaque ? markOf(meshes[0].geometry.id) : NO_MARK,
    surfaces: meshes.map(({ geometry }) => geometry),
    edges: pieces.flatMap(({ geometry }) => (geometry.userData.isEdges ? geometry : [])),
  };
}

/** The memory that a file's geometry takes. It is held twice, the second time by the graphics card. */
export function bytesOf(file: Object3D): number {
  const sizeOf = ({ index, attributes }: BufferGeometry): number =>
    [index, ...Object.values(attributes)].reduce(
      (sum, attribute) => sum + (attribute?.array.byteLength ?? 0),
      0,
    );
  return [...new Set(piecesIn(file).map(({ geometry }) => geometry))].reduce(
    (sum, each) => sum + 2 * sizeOf(each),
    0,
  );
}

/** The outlines of the nodes' boxes. */
export function boxBatch(nodes: SceneNode[], boxes: [node: number, box: Box3][]): Batch {
  const placements = boxes.map(([node, box]) => {
    const own = new Matrix4()
      .makeScale(...box.getSize(new Vector3()).toArray())
      .setPosition(box.getCenter(new Vector3()));
    return { node, matrix: matrixOf(nodes[node] as SceneNode).multiply(own) };
  });
  return new Strokes(new EdgesGeometry(new BoxGeometry()), { mode: 'lines', colour: BOX_COLOUR }, placements);
}
