export const NONE = -1;

/**
 * Lets one graph stand for several populations that share a model, such as those of many link files. Each population
 * is the model with one addition. The additions' nodes come first, and nothing in the model refers to them.
 *
 * Whatever looks at users or extents asks `has`, which notes the additions that could have changed the answer. What is
 * worked out without such a doubt holds for every population, and is remembered. The rest is forgotten by `settle`.
 */
export class Additions {
  readonly count: number;
  /** The addition whose population is being judged, or `NONE` for the model alone. */
  present = NONE;
  readonly #byNode: Int32Array;
  readonly #doubts = new Set<number>();
  #undos: (() => void)[] = [];

  /** `ends` has the node after the last of each addition. Without any, the graph is one population. */
  constructor(ends: number[] = []) {
    this.count = ends.length;
    this.#byNode = new Int32Array(ends.at(-1) ?? 0);
    for (const [addition, end] of ends.entries()) this.#byNode.fill(addition, ends[addition - 1] ?? 0, end);
  }

  get isInDoubt(): boolean {
    return this.#doubts.size > 0;
  }

  /** Gives `NONE` for a node of the model. */
  of(node: number): number {
    return node < this.#byNode.length ? (this.#byNode[node] as number) : NONE;
  }

  /** Whether a node is in the population that is being judged. */
  has(node: number): boolean {
    const addition = this.of(node);
    if (addition !== NONE) this.#doubts.add(addition);
    return addition === NONE || addition === this.present;
  }

  /** For a cache that has just taken a value while `isInDoubt`. */
  onSettling(forget: () => void): void {
    this.#undos.push(forget);
  }

  /** Forgets what was worked out in doubt, and gives the additions that were asked about, in their order. */
  settle(): number[] {
    const doubts = [...this.#doubts].sort((a, b) => a - b);
    for (const undo of this.#undos) undo();
    this.#undos = [];
    this.#doubts.clear();
    return doubts;
  }
}
