/** A whole model as one glTF file. */
import { Failure } from '../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../p21/diagnostics.ts';
import { IDENTITY, inverse, multiply } from '../product/motion.ts';
import type { Model } from '../resolve/assemble.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { isAnnotationPlan } from '../scene/annotations/plan.ts';
import { layOut } from '../scene/drawing.ts';
import { planOf } from '../scene/excerpts.ts';
import type { Geometry, Piece, PlacedPiece } from '../scene/geometry.ts';
import { GltfBuilder } from '../scene/gltf.ts';
import { geometryOf } from '../scene/mesh.ts';
import type { Cut } from '../scene/part/plan.ts';
import { listNodes, treeOf } from '../scene/tree.ts';

export interface Meshed {
  /** Binary glTF. */
  bytes: Buffer;
  /** The occurrences or objects that are drawn, and their triangles. */
  parts: number;
  triangles: number;
  /** What is not drawn, and what was left out under `partial`. */
  diagnostics: Diagnostic[];
}

export interface MeshOptions {
  partial?: boolean | undefined;
  /** Called with the count of distinct shapes that have been meshed so far. */
  onMeshed?: ((count: number) => void) | undefined;
}

/** glTF counts in metres, and has Y up. */
const FROM_MILLIMETRES_Z_UP = [0.001, 0, 0, 0, 0, 0, -0.001, 0, 0, 0.001, 0, 0, 0, 0, 0, 1];

/** Throws `Incomplete` if a file is missing, unless `partial`. */
export async function mesh(
  resolver: Resolver,
  uri: string,
  { partial, onMeshed }: MeshOptions = {},
): Promise<Meshed> {
  const geometries = new Map<string, Geometry>();
  const keep = async (key: string, excerpt: Buffer): Promise<void> => {
    if (isAnnotationPlan(planOf(excerpt).plan)) return;
    geometries.set(key, await geometryOf(excerpt));
    onMeshed?.(geometries.size);
  };
  const { model, roots, sources, diagnostics } = await layOut(resolver, uri, keep, { partial });
  const { nodes } = await listNodes(treeOf({ roots, anchors: new Map(), diagnostics }), resolver.limits);
  // Two products may have one mesh, whose faces are other instances in each.
  const cuts = new Map([...sources].map(([{ node }, { cut }]) => [`${node.name} ${node.mesh}`, cut]));
  const piecesOf = new Map(
    [...geometries].map(([key, { placed }]) => [key, Map.groupBy(placed, ({ object }) => object)]),
  );
  const withInstances = instanceNamer(model);

  const gltf = new GltfBuilder();
  const top = gltf.node({ name: 'Model', matrix: FROM_MILLIMETRES_Z_UP });
  const [numbers, told] = [[] as number[], new Set<string | undefined>()];
  let [parts, triangles] = [0, 0];
  for (const { parent, title, name, type, usage, globalId, mesh: key, matrix } of nodes) {
    const own = gltf.node(
      {
        name: title,
        ...(matrix && { matrix: multiply(inverse(nodes[parent]?.matrix ?? IDENTITY), matrix) }),
        extras: { anchor: usage ?? name, type, globalId },
      },
      numbers[parent] ?? top,
    );
    numbers.push(own);
    const cut = cuts.get(`${name} ${key}`);
    const placed = piecesOf.get(key ?? '')?.get(cut ? undefined : (globalId ?? name)) ?? [];
    for (const { piece, matrix: place, measures } of placed)
      gltf.node(
        {
          name: title,
          ...gltf.placing(cut ? withInstances(piece, cut) : piece, place),
          extras: { measures },
        },
        own,
      );
    parts += Math.sign(placed.length);
    triangles += trianglesIn(placed);
    for (const { code, message } of (told.has(key) ? undefined : geometries.get(key ?? ''))?.omissions ?? [])
      diagnostics.push(wholeFileWarning(model.root.uri, code, cut ? `${title}: ${message}` : message));
    told.add(key);
  }
  if (parts === 0) {
    const causes = diagnostics.map(({ message }) => message).join(' ');
    throw new Failure(
      'unmeshable',
      `Nothing of ${model.root.uri} can be drawn. ${causes || 'It has no geometry. Export it again with its shapes.'}`,
    );
  }
  return { bytes: gltf.build(), parts, triangles, diagnostics };
}

function trianglesIn(placed: PlacedPiece[]): number {
  return placed
    .flatMap(({ piece }) => piece.primitives)
    .reduce((sum, { mode, indices }) => sum + (mode === 'triangles' ? indices.length / 3 : 0), 0);
}

/** Returns a function that gives a piece's faces the numbers that they have in the user's file, not in the excerpt. */
function instanceNamer(model: Model): (piece: Piece, cut: Cut) => Piece {
  const made = new Map<Cut, Map<Piece, Piece>>();
  return (piece, cut) => {
    const ofCut = made.get(cut) ?? new Map<Piece, Piece>();
    made.set(cut, ofCut);
    const instanceAt = (number: number): number =>
      number === 0 ? 0 : Number(model.locationOf(cut.nodes[number - 1] as number).id.slice(1));
    const named = ofCut.get(piece) ?? {
      primitives: piece.primitives.map(({ faces, cylinders, ...rest }) => ({
        ...rest,
        ...(cylinders && { cylinders: cylinders.map((each) => ({ ...each, face: instanceAt(each.face) })) }),
        ...(faces && {
          faces: faces.map(([number, count]): [number, number] => [instanceAt(number), count]),
        }),
      })),
    };
    ofCut.set(piece, named);
    return named;
  };
}
