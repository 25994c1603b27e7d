/** The course of an IFC4X3 alignment. Lengths stay in the model's unit. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, numberAt, numbersAt } from '../../graph/records.ts';
import { designedCurvature, polynomial } from './curvature.ts';
import type { Curves } from './curves.ts';
import { joined, type Path, traced, Unreadable, withHeights } from './path.ts';

export class Alignments {
  readonly #graph: InstanceGraph;
  readonly #curves: Curves;
  /** What each object nests or is made of, in order. */
  readonly #members = new Map<number, number[]>();
  readonly #wholes = new Map<number, number>();

  constructor(graph: InstanceGraph, curves: Curves) {
    this.#graph = graph;
    this.#curves = curves;
    for (const node of graph.nodesOf(/^IFCREL(NESTS|AGGREGATES)$/)) {
      const whole = nodeAt(graph, node, 'IFCRELNESTS.RelatingObject');
      if (!graph.is(whole, /^IFCALIGNMENT/)) continue;
      const members = nodesAt(graph, node, 'IFCRELNESTS.RelatedObjects');
      this.#members.set(whole, [...(this.#members.get(whole) ?? []), ...members]);
      for (const member of members) this.#wholes.set(member, whole);
    }
  }

  /**
   * An alignment may have segments as it was designed, and `curves` that were made from those. The design comes
   * first, since exporters agree on it better. One that only groups others has no path. Throws `Unreadable`.
   */
  pathsOf(alignment: number, curves: number[]): Path[] {
    let ofDesign: Unreadable | undefined;
    try {
      const designed = this.#designed(alignment);
      if (designed) return [designed];
    } catch (error) {
      if (!(error instanceof Unreadable) || curves.length === 0) throw error;
      ofDesign = error;
    }
    try {
      return curves.map((curve) => this.#curves.pathOf(curve));
    } catch (error) {
      const hasDesign = this.#membersOf(alignment, 'IFCALIGNMENTHORIZONTAL').length > 0;
      if (!ofDesign || !hasDesign || !(error instanceof Unreadable)) throw error;
      throw new Unreadable(`in its design ${ofDesign.message}, and in its geometry ${error.message}`);
    }
  }

  #designed(alignment: number): Path | undefined {
    // Alignments that differ only in height leave their plan to the one that they are part of.
    const [plan] = [alignment, this.#wholes.get(alignment) ?? alignment].flatMap((each) =>
      this.#membersOf(each, 'IFCALIGNMENTHORIZONTAL'),
    );
    if (plan === undefined) {
      if (this.#membersOf(alignment, 'IFCALIGNMENT').length > 0) return undefined;
      throw new Unreadable('it has neither a curve nor a horizontal layout in the form of IFC4X3');
    }
    const [profile = -1] = this.#membersOf(alignment, 'IFCALIGNMENTVERTICAL');
    const pathsOf = (layout: number, read: (parameters: number) => Path): Path[] =>
      this.#membersOf(layout, 'IFCALIGNMENTSEGMENT')
        .map((segment) => read(nodeAt(this.#graph, segment, 'IFCALIGNMENTSEGMENT.DesignParameters')))
        .filter((path) => path.length > 0);
    return withHeights(
      joined(pathsOf(plan, (segment) => this.#horizontal(segment))),
      pathsOf(profile, (segment) => this.#vertical(segment)),
    );
  }

  #membersOf(whole: number, type: string): number[] {
    return this.#members.get(whole)?.filter((member) => this.#graph.typeOf(member) === type) ?? [];
  }

  #horizontal(segment: number): Path {
    const graph = this.#graph;
    const [heading, startRadius, endRadius, length] = (
      ['StartDirection', 'StartRadiusOfCurvature', 'EndRadiusOfCurvature', 'SegmentLength'] as const
    ).map((name) => numberAt(graph, segment, `IFCALIGNMENTHORIZONTALSEGMENT.${name}`) ?? Number.NaN) as Four;
    if (length === 0) return [];
    const start = nodeAt(graph, segment, 'IFCALIGNMENTHORIZONTALSEGMENT.StartPoint');
    const [x = Number.NaN, y = Number.NaN] = numbersAt(graph, start, 'IFCCARTESIANPOINT.Coordinates');
    // A radius of zero stands for a straight.
    const curvature = designedCurvature(
      enumerationAt(graph, segment, 'IFCALIGNMENTHORIZONTALSEGMENT.PredefinedType'),
      startRadius ? 1 / startRadius : 0,
      endRadius ? 1 / endRadius : 0,
      length,
    );
    return traced([x, y, 0], heading * this.#curves.radians, length, curvature);
  }

  /** The path has distances as x and heights as y. */
  #vertical(segment: number): Path {
    const graph = this.#graph;
    const number = (name: VerticalNumber): number =>
      numberAt(graph, segment, `IFCALIGNMENTVERTICALSEGMENT.${name}`) ?? Number.NaN;
    const [run, from, to] = [number('HorizontalLength'), number('StartGradient'), number('EndGradient')];
    if (run === 0) return [];
    const trace = (length: number, curvatureAt: (distance: number) => number): Path =>
      traced([number('StartDistAlong'), number('StartHeight'), 0], Math.atan(from), length, curvatureAt);
    const type = enumerationAt(graph, segment, 'IFCALIGNMENTVERTICALSEGMENT.PredefinedType');
    if (type === 'CONSTANTGRADIENT' || from === to) return trace(run * Math.hypot(1, from), () => 0);
    if (type === 'PARABOLICARC') {
      const { lengthTo, curvatureAt } = polynomial([0, 1], [0, from, (to - from) / (2 * run)]);
      return trace(lengthTo(run), curvatureAt);
    }
    if (type !== 'CIRCULARARC')
      throw new Unreadable(`Anchorage cannot follow a vertical segment of the type ${type}`);
    const curvature = (Math.sin(Math.atan(to)) - Math.sin(Math.atan(from))) / run;
    return trace((Math.atan(to) - Math.atan(from)) / curvature, () => curvature);
  }
}

type Four = [number, number, number, number];
type VerticalNumber = 'StartDistAlong' | 'HorizontalLength' | 'StartHeight' | 'StartGradient' | 'EndGradient';
