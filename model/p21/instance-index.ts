import { Column } from "./column.ts";

/** The type of a row that holds a name's place without an instance: an import, or a damaged statement. */
export const NO_TYPE = 0;

/** Numbers of up to 15 digits are exact in a double. */
export const LONGEST_NUMBER = 15;

const SEED = (Math.random() * 2 ** 32) | 1;

/**
 * Where each instance is: one row per name, in file order, in flat columns.
 *
 * A row's key is its instance number. Longer numbers and the draft's alphanumeric names get negative
 * keys. Rows are found through a chained hash table, in which 0 ends a chain and n means row n - 1.
 */
export class InstanceIndex {
	readonly keys = new Column(Float64Array);
	readonly starts = new Column(Float64Array);
	readonly lengths = new Column(Uint32Array);
	readonly types = new Column(Uint32Array);
	readonly typeNames: string[] = [""];
	readonly #typeNumbers = new Map<string, number>();
	readonly #names: string[] = [];
	readonly #nameKeys = new Map<string, number>();
	readonly #chains = new Column(Uint32Array);
	#bits = 6;
	#heads = new Uint32Array(1 << 6);

	get nameCount(): number {
		return this.#names.length;
	}

	get bytes(): number {
		return this.keys.length * 28 + this.#heads.byteLength;
	}

	/** `#` and `@` share one number space, so the sigil is no part of the key. */
	knownKey(id: string): number | undefined {
		const name = id.slice(1);
		return name.length <= LONGEST_NUMBER && /^\d+$/.test(name)
			? Number(name)
			: this.#nameKeys.get(name);
	}

	keyOf(id: string): number {
		let key = this.knownKey(id);
		if (key === undefined) {
			key = -this.#names.push(id.slice(1));
			this.#nameKeys.set(id.slice(1), key);
		}
		return key;
	}

	idOf(key: number): string {
		return `#${key < 0 ? this.#names[-key - 1] : key}`;
	}

	typeNumber(name: string): number {
		let number = this.#typeNumbers.get(name);
		if (number === undefined) {
			number = this.typeNames.push(name) - 1;
			this.#typeNumbers.set(name, number);
		}
		return number;
	}

	/** The row, or -1. */
	find(key: number): number {
		let row = (this.#heads[this.#bucket(key)] as number) - 1;
		while (row >= 0 && this.keys.cells[row] !== key)
			row = (this.#chains.cells[row] as number) - 1;
		return row;
	}

	findId(id: string): number {
		const key = this.knownKey(id);
		return key === undefined ? -1 : this.find(key);
	}

	/** The key must be new. */
	add(key: number, start: number, length: number, type: number): void {
		const row = this.keys.length;
		this.keys.push(key);
		this.starts.push(start);
		this.lengths.push(length);
		this.types.push(type);
		this.#chains.push(0);
		if (row < this.#heads.length) {
			this.#link(row);
			return;
		}
		this.#heads = new Uint32Array(1 << ++this.#bits);
		for (let each = 0; each <= row; each++) this.#link(each);
	}

	#link(row: number): void {
		const bucket = this.#bucket(this.keys.cells[row] as number);
		this.#chains.cells[row] = this.#heads[bucket] as number;
		this.#heads[bucket] = row + 1;
	}

	/**
	 * Consecutive numbers fall into consecutive buckets, which keeps the usual file in the cache. The
	 * bits above the table's size shift that run by a seeded amount, so no file can be built to collide.
	 */
	#bucket(key: number): number {
		const above = (key >>> this.#bits) ^ Math.imul(key / 2 ** 32, SEED);
		return (
			(key + (Math.imul(above, SEED) >>> (32 - this.#bits))) &
			(this.#heads.length - 1)
		);
	}
}
