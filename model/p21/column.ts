/** A growing array of numbers. Doubling costs little: pages that are never written are never resident. */
export class Column<Cells extends Float64Array | Uint32Array> {
	cells: Cells;
	length = 0;
	readonly #Cells: new (
		length: number,
	) => Cells;

	constructor(Cells: new (length: number) => Cells) {
		this.#Cells = Cells;
		this.cells = new Cells(64);
	}

	at(row: number): number {
		return this.cells[row] as number;
	}

	push(value: number): void {
		if (this.length === this.cells.length) {
			const wider = new this.#Cells(this.length * 2);
			wider.set(this.cells);
			this.cells = wider;
		}
		this.cells[this.length++] = value;
	}
}
