/** Where IFC objects are. */
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, numbersAt } from '../graph/records.ts';
import { ifcUnits } from '../graph/units.ts';
import { frameAt, IDENTITY, type Matrix, multiply, scaled, type Vector } from './motion.ts';

export class ObjectPlacements {
  /** In one unit of length. */
  readonly millimetres: number;
  readonly #graph: InstanceGraph;
  readonly #inWorld = new Map<number, Matrix>();

  /** Without `millimetres`, the unit is that of the first project. */
  constructor(graph: InstanceGraph, millimetres?: number) {
    const [project] = graph.nodesOf(/^IFCPROJECT$/);
    this.millimetres =
      millimetres ?? (project === undefined ? undefined : ifcUnits(graph, project).millimetres) ?? 1000;
    this.#graph = graph;
  }

  /** An object's placement, or undefined if it has none. */
  nodeOf(object: number): number | undefined {
    const node = nodeAt(this.#graph, object, 'IFCPRODUCT.ObjectPlacement');
    return this.#graph.typeOf(node).endsWith('PLACEMENT') ? node : undefined;
  }

  /** The placement that another is relative to, and the axes that say how. Only a local placement has them. */
  partsOf(placement: number): { parent: number; axes: number } | undefined {
    if (this.#graph.typeOf(placement) !== 'IFCLOCALPLACEMENT') return undefined;
    return {
      parent: nodeAt(this.#graph, placement, 'IFCLOCALPLACEMENT.PlacementRelTo'),
      axes: nodeAt(this.#graph, placement, 'IFCLOCALPLACEMENT.RelativePlacement'),
    };
  }

  /** In millimetres. A placement on a grid or an alignment counts as the origin. */
  inWorld(object: number): Matrix {
    const chain = new Set<number>();
    let node = this.nodeOf(object) ?? -1;
    for (
      let parts = this.partsOf(node);
      parts && !chain.has(node) && !this.#inWorld.has(node);
      parts = this.partsOf(node)
    ) {
      chain.add(node);
      node = parts.parent;
    }
    let matrix = this.#inWorld.get(node) ?? IDENTITY;
    for (const placement of [...chain].reverse()) {
      matrix = multiply(matrix, this.frameOf(this.partsOf(placement)?.axes ?? -1));
      this.#inWorld.set(placement, matrix);
    }
    return matrix;
  }

  /** Whether `inWorld` is exact, which takes local placements all the way up. */
  isKnown(object: number): boolean {
    const chain = new Set([this.nodeOf(object) ?? -1]);
    // A set's iterator also visits what is added on the way.
    for (const node of chain) chain.add(this.partsOf(node)?.parent ?? node);
    return chain.has(-1);
  }

  /** The frame of an axis placement, in millimetres. */
  frameOf(axes: number): Matrix {
    const graph = this.#graph;
    const vector = (numbers: number[], usual: Vector): Vector =>
      numbers.some(Boolean) && numbers.every(Number.isFinite)
        ? [numbers[0] ?? 0, numbers[1] ?? 0, numbers[2] ?? 0]
        : usual;
    const direction = (node: number, usual: Vector): Vector =>
      vector(numbersAt(graph, node, 'IFCDIRECTION.DirectionRatios'), usual);
    const isFlat = graph.typeOf(axes) === 'IFCAXIS2PLACEMENT2D';
    // A bare point has no axes, and stands for its own location.
    const point =
      graph.typeOf(axes) === 'IFCCARTESIANPOINT' ? axes : nodeAt(graph, axes, 'IFCPLACEMENT.Location');
    return frameAt(
      scaled(vector(numbersAt(graph, point, 'IFCCARTESIANPOINT.Coordinates'), [0, 0, 0]), this.millimetres),
      direction(isFlat ? -1 : nodeAt(graph, axes, 'IFCAXIS2PLACEMENT3D.Axis'), [0, 0, 1]),
      direction(
        nodeAt(graph, axes, isFlat ? 'IFCAXIS2PLACEMENT2D.RefDirection' : 'IFCAXIS2PLACEMENT3D.RefDirection'),
        [1, 0, 0],
      ),
    );
  }
}
