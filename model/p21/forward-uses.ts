import type { InstanceIndex } from './instance-index.ts';

/** Uses of names that were not yet defined when they were met. Those left at the end dangle. */
export class ForwardUses {
  #length = 0;
  /** Each use takes two cells: the key of the name, and its offset in the file. */
  #cells = new Float64Array(64);
  readonly #index: InstanceIndex;
  #settleAt = 0;

  constructor(index: InstanceIndex) {
    this.#index = index;
  }

  note(key: number, offset: number): void {
    if (this.#index.find(key) < 0) this.noteAll([key, offset]);
  }

  noteAll(pairs: ArrayLike<number>): void {
    if (this.#length + pairs.length > this.#cells.length) this.#grow(pairs.length);
    this.#cells.set(pairs, this.#length);
    this.#length += pairs.length;
  }

  /** Forgets what has since been defined, seldom enough for the total work to stay linear. */
  settleIfDue(): void {
    if (this.#length >= this.#settleAt) this.#settle();
  }

  *dangling(): Iterable<[key: number, offset: number]> {
    this.#settle();
    for (let at = 0; at < this.#length; at += 2)
      yield [this.#cells[at] as number, this.#cells[at + 1] as number];
  }

  #grow(more: number): void {
    const wider = new Float64Array((this.#length + more) * 2);
    wider.set(this.#cells);
    this.#cells = wider;
  }

  #settle(): void {
    const cells = this.#cells;
    let kept = 0;
    for (let at = 0; at < this.#length; at += 2) {
      if (this.#index.find(cells[at] as number) >= 0) continue;
      cells[kept++] = cells[at] as number;
      cells[kept++] = cells[at + 1] as number;
    }
    this.#length = kept;
    this.#settleAt = Math.max(this.#settleAt, kept * 2, 1 << 10);
  }
}
