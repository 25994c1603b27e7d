import { Column } from "./column.ts";
import type { InstanceIndex } from "./instance-index.ts";

/** Uses of names that were not yet defined when they were met. Those left at the end dangle. */
export class ForwardUses {
	/** Pairs of key and file offset. */
	readonly pairs = new Column(Float64Array);
	readonly #index: InstanceIndex;
	#settleAt = 1 << 16;

	constructor(index: InstanceIndex) {
		this.#index = index;
	}

	note(key: number, offset: number): void {
		if (this.#index.find(key) >= 0) return;
		this.pairs.push(key);
		this.pairs.push(offset);
	}

	/** Forgets what has since been defined, seldom enough for the total work to stay linear. */
	settleIfDue(): void {
		if (this.pairs.length >= this.#settleAt) this.#settle();
	}

	*dangling(): Iterable<[key: number, offset: number]> {
		this.#settle();
		for (let at = 0; at < this.pairs.length; at += 2)
			yield [this.pairs.at(at), this.pairs.at(at + 1)];
	}

	#settle(): void {
		const { cells, length } = this.pairs;
		let kept = 0;
		for (let at = 0; at < length; at += 2) {
			if (this.#index.find(cells[at] as number) >= 0) continue;
			cells[kept++] = cells[at] as number;
			cells[kept++] = cells[at + 1] as number;
		}
		this.pairs.length = kept;
		this.#settleAt = Math.max(this.#settleAt, kept * 2);
	}
}
