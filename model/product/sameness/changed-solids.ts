/**
 * A solid is sound only if its vertices lie on its edges and those on its faces. Old digits beside new ones could
 * use up the whole tolerance for that. So in a solid that has changed, an old number stays only if it is very
 * much nearer to the new one than the tolerance asks.
 */
import { type Alignment, NONE, type Versions } from './alignment.ts';
import type { Noise } from './noise.ts';

const SOLID =
  /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|(IFC)?SHELL_?BASED_?SURFACE_?MODEL|IFC\w+BREP\w*)$/;
const TIMES_NEARER = 1000;

export class ChangedSolids {
  readonly #versions: Versions;
  readonly #fine: Noise;
  readonly #isInside: Uint8Array;

  constructor(versions: Versions, { partners, comparer }: Alignment) {
    const { graph, noise, firstOld } = versions;
    this.#versions = versions;
    this.#fine = noise.finer(TIMES_NEARER);
    this.#isInside = new Uint8Array(graph.size);
    const waiting = graph
      .nodesOf(SOLID)
      .filter(
        (node) =>
          node < firstOld && (partners[node] === NONE || !comparer.same(partners[node] as number, node)),
      );
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      if (this.#isInside[node] === 1 || !graph.isInstance(node)) continue;
      this.#isInside[node] = 1;
      for (const used of graph.linksOf(node)) waiting.push(used);
    }
  }

  /** What is noise in the text of a new instance. */
  noiseAt(node: number): Noise {
    return this.#isInside[node] === 1 ? this.#fine : this.#versions.noise;
  }

  /** Of two values that are the same, whether the old may stand for the new one where `user` uses it. */
  allows(old: number, now: number, user = now): boolean {
    if (this.#isInside[user] !== 1) return true;
    const { graph } = this.#versions;
    const before = graph.linksOf(old);
    return (
      this.#fine.sameText(old, now) &&
      graph.linksOf(now).every((used, at) => before[at] !== undefined && this.allows(before[at], used))
    );
  }
}
