/** The projects of an IFC model: whose each object is, and where they lie in relation to each other. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt } from '../../graph/records.ts';
import { ifcUnits } from '../../graph/units.ts';
import { objectName } from '../../product/building.ts';
import { isSameFrame } from '../../product/federation/axes.ts';
import {
  MAP_OPERATION,
  type MapReference,
  mapReferenceOf,
  mismatchOf,
  motionOnMap,
} from '../../product/map-reference.ts';
import { IDENTITY, inverse, type Matrix, multiply } from '../../product/motion.ts';
import { ObjectPlacements } from '../../product/object-placement.ts';
import type { Omission } from '../geometry.ts';

export interface Project {
  /** It is -1 for the objects of a model that has no project. */
  node: number;
  /** In one unit of length, and in one unit of angle. */
  millimetres: number;
  radians: number;
  /** It takes the project to the scene's coordinates, in millimetres, if they are not its own. */
  motion?: Matrix;
}

interface Rooted {
  object: number;
  /** The top of the tree that the object is in. */
  root: number;
}

const UNMOVED = 'The two are drawn as if they had one origin';
const MISMATCHES = {
  position: `has no readable map position. ${UNMOVED}`,
  map: `is on another map. ${UNMOVED}`,
  datum: `measures heights from another datum. ${UNMOVED}`,
  scale: 'has another map scale. Its origin is in place, and it is not stretched to fit',
};

/** The scene has the coordinates of the first project that is on a map. */
export class Projects {
  readonly omissions: Omission[] = [];
  readonly mapReferences = new Map<number, MapReference>();
  readonly #graph: InstanceGraph;
  readonly #nodes: number[];
  readonly #projects = new Map<number, Project>();
  readonly #byContext = new Map<number, number[]>();

  constructor(graph: InstanceGraph, objects: Rooted[]) {
    this.#graph = graph;
    this.#nodes = graph.nodesOf(/^IFCPROJECT$/);
    const sites = Map.groupBy(
      objects.filter(({ object }) => graph.typeOf(object) === 'IFCSITE'),
      ({ root }) => root,
    );
    for (const project of this.#nodes) {
      const reference = mapReferenceOf(graph, project, sites.get(project)?.map(({ object }) => object) ?? []);
      if (reference) this.mapReferences.set(project, reference);
      for (const context of nodesAt(graph, project, 'IFCCONTEXT.RepresentationContexts'))
        this.#byContext.set(context, [...(this.#byContext.get(context) ?? []), project]);
    }
  }

  of(rooted: Rooted): Project {
    const node = this.#ownerOf(rooted);
    const project = this.#projects.get(node) ?? this.#read(node);
    this.#projects.set(node, project);
    return project;
  }

  /** An object that is not in a project's tree goes by the context of its shape. */
  #ownerOf({ object, root }: Rooted): number {
    const graph = this.#graph;
    if (graph.typeOf(root) === 'IFCPROJECT') return root;
    const [first = -1] = this.#nodes;
    if (this.#nodes.length < 2) return first;
    const shape = nodeAt(graph, object, 'IFCPRODUCT.Representation');
    const representation = nodeAt(graph, shape, 'IFCPRODUCTREPRESENTATION.Representations');
    const context = nodeAt(graph, representation, 'IFCREPRESENTATION.ContextOfItems');
    const parent = nodeAt(graph, context, 'IFCGEOMETRICREPRESENTATIONSUBCONTEXT.ParentContext');
    const [owner, ...others] = this.#byContext.get(parent < 0 ? context : parent) ?? [];
    if (owner === undefined || others.length > 0)
      this.omissions.push({
        code: 'no-project',
        message: `The ${graph.typeOf(object)} "${objectName(graph, object)}" is in none of the projects, so it is drawn in the unit and place of ${this.#titleOf(owner ?? first)}.`,
      });
    return owner ?? first;
  }

  #read(node: number): Project {
    const { millimetres, radians = 1 } = ifcUnits(this.#graph, node);
    if (millimetres === undefined)
      this.omissions.push({
        code: 'no-unit',
        message: `There is no readable unit of length in ${node < 0 ? 'the model, which has no project' : this.#titleOf(node)}, so lengths are drawn as metres.`,
      });
    const motion = this.#motionOf(node);
    return {
      node,
      millimetres: millimetres ?? 1000,
      radians,
      ...(!isSameFrame(motion, IDENTITY) && { motion }),
    };
  }

  #motionOf(project: number): Matrix {
    const [first = this.#nodes[0] ?? project] = this.mapReferences.keys();
    if (project === first) return IDENTITY;
    const [own, common] = [project, first].map((node) => this.mapReferences.get(node));
    const isOnMap = common !== undefined || this.#graph.nodesOf(MAP_OPERATION).length > 0;
    const mismatch = own && common ? mismatchOf(own, common) : 'position';
    if (mismatch && isOnMap)
      this.omissions.push({
        code: 'no-map-position',
        message: `Beside ${this.#titleOf(first)}, ${this.#titleOf(project)} ${MISMATCHES[mismatch]}. Export the projects with the same georeferencing.`,
      });
    if (!own || !common || mismatch === 'map' || mismatch === 'datum') return IDENTITY;
    return [inverse(this.#worldOf(first)), motionOnMap(own, common), this.#worldOf(project)].reduce(multiply);
  }

  /** A map conversion starts from this frame. */
  #worldOf(project: number): Matrix {
    const graph = this.#graph;
    const context = nodeAt(graph, project, 'IFCCONTEXT.RepresentationContexts');
    return new ObjectPlacements(graph, ifcUnits(graph, project).millimetres ?? 1000).frameOf(
      nodeAt(graph, context, 'IFCGEOMETRICREPRESENTATIONCONTEXT.WorldCoordinateSystem'),
    );
  }

  #titleOf(project: number): string {
    return `the project "${objectName(this.#graph, project)}"`;
  }
}
