/** Where the instances of a new split stood in the earlier one: in which file, under which number and anchor. */
import type { Hashes } from '../../graph/hash.ts';
import type { GraphFile } from '../../graph/load.ts';
import { finalReplacement } from '../../graph/walk.ts';
import { is } from '../../p21/value.ts';
import { SPATIAL_STRUCTURE } from '../../product/building.ts';
import type { Grafted } from '../../product/sameness/graft.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { ListPiece } from '../../resolve/joined-lists.ts';
import type { Revision } from '../../resolve/revision.ts';

/** The instance numbers of one earlier file. Each can be taken once. */
export interface EarlierNumbers {
  highest: number;
  takeForImport(uri: string): number | undefined;
  /** `node` is of the new model. */
  takeForNode(node: number): number | undefined;
  takeForHash(hash: string): number | undefined;
  take(number: number): number | undefined;
}

/** A list, or a piece of one, as an earlier file had it. */
export interface EarlierList {
  key: string;
  number: number;
  /** Those that are still there, and whether that is all of them. */
  members: number[];
  isWhole: boolean;
  /** Its other links, with -1 for an instance that is gone. */
  others: number[];
}

interface EarlierFile extends GraphFile {
  fragment: Fragment;
  lists: ListPiece[];
}

/** Its methods take and give nodes of the new model. Inside, those of the earlier one are called old. */
export class EarlierLayout {
  readonly #files = new Map<string, EarlierFile>();
  readonly #replaced: Map<number, number>;
  readonly #hashes: Hashes;
  readonly #grafted: Grafted;
  readonly #firstOld: number;
  /** By old node, the new one that continues it, or -1. */
  readonly #successors: Int32Array;
  readonly #homes: Int32Array;
  readonly #names: string[];

  /** `nodes` are all of the new model's. */
  constructor({ model, analysis }: Revision, grafted: Grafted, firstOld: number, nodes: Iterable<number>) {
    const { files, replaced, lists } = model.asWritten;
    [this.#replaced, this.#hashes, this.#grafted, this.#firstOld] = [
      replaced,
      analysis.hashes,
      grafted,
      firstOld,
    ];
    this.#homes = new Int32Array(model.graph.size).fill(-1);
    for (const [fragment, file] of files) {
      this.#homes.fill(this.#files.size, file.first, file.first + file.table.count);
      this.#files.set(fragment.uri.replace(/.*\//, ''), { ...file, fragment, lists: [] });
    }
    this.#names = [...this.#files.keys()];
    for (const list of lists)
      this.#files.get(this.#names[this.#homes[list.node] as number] as string)?.lists.push(list);
    this.#successors = new Int32Array(model.graph.size).fill(-1);
    for (const node of nodes) {
      const old = this.#oldOf(node);
      // An old instance that is still there comes before one that took its place somewhere else.
      if (old >= 0 && (this.#successors[old] === -1 || node === old + firstOld)) this.#successors[old] = node;
    }
  }

  /** The file that held it. For one that had copies, the first of them. */
  fileOf(node: number): string | undefined {
    return this.#names[this.#homes[this.#oldOf(node)] ?? -1];
  }

  /** The anchor of the storey that a file held, as a list of one. */
  storeyIn(file: string): string[] {
    const earlier = this.#files.get(file);
    const typeAt = (id: string): string | undefined =>
      earlier?.table.typeNames[earlier.table.rows.type(earlier.table.rowOf(id))];
    return (earlier?.fragment.interface.anchors ?? []).flatMap(({ name, item }) =>
      is(item, 'ref') && SPATIAL_STRUCTURE.test(typeAt(item.ref) ?? '') ? name : [],
    );
  }

  anchorNamesIn(file: string): string[] {
    return this.#files.get(file)?.fragment.interface.anchors.map(({ name }) => name) ?? [];
  }

  /** The anchors of a file whose instances are still there. */
  anchorsIn(file: string): [name: string, node: number][] {
    const earlier = this.#files.get(file);
    return (earlier?.fragment.interface.anchors ?? []).flatMap(({ name, item }): [string, number][] => {
      const row = earlier && is(item, 'ref') ? earlier.table.rowOf(item.ref) : -1;
      const node = earlier && row >= 0 ? this.#successorOf(earlier.first + row) : -1;
      return node >= 0 && this.#grafted.keepsName(node) ? [[name, node]] : [];
    });
  }

  listsIn(file: string): EarlierList[] {
    const earlier = this.#files.get(file);
    return (earlier?.lists ?? []).map(({ key, node, members, others }) => {
      const present = members.map((member) => this.#successorOf(member)).filter((member) => member >= 0);
      const number = Number(earlier?.table.idOf(node - earlier.first).slice(1));
      return {
        key,
        number,
        members: present,
        isWhole: present.length === members.length,
        others: others.map((used) => this.#successorOf(used)),
      };
    });
  }

  numbersIn(file: string): EarlierNumbers | undefined {
    const earlier = this.#files.get(file);
    if (!earlier) return undefined;
    const { first, table, imports, fragment, undefinedNames = new Map<string, number>() } = earlier;
    const numberOf = (id: string): number => Number(id.slice(1));
    const byUri = new Map(
      fragment.interface.references.map(({ id, item }) => [is(item, 'uri') ? item.uri : '', numberOf(id)]),
    );
    const [byNode, free] = [new Map<number, number>(), new Set<number>()];
    let highest = 0;
    const note = (old: number, number: number): void => {
      if (!(number > 0 && number < 2 ** 30)) return;
      const node = finalReplacement(this.#replaced, old);
      if (!byNode.has(node)) byNode.set(node, number);
      free.add(number);
      highest = Math.max(highest, number);
    };
    for (let row = 0; row < table.count; row++)
      if (!imports.has(row)) note(first + row, numberOf(table.idOf(row)));
    for (const [row, value] of imports)
      note(is(value, 'ref') ? Number(value.ref) : -1, numberOf(table.idOf(row)));
    for (const [id, old] of undefinedNames) note(old, numberOf(id));

    const take = (number: number | undefined): number | undefined =>
      free.delete(number ?? 0) ? number : undefined;
    let byHash: Map<string, [old: number, number: number][]> | undefined;
    return {
      highest,
      take,
      takeForImport: (uri) => take(byUri.get(uri)),
      takeForNode: (node) => take(byNode.get(this.#oldOf(node) < 0 ? -2 : this.#oldOf(node))),
      takeForHash: (hash) => {
        byHash ??= Map.groupBy([...byNode].filter(([, number]) => free.has(number)).reverse(), ([old]) =>
          this.#hashes.hex(old),
        );
        return take(byHash.get(hash)?.pop()?.[1]);
      },
    };
  }

  /** Whether a node is an earlier instance itself, and not a new one in its place. */
  isOld(node: number): boolean {
    return this.#grafted.originOf(node) === node;
  }

  #oldOf(node: number): number {
    const origin = this.#grafted.originOf(node);
    return origin < 0 ? -1 : origin - this.#firstOld;
  }

  #successorOf(old: number): number {
    return this.#successors[finalReplacement(this.#replaced, old)] ?? -1;
  }
}

/** Puts things into the order that their names had before. A new one follows the one that it follows now. */
export function inEarlierOrder<Thing>(
  things: Thing[],
  nameOf: (thing: Thing) => string,
  earlier: string[],
): Thing[] {
  const ranks = new Map(earlier.map((name, rank) => [name, rank]));
  let rank = -1;
  const ranked = things.map((thing) => {
    rank = ranks.get(nameOf(thing)) ?? rank;
    return { thing, rank };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ thing }) => thing);
}
