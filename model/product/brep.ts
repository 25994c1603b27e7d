/** The faces, edges and vertices of a product's own geometry. */
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, numbersAt } from '../graph/records.ts';
import { stepUnits } from '../graph/units.ts';
import { itemsOf } from './assembly.ts';
import type { Product } from './products.ts';

export interface Topology {
  faces: number[];
  /** Each with the millimetres in its unit of length. */
  edges: [edge: number, millimetres: number][];
  /** In millimetres, in threes. Geometry without vertices, such as a mesh, gives its points instead. */
  vertices: number[];
}

const FACE = /^(ADVANCED_FACE|FACE_SURFACE|FACE|(COMPLEX_)?TRIANGULATED_FACE)$/;
/** What lies below these is not topology. */
const GEOMETRY =
  /^(LINE|CIRCLE|ELLIPSE|PLANE|\w+_SURFACE|B_SPLINE_\w+|SURFACE_CURVE|SEAM_CURVE|SURFACE_OF_\w+)$/;

/** The items of a product's representations, less the placements and what only places its components. */
export function ownItems(graph: InstanceGraph, { representations, occurrences }: Product): Items {
  const placing = new Set(occurrences.flatMap(({ usage }) => usage.placing));
  return representations.flatMap((representation) =>
    itemsOf(graph, representation).flatMap((item): [number, number][] =>
      placing.has(item) || graph.typeOf(item).startsWith('AXIS2_PLACEMENT') ? [] : [[item, representation]],
    ),
  );
}

type Items = [item: number, representation: number][];

/** Gives a reader, which keeps its tables from one product to the next. */
export function topologyReader(graph: InstanceGraph): (product: Product) => Topology {
  const topologyOf = itemTopologyReader(graph);
  return (product) => topologyOf(ownItems(graph, product));
}

export function itemTopologyReader(graph: InstanceGraph): (items: Items) => Topology {
  const kinds = graph.typeNames.map((name) => {
    if (
      name === 'VERTEX_POINT' ||
      name === 'EDGE_CURVE' ||
      name === 'CARTESIAN_POINT' ||
      name === 'COORDINATES_LIST'
    )
      return name;
    const parts = name.split('+');
    if (parts.some((part) => FACE.test(part))) return 'face';
    return parts.some((part) => GEOMETRY.test(part)) ? 'geometry' : 'other';
  });
  const lastWalks = new Int32Array(graph.size);
  let walks = 0;

  function walk(items: Items, wantsPoints: boolean): Topology {
    const found: Topology = { faces: [], edges: [], vertices: [] };
    const scales = new Map<number, number>();
    walks++;
    for (const [item, representation] of items) {
      const scale =
        scales.get(representation) ??
        stepUnits(graph, nodeAt(graph, representation, 'REPRESENTATION.context_of_items')).millimetres ??
        1;
      scales.set(representation, scale);
      const take = (numbers: number[]): void => {
        if (numbers.length % 3 === 0) for (const number of numbers) found.vertices.push(number * scale || 0);
      };
      const waiting = [item];
      for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
        if (lastWalks[node] === walks || !graph.isInstance(node)) continue;
        lastWalks[node] = walks;
        const kind = kinds[graph.types[node] as number];
        if (kind === 'face') found.faces.push(node);
        if (kind === 'EDGE_CURVE') found.edges.push([node, scale]);
        if (kind === 'VERTEX_POINT')
          take(
            numbersAt(
              graph,
              nodeAt(graph, node, 'VERTEX_POINT.vertex_geometry'),
              'CARTESIAN_POINT.coordinates',
            ),
          );
        else if (kind === 'CARTESIAN_POINT' && wantsPoints)
          take(numbersAt(graph, node, 'CARTESIAN_POINT.coordinates'));
        else if (kind === 'COORDINATES_LIST' && wantsPoints)
          take(numbersAt(graph, node, 'COORDINATES_LIST.position_coords'));
        else if (kind !== 'geometry' || wantsPoints)
          for (let at = graph.linkStarts[node] as number; at < (graph.linkStarts[node + 1] as number); at++)
            waiting.push(graph.links[at] as number);
      }
    }
    return found;
  }
  return (items) => {
    const found = walk(items, false);
    return found.vertices.length > 0 ? found : walk(items, true);
  };
}
