/**
 * Fills the files from which buildings are meshed. web-ifc passes over types that it does not know, and misplaces
 * what is on a grid or an alignment. So each object is written as a plain stand-in, with all that settled.
 */
import type { Analysis } from '../../graph/analysis.ts';
import { GraphEdits, linkTo, listOf, literal, type Spelled, spelledParameters } from '../../graph/edits.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt } from '../../graph/records.ts';
import { usersBy } from '../../graph/users.ts';
import { encodeString } from '../../p21/strings.ts';
import { addAxes } from '../../product/federation/axes.ts';
import { spellReal } from '../../product/ifc-units/conversion.ts';
import { columnOf, IDENTITY, multiply, scaled } from '../../product/motion.ts';
import { Alignments } from '../../product/positioning/alignments.ts';
import { Curves, isAlignmentCurve } from '../../product/positioning/curves.ts';
import { type Path, Unreadable } from '../../product/positioning/path.ts';
import { Positions } from '../../product/positioning/placements.ts';
import type { Excerpts } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import type { SceneNode } from '../layout.ts';
import { omissionOf } from './omissions.ts';
import type { Project } from './projects.ts';
import type { Shapes } from './shapes.ts';

interface Drawn {
  object: number;
  node: SceneNode;
}

/** What is worked out in a project's units. */
interface InProject {
  project: Project;
  curves: Curves;
  positions: Positions;
  alignments: Alignments;
  /** The stand-in of each opening, since the parts of a wall share the wall's. */
  openings: Map<number, number>;
}

const UNSET = literal('$');
const NO_ID = `'${'0'.repeat(22)}'`;

export class StandIns {
  readonly omissions: Omission[] = [];
  readonly #graph: InstanceGraph;
  readonly #cyclic: Uint8Array;
  readonly #edits: GraphEdits;
  readonly #shapes: Shapes;
  readonly #excerpts: Excerpts;
  readonly #materials: Map<number, number>;
  readonly #appearances: ((nodes: readonly number[]) => number[])[];
  #current: InProject | undefined;

  constructor({ graph, walk }: Analysis, shapes: Shapes, excerpts: Excerpts) {
    this.#graph = graph;
    this.#cyclic = walk.cyclic;
    this.#edits = new GraphEdits(graph);
    this.#shapes = shapes;
    this.#excerpts = excerpts;
    this.#materials = materialsOf(graph);
    this.#appearances = [
      usersBy(graph, /^IFCSTYLEDITEM$/, 'IFCSTYLEDITEM.Item'),
      usersBy(
        graph,
        /^IFCMATERIALDEFINITIONREPRESENTATION$/,
        'IFCMATERIALDEFINITIONREPRESENTATION.RepresentedMaterial',
      ),
    ];
  }

  /** Takes objects of one project into the file that is being made, and gives those that could be taken. */
  add(project: Project, objects: Drawn[]): Drawn[] {
    const [graph, excerpts] = [this.#graph, this.#excerpts];
    if (this.#current?.project !== project) {
      const curves = new Curves(graph, project.radians);
      const [positions, alignments] = [new Positions(graph, curves), new Alignments(graph, curves)];
      this.#current = { project, curves, positions, alignments, openings: new Map() };
    }
    const within = this.#current;
    const made = objects.flatMap((drawn) => {
      const standIns = this.#attempt(drawn, 'is not drawn', () => this.#standInsOf(drawn, within));
      return standIns?.length ? [{ drawn, standIns }] : [];
    });
    if (made.length === 0) return [];
    if (project.node >= 0) excerpts.add([this.#project(project.node)]);
    for (const { drawn, standIns } of made) {
      excerpts.add(standIns);
      const openings = this.#openingsOf(drawn, within);
      for (const standIn of standIns)
        for (const opening of openings)
          excerpts.addNew('IFCRELVOIDSELEMENT', `(${NO_ID},$,$,$,…,#)`, [standIn], opening);
    }
    for (const [material = -1, alike] of Map.groupBy(made, ({ drawn }) =>
      this.#materials.get(drawn.object),
    )) {
      const standIns = alike.flatMap((each) => each.standIns);
      excerpts.addNew('IFCRELASSOCIATESMATERIAL', `(${NO_ID},$,$,$,(…),#)`, standIns, material);
    }
    excerpts.add(this.#appearances.flatMap((usersOf) => usersOf(excerpts.reached)));
    return made.map(({ drawn }) => drawn);
  }

  #standInsOf(drawn: Drawn, within: InProject): number[] {
    const { object, node } = drawn;
    const shapes = this.#shapesOf(object, within);
    if (shapes.length === 0) return [];
    const { placement, lacksCant } = this.#placementOf(object, within);
    if (lacksCant)
      this.#omit(
        drawn,
        'approximate',
        'is drawn as if its track were level, since Anchorage does not apply cant',
      );
    const words = [node.globalId ?? node.name, undefined, node.title, undefined, node.type].map((word) =>
      word === undefined ? UNSET : literal(encodeString(word)),
    );
    return shapes.map((representations) =>
      this.#edits.add('IFCBUILDINGELEMENTPROXY', [
        ...words,
        placement,
        this.#shape(representations),
        UNSET,
        UNSET,
      ]),
    );
  }

  /** Gives the representations of each stand-in. */
  #shapesOf(object: number, { curves, alignments }: InProject): number[][] {
    const graph = this.#graph;
    const representations = this.#representationsOf(object);
    const items = representations.flatMap((node) => nodesAt(graph, node, 'IFCREPRESENTATION.Items'));
    const isDesigned = items.every((item) => isAlignmentCurve(graph, item));
    if (graph.typeOf(object) === 'IFCALIGNMENT' && isDesigned) {
      const paths = alignments.pathsOf(object, items);
      return paths.length > 0 ? [[this.#representation(paths.map((path) => this.#line(path)))]] : [];
    }
    if (items.length === 0) throw new Unreadable('its shape is empty');
    const drawable = items.map((item) => {
      if (isAlignmentCurve(graph, item)) return this.#line(curves.pathOf(item));
      return graph.typeOf(item) === 'IFCVERTEXPOINT' ? (graph.linksOf(item)[0] ?? item) : item;
    });
    if (drawable.some((item, at) => item !== items[at])) return [[this.#representation(drawable)]];
    // If an object maps one solid twice, web-ifc cuts the openings of both places out of each.
    const mapped = items.filter((item) => graph.typeOf(item) === 'IFCMAPPEDITEM');
    return mapped.length > 1 && this.#shapes.openingsOf(object).length > 0
      ? items.map((item) => [this.#representation([item])])
      : [representations];
  }

  #openingsOf(drawn: Drawn, within: InProject): number[] {
    if (this.#shapes.of(drawn.object).isSketch) return [];
    return this.#shapes.openingsOf(drawn.object).flatMap((opening) => {
      const standIn =
        within.openings.get(opening) ??
        this.#attempt(drawn, 'lacks an opening', () => this.#opening(opening, within));
      if (standIn !== undefined) within.openings.set(opening, standIn);
      return standIn ?? [];
    });
  }

  /** web-ifc would follow a circular definition until it crashed. */
  #representationsOf(object: number): number[] {
    const { representations } = this.#shapes.of(object);
    if (representations.some((node) => this.#cyclic[node]))
      throw new Unreadable('its shape is defined by itself');
    return representations;
  }

  #shape(representations: number[]): Spelled {
    return linkTo(this.#edits.add('IFCPRODUCTDEFINITIONSHAPE', [UNSET, UNSET, listOf(representations)]));
  }

  #opening(opening: number, within: InProject): number {
    return this.#edits.add('IFCOPENINGELEMENT', [
      literal(`${NO_ID},$,$,$,$`),
      this.#placementOf(opening, within).placement,
      this.#shape(this.#representationsOf(opening)),
      UNSET,
      UNSET,
    ]);
  }

  #placementOf(
    object: number,
    { project, positions }: InProject,
  ): { placement: Spelled; lacksCant: boolean } {
    const own = nodeAt(this.#graph, object, 'IFCPRODUCT.ObjectPlacement');
    const { frame, isLocal, lacksCant } = positions.of(own);
    if (isLocal && !project.motion) return { placement: own < 0 ? UNSET : linkTo(own), lacksCant };
    const inMillimetres = [...frame.slice(0, 12), ...scaled(columnOf(frame, 3), project.millimetres), 1];
    const axes = addAxes(
      this.#edits,
      multiply(project.motion ?? IDENTITY, inMillimetres),
      project.millimetres,
    );
    return { placement: linkTo(this.#edits.add('IFCLOCALPLACEMENT', [UNSET, linkTo(axes)])), lacksCant };
  }

  /** Only its contexts and units matter. Without its history, an export that changes nothing gives the same file. */
  #project(project: number): number {
    const [contexts = UNSET, units = UNSET] = spelledParameters(this.#graph, project).slice(7);
    return this.#edits.add('IFCPROJECT', [literal(`${NO_ID},$,$,$,$,$,$`), contexts, units]);
  }

  #representation(items: number[]): number {
    return this.#edits.add('IFCSHAPEREPRESENTATION', [literal("$,'Body',$"), listOf(items)]);
  }

  #line(path: Path): number {
    const points = path
      .map(({ point }) => `(${point.map(spellReal).join()})`)
      .filter((point, at, all) => point !== all[at - 1]);
    const nodes = points.map((point) => this.#edits.add('IFCCARTESIANPOINT', [literal(point)]));
    return this.#edits.add('IFCPOLYLINE', [listOf(nodes)]);
  }

  /** What cannot be worked out becomes an omission, so that it takes nothing else with it. */
  #attempt<Result>(drawn: Drawn, outcome: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.#omit(drawn, 'not-drawn', `${outcome}, because ${error.message}`);
      return undefined;
    }
  }

  #omit({ node }: Drawn, code: string, problem: string): void {
    this.omissions.push(omissionOf({ ...node, id: node.globalId ?? node.name }, code, problem));
  }
}

/** The material of each object, which is its type's unless it has one of its own. */
function materialsOf(graph: InstanceGraph): Map<number, number> {
  const materials = new Map<number, number>();
  for (const node of graph.nodesOf(/^IFCRELASSOCIATESMATERIAL$/)) {
    const material = nodeAt(graph, node, 'IFCRELASSOCIATESMATERIAL.RelatingMaterial');
    for (const object of nodesAt(graph, node, 'IFCRELASSOCIATES.RelatedObjects'))
      materials.set(object, material);
  }
  for (const node of graph.nodesOf(/^IFCRELDEFINESBYTYPE$/)) {
    const material = materials.get(nodeAt(graph, node, 'IFCRELDEFINESBYTYPE.RelatingType')) ?? -1;
    for (const object of nodesAt(graph, node, 'IFCRELDEFINESBYTYPE.RelatedObjects'))
      if (!materials.has(object)) materials.set(object, material);
  }
  return materials;
}
