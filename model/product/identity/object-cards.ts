/** The cards of a model's IFC objects. */
import type { Analysis } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, stringAt } from '../../graph/records.ts';
import { containers, objectName, SPATIAL_STRUCTURE } from '../building.ts';
import { ObjectPlacements } from '../object-placement.ts';
import type { Likeness, ObjectCard } from './cards.ts';
import { numbersLikeness, placementLikeness } from './likeness.ts';

/** What all the cards of one model read from. */
interface Building {
  graph: InstanceGraph;
  objects: Map<number, string>;
  holders: Map<number, number>;
  placements: ObjectPlacements;
  likenessOf(shape: number): Likeness;
  users?: Map<number, number[]>;
}

/** `objects` has the name of each object. */
export function objectCards({ graph, hashes }: Analysis, objects: Map<number, string>): ObjectCard[] {
  if (objects.size === 0) return [];
  const placements = new ObjectPlacements(graph);
  const likenessOf = numbersLikeness(graph, placements.millimetres);
  const building = { graph, objects, holders: containers(graph, hashes), placements, likenessOf };
  return [...objects].map(([node, name]) => new LazyCard(building, node, name));
}

/** Most objects are known again by their GlobalId, so the dearer fields are worked out only if they are read. */
class LazyCard implements ObjectCard {
  readonly name: string;
  readonly globalId: string;
  readonly type: string;
  readonly holder: string;
  readonly #building: Building;
  readonly #node: number;
  /** The matcher reads these two in each of its rounds. */
  #title: string | undefined;
  #tag: string | undefined;

  constructor(building: Building, node: number, name: string) {
    const { graph, objects, holders } = building;
    this.name = name;
    this.globalId = stringAt(graph, node, 'IFCROOT.GlobalId');
    this.type = graph.typeOf(node);
    this.holder = objects.get(holders.get(node) ?? -1) ?? '';
    this.#building = building;
    this.#node = node;
  }

  get users(): string[] {
    const building = this.#building;
    building.users ??= usersOfObjects(building.graph);
    return (building.users.get(this.#node) ?? []).flatMap((user) => building.objects.get(user) ?? []);
  }

  get title(): string {
    this.#title ??= objectName(this.#building.graph, this.#node);
    return this.#title;
  }

  get tag(): string {
    this.#tag ??= this.#isElement() ? stringAt(this.#building.graph, this.#node, 'IFCELEMENT.Tag') : '';
    return this.#tag;
  }

  get geometry(): Likeness {
    const { graph, likenessOf } = this.#building;
    const shape = nodeAt(graph, this.#node, 'IFCPRODUCT.Representation');
    return likenessOf(
      /^IFC(PRODUCTDEFINITIONSHAPE|REPRESENTATIONMAP)$/.test(graph.typeOf(shape)) ? shape : -1,
    );
  }

  get placement(): number[] {
    return placementLikeness(this.#building.placements.inWorld(this.#node));
  }

  #isElement(): boolean {
    const isPlaced = this.#building.placements.nodeOf(this.#node) !== undefined;
    return isPlaced && !SPATIAL_STRUCTURE.test(this.type) && this.type !== 'IFCSPACE';
  }
}

/** By type object or opening, all that its relationships tie it to. */
function usersOfObjects(graph: InstanceGraph): Map<number, number[]> {
  const users = new Map<number, number[]>();
  for (const relationship of graph.nodesOf(/^IFCREL(DEFINESBYTYPE|VOIDSELEMENT|FILLSELEMENT)$/)) {
    const linked = Array.from(graph.linksOf(relationship));
    // The type or the opening comes last, except before what fills it.
    const [used = -1] = linked.splice(graph.is(relationship, /FILLS/) ? -2 : -1, 1);
    const own = users.get(used) ?? [];
    for (const user of linked) own.push(user);
    users.set(used, own);
  }
  return users;
}
