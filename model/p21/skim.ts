/**
 * The fast path through a DATA section. It checks every token of a conforming instance and indexes it
 * without allocating. It reports nothing: at anything unusual it declines, and the careful reader in
 * `grammar.ts` takes that one statement. So it may accept only what that reader would accept without a
 * remark, which a property test checks.
 *
 * The loop over bytes is WebAssembly (`skim.as.ts`), which unlike JavaScript is fast from the first byte.
 */
import { readFileSync } from 'node:fs';
import type { Cursor } from './cursor.ts';
import type { ForwardUses } from './forward-uses.ts';
import { ROW_BYTES } from './index-rows.ts';
import type { InstanceIndex } from './instance-index.ts';

interface Kernel {
  memory: WebAssembly.Memory;
  ROWS: WebAssembly.Global;
  TEXT: WebAssembly.Global;
  begin(nesting: number): void;
  skim(from: number, uses: number, offsetOfZero: number): number;
  rowsFound(): number;
  endOfUses(): number;
}

/** A statement longer than this is left to the careful reader. */
const LARGEST_SLICE = 128 * 2 ** 20;
/** WebAssembly's memory never shrinks, so a kernel that has grown past this is not kept. */
const LARGEST_KEPT = 32 * 2 ** 20;
const PAGE_BYTES = 65_536;

const code = new WebAssembly.Module(readFileSync(new URL('./skim.wasm', import.meta.url)));

/** One kernel serves all reads in turn, since each would reserve gigabytes of address space. */
let shared: { kernel: Kernel; index: InstanceIndex | undefined } | undefined;

function kernelFor(index: InstanceIndex, nesting: number): Kernel {
  if (!shared) {
    const typeNumber = (start: number, end: number): number | undefined =>
      shared?.index?.typeNumber(Buffer.from(kernel.memory.buffer).toString('latin1', start, end));
    const kernel = new WebAssembly.Instance(code, { 'skim.as': { typeNumber } }).exports as unknown as Kernel;
    shared = { kernel, index: undefined };
  }
  if (shared.index !== index) shared.kernel.begin(nesting);
  shared.index = index;
  return shared.kernel;
}

/** A part of the cursor's window, copied into the kernel's memory. */
interface Slice {
  kernel: Kernel;
  /** Adding this to a position in the window gives its address in the WebAssembly memory. */
  shift: number;
  end: number;
  rows: number;
  uses: number;
  memory: ArrayBuffer;
}

export class Skimmer {
  readonly #cursor: Cursor;
  readonly #index: InstanceIndex;
  readonly #uses: ForwardUses;
  #slice: Slice | undefined;

  constructor(cursor: Cursor, index: InstanceIndex, uses: ForwardUses) {
    this.#cursor = cursor;
    this.#index = index;
    this.#uses = uses;
  }

  /** Indexes instances, and leaves the cursor at the first thing that it declined. */
  instances(): void {
    const cursor = this.#cursor;
    if (!this.#slice || cursor.position > this.#slice.end) this.#slice = this.#load();
    const { kernel, shift, rows, uses, memory } = this.#slice;
    for (;;) {
      cursor.position = kernel.skim(cursor.position + shift, uses, cursor.base - shift) - shift;
      if (kernel.rowsFound() === 0) return;
      this.#index.defineAll(new Uint8Array(memory, rows, kernel.rowsFound() * ROW_BYTES));
      this.#uses.noteAll(new Float64Array(memory, uses, (kernel.endOfUses() - uses) / 8));
    }
  }

  /** To be called before the window slides, or another read takes its turn. */
  pause(finished: boolean): void {
    if (!this.#slice) return;
    if (this.#slice.memory.byteLength > LARGEST_KEPT) shared = undefined;
    // The kernel must not keep a finished file's index alive.
    else if (finished && shared) shared.index = undefined;
    this.#slice = undefined;
  }

  #load(): Slice {
    const { bytes, position, limits } = this.#cursor;
    const kernel = kernelFor(this.#index, limits.nesting);
    const end = Math.min(this.#cursor.end, position + LARGEST_SLICE);
    const shift = kernel.TEXT.value - position;
    // The kernel reads 16 bytes at a time. A use takes 16 bytes there, and at least 3 in the text.
    const uses = (end + shift + 48) & ~15;
    const missing = uses + 6 * (end - position) + 16 - kernel.memory.buffer.byteLength;
    if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE_BYTES));
    const memory = kernel.memory.buffer;
    const text = new Uint8Array(memory, position + shift, end - position + 1);
    text.fill(0, -1).set(bytes.subarray(position, end));
    return { kernel, shift, end, rows: kernel.ROWS.value, uses, memory };
  }
}
