/** The ids that are noise stay as the old version had them. This keeps them from clashing with the new version's. */
import { hashOfText, hexOf } from '../../graph/hash.ts';
import { globalIdOf } from '../building.ts';
import { NONE, type Versions } from './alignment.ts';
import { HAS_PASSING_ID } from './noise.ts';

const USAGE = /^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/;
const RUNNING_ID = /^\('((?:NAUO)?)(\d{1,15})'/i;

export class IdKeeper {
  readonly #versions: Versions;
  readonly #objectIds = new Set<string>();
  readonly #hasPassingId: boolean[];
  readonly #renewed = new Map<number, string>();

  constructor(versions: Versions) {
    const { graph, firstOld } = versions;
    this.#versions = versions;
    this.#hasPassingId = graph.typeNames.map((name) => HAS_PASSING_ID.test(name));
    for (let node = 0; node < firstOld && this.#hasPassingId.includes(true); node++) {
      const id = this.#hasPassingId[graph.types[node] as number] ? undefined : globalIdOf(graph, node);
      if (id) this.#objectIds.add(id);
    }
  }

  /** False for an old instance whose GlobalId an object of the new version has. */
  mayKeep(old: number): boolean {
    const { graph } = this.#versions;
    return !(
      this.#hasPassingId[graph.types[old] as number] && this.#objectIds.has(globalIdOf(graph, old) ?? '')
    );
  }

  isRenewed(node: number): boolean {
    return this.#renewed.has(node);
  }

  /**
   * Gives a text with a free id to each new instance whose own id another instance keeps from the old version.
   * `textSourceOf` gives the old instance whose text a new one takes, or `NONE`.
   */
  renewed(textSourceOf: (node: number) => number): Map<number, string> {
    const { graph, firstOld } = this.#versions;
    const idOf = (node: number): string => /^\('[^']*'/.exec(graph.textOf(node))?.[0] ?? '';
    for (const type of [USAGE, HAS_PASSING_ID]) {
      const nodes = graph.nodesOf(type).filter((node) => node < firstOld);
      const { newcomers = [], keepers = [] } = Object.groupBy(nodes, (node) =>
        textSourceOf(node) === NONE ? 'newcomers' : 'keepers',
      );
      // An id that the new version itself repeats is the exporter's business.
      const kept = new Set(
        keepers.flatMap((node) => (idOf(textSourceOf(node)) === idOf(node) ? [] : idOf(textSourceOf(node)))),
      );
      let highest = [...kept, ...nodes.map(idOf)].reduce(
        (most, id) => Math.max(most, Number(RUNNING_ID.exec(id)?.[2] ?? 0)),
        0,
      );
      for (const node of newcomers.filter((each) => kept.has(idOf(each)))) {
        const text = graph.textOf(node);
        const madeUp = (): string =>
          `('0${hexOf(hashOfText(`${text} ${firstOld} ${node}`)).padEnd(21, '0')}'`;
        this.#renewed.set(
          node,
          type === USAGE
            ? text.replace(RUNNING_ID, (_, prefix) => `('${prefix}${++highest}'`)
            : text.replace(idOf(node), madeUp),
        );
      }
    }
    return this.#renewed;
  }
}
