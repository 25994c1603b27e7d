/** Works out placements of every kind: local ones, those along a curve, and those on a grid. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { columnOf, frameAt, IDENTITY, type Matrix, moved, multiply, type Vector } from '../motion.ts';
import { ObjectPlacements } from '../object-placement.ts';
import { type Curves, frameOn } from './curves.ts';
import { frameOnGrid } from './grids.ts';
import { endOf, ROUNDING, type Station, stationAt, Unreadable } from './path.ts';

export interface Position {
  /** In the project's coordinates and unit. */
  frame: Matrix;
  /** Only local placements lead to it, and those every reader of IFC understands. */
  isLocal: boolean;
  /** It is on a canted track, and is placed as if that were level. */
  lacksCant: boolean;
}

interface Step extends Position {
  parent: number;
}

export class Positions {
  readonly #graph: InstanceGraph;
  readonly #curves: Curves;
  readonly #axes: ObjectPlacements;
  readonly #known = new Map<number, Position>([[-1, { frame: IDENTITY, isLocal: true, lacksCant: false }]]);
  readonly #gridsByAxis: Map<number, number>;

  constructor(graph: InstanceGraph, curves: Curves) {
    this.#graph = graph;
    this.#curves = curves;
    this.#axes = new ObjectPlacements(graph, 1);
    this.#gridsByAxis = new Map(
      graph.nodesOf(/^IFCGRID$/).flatMap((grid) => [...graph.linksOf(grid)].map((used) => [used, grid])),
    );
  }

  /** Throws `Unreadable`. */
  of(placement: number): Position {
    const chain = new Map<number, Step>();
    let node = placement;
    while (!this.#known.has(node)) {
      if (chain.has(node)) throw new Unreadable('its placement is relative to itself');
      const step = this.#stepOf(node);
      chain.set(node, step);
      node = step.parent;
    }
    let position = this.#known.get(node) as Position;
    for (const [each, { frame, isLocal, lacksCant }] of [...chain].reverse()) {
      position = {
        frame: multiply(position.frame, frame),
        isLocal: position.isLocal && isLocal,
        lacksCant: position.lacksCant || lacksCant,
      };
      this.#known.set(each, position);
    }
    if (!position.frame.every(Number.isFinite))
      throw new Unreadable('its placement has an impossible number');
    return position;
  }

  #stepOf(placement: number): Step {
    const graph = this.#graph;
    const local = this.#axes.partsOf(placement);
    if (local) {
      if (!graph.is(local.axes, /^IFCAXIS2PLACEMENT[23]D$/))
        throw new Unreadable('its placement has no axes');
      return { parent: local.parent, frame: this.#axes.frameOf(local.axes), isLocal: true, lacksCant: false };
    }
    const type = graph.typeOf(placement);
    if (type === 'IFCLINEARPLACEMENT') return this.#linear(placement);
    if (type !== 'IFCGRIDPLACEMENT')
      throw new Unreadable(type ? `an ${type} is no placement` : 'its placement is missing from the model');
    const { frame, axis } = frameOnGrid(graph, this.#curves, placement);
    const grid = this.#gridsByAxis.get(axis);
    if (grid === undefined) throw new Unreadable('its grid is missing from the model');
    return {
      parent: nodeAt(graph, grid, 'IFCPRODUCT.ObjectPlacement'),
      frame,
      isLocal: false,
      lacksCant: false,
    };
  }

  #linear(placement: number): Step {
    const graph = this.#graph;
    // The drafts of IFC4X3 order the attributes in other ways, so they are told by their types.
    const linked = (type: RegExp): number =>
      graph.linksOf(placement).find((node) => graph.is(node, type)) ?? -1;
    const step = { parent: linked(/PLACEMENT$/), isLocal: false, lacksCant: false };
    // An exporter may add its own result, for readers that cannot follow the curve.
    const stated = linked(/^IFCAXIS2PLACEMENT3D$/);
    try {
      const along = this.#alongCurve(linked(/^IFCAXIS2PLACEMENTLINEAR$/));
      if (!along.lacksCant || stated < 0) return { ...step, ...along };
    } catch (error) {
      if (!(error instanceof Unreadable) || stated < 0) throw error;
    }
    return { ...step, frame: this.#axes.frameOf(stated) };
  }

  #alongCurve(axes: number): Pick<Position, 'frame' | 'lacksCant'> {
    const graph = this.#graph;
    const point = nodeAt(graph, axes, 'IFCPLACEMENT.Location');
    const { distance, offsets } = this.#curves.measuresOf(point);
    const curve = nodeAt(graph, point, 'IFCPOINTBYDISTANCEEXPRESSION.BasisCurve');
    const path = this.#curves.pathOf(curve);
    const [first, last] = [(path[0] as Station).distance, endOf(path).distance];
    if (Math.max(first - distance, distance - last) > ROUNDING * (last - first))
      throw new Unreadable(`it is placed at ${distance} along a curve that runs from ${first} to ${last}`);
    const onCurve = frameOn(stationAt(path, distance));
    // Without an axis of its own, it leans with the curve's slope. With one, it is turned from standing upright.
    const up: Vector =
      nodeAt(graph, axes, 'IFCAXIS2PLACEMENTLINEAR.Axis') < 0 ? columnOf(onCurve, 2) : [0, 0, 1];
    const base = frameAt(moved(onCurve, offsets), up, columnOf(onCurve, 0));
    const turn = this.#axes.frameOf(axes);
    return {
      frame: multiply(base, frameAt([0, 0, 0], columnOf(turn, 2), columnOf(turn, 0))),
      lacksCant: graph.typeOf(curve) === 'IFCSEGMENTEDREFERENCECURVE',
    };
  }
}
