import type { InstanceGraph } from '../graph/graph.ts';
import type { Additions } from './additions.ts';
import type { Attribute, EntityType } from './dictionary.ts';
import type { Schema } from './schema.ts';
import type { Shape } from './shape.ts';

/** A misfit of this schema may be using an instance in any role. One of another schema is not of this population. */
export const [OWN, FOREIGN] = [1, 2];

/** The nodes of a graph as one schema sees them, and who uses whom. */
export class Instances {
  readonly graph: InstanceGraph;
  readonly schema: Schema;
  readonly additions: Additions;
  /** For each link, the index of the slot that holds it. The structural check fills it in. */
  readonly slots: Uint16Array;
  /** Set by the structural check where a node's parameters cannot be matched to attributes: to `OWN` or to `FOREIGN`. */
  readonly misfits: Uint8Array;
  /** By type number: for simple instances, then for complex ones. Null where the schema lacks it. */
  readonly #shapes: (Shape | null)[] = [];
  #uses: { starts: Uint32Array; users: Int32Array; slots: Uint16Array } | undefined;

  constructor(graph: InstanceGraph, schema: Schema, additions: Additions) {
    this.additions = additions;
    this.graph = graph;
    this.schema = schema;
    this.slots = new Uint16Array(graph.linkStarts[graph.size] as number);
    this.misfits = new Uint8Array(graph.size);
  }

  /** Finds a node's shape by the name of its type alone, without looking at its parameters. */
  namedShapeOf(node: number): Shape | undefined {
    const { graph } = this;
    const type = graph.types[node] as number;
    if (type === 0) return undefined;
    const key = type * 2 + Number(graph.isComplex(node));
    let shape = this.#shapes[key];
    if (shape === undefined) {
      shape = this.schema.shapeOf(graph.typeOf(node), key % 2 === 1) ?? null;
      this.#shapes[key] = shape;
    }
    return shape ?? undefined;
  }

  shapeOf(node: number): Shape | undefined {
    return this.misfits[node] === 0 ? this.namedShapeOf(node) : undefined;
  }

  useCount(node: number): number {
    const { starts } = this.#index();
    return (starts[node + 1] as number) - (starts[node] as number);
  }

  /** Whether a misfit that may be of this entity uses the node, so that its users in a role are not all known. */
  isUsedByMisfit(node: number, entity: EntityType): boolean {
    const { starts, users } = this.#index();
    return users
      .subarray(starts[node], starts[node + 1])
      .some(
        (user) =>
          this.misfits[user] === OWN &&
          this.namedShapeOf(user)?.entities.has(entity) !== false &&
          this.additions.has(user),
      );
  }

  /** Each once per attribute in which it has the node or, with `repeats`, as often as it has it. */
  usersOf(
    node: number,
    role: { user: EntityType; attribute: Attribute } | undefined,
    repeats: boolean,
  ): number[] {
    const { starts, users, slots } = this.#index();
    const found: number[] = [];
    for (let first = starts[node] as number, at = first; at < (starts[node + 1] as number); at++) {
      const [user, slot] = [users[at] as number, slots[at] as number];
      if (!repeats && at > first && users[at - 1] === user && slots[at - 1] === slot) continue;
      const shape = role && this.shapeOf(user);
      const isInRole =
        !role || (shape?.slots[slot]?.origin === role.attribute && shape.entities.has(role.user));
      if (isInRole && this.additions.has(user)) found.push(user);
    }
    return found;
  }

  rolesOf(node: number): Attribute[] {
    const { starts, users, slots } = this.#index();
    const roles = new Set<Attribute | undefined>();
    for (let at = starts[node] as number; at < (starts[node + 1] as number); at++)
      if (this.additions.has(users[at] as number))
        roles.add(this.shapeOf(users[at] as number)?.slots[slots[at] as number]?.origin);
    return [...roles].filter((role) => role !== undefined);
  }

  /** A counting sort of the links by their targets. */
  #index(): { starts: Uint32Array; users: Int32Array; slots: Uint16Array } {
    if (this.#uses) return this.#uses;
    const { size, links, linkStarts } = this.graph;
    const eachLink = (visit: (user: number, link: number, used: number) => void): void => {
      for (let user = 0; user < size; user++) {
        const [first, end] = [linkStarts[user] as number, linkStarts[user + 1] as number];
        if (first < end && (this.misfits[user] === OWN || this.shapeOf(user)))
          for (let link = first; link < end; link++) visit(user, link, links[link] as number);
      }
    };
    const starts = new Uint32Array(size + 2);
    eachLink((_user, _link, used) => void (starts[used + 2] as number)++);
    for (let node = 2; node < starts.length; node++) (starts[node] as number) += starts[node - 1] as number;
    const [users, slots] = [
      new Int32Array(starts[size + 1] as number),
      new Uint16Array(starts[size + 1] as number),
    ];
    eachLink((user, link, used) => {
      const at = (starts[used + 1] as number)++;
      users[at] = user;
      slots[at] = this.slots[link] as number;
    });
    this.#uses = { starts, users, slots };
    return this.#uses;
  }
}
