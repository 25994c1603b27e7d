/**
 * The fast path through a DATA section. It checks every token of a simple, conforming instance and
 * indexes it without allocating. It reports nothing: at anything unusual it declines, and the careful
 * reader in `grammar.ts` takes that one statement. So it may accept only what that reader would accept
 * without a remark, which a property test checks.
 *
 * The window ends in a zero byte, which no rule admits, so no loop tests for the end.
 */
import { byteClass } from "./cursor.ts";
import type { ForwardUses } from "./forward-uses.ts";
import { type InstanceIndex, LONGEST_NUMBER } from "./instance-index.ts";
import { MAX_STRING_BYTES } from "./strings.ts";

const DECLINED = -1;

const SPACE = byteClass(/[ \t\r\n]/);
const DIGIT = byteClass(/\d/);
const CAPITAL = byteClass(/[A-Z_]/);
const WORD = byteClass(/[A-Z0-9_]/);
const PLAIN_TEXT = byteClass(/[ -&(-[\]-~\r\n]/);

const QUOTE = 0x27;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const HASH = 0x23;
const TYPE_SLOTS = 1024;

function skip(bytes: Buffer, from: number, admitted: Uint8Array): number {
	let at = from;
	while (admitted[bytes[at] as number] === 1) at++;
	return at;
}

export class Skimmer {
	readonly #index: InstanceIndex;
	readonly #uses: ForwardUses;
	/** One bit per level records whether it is a typed parameter. */
	readonly #deepest: number;
	/** A cache from a keyword's hash to its type number. A hit is compared byte for byte. */
	readonly #recentTypes = new Uint32Array(TYPE_SLOTS);

	constructor(index: InstanceIndex, uses: ForwardUses, nesting: number) {
		this.#index = index;
		this.#uses = uses;
		this.#deepest = Math.min(nesting, 30);
	}

	/** Indexes instances from `from` on, and gives the position of the first thing that it declined. */
	instances(bytes: Buffer, from: number, base: number): number {
		for (let at = from; ; ) {
			const start = skip(bytes, at, SPACE);
			const noted = this.#uses.pairs.length;
			at = this.#instance(bytes, start, base);
			if (at === DECLINED) {
				this.#uses.pairs.length = noted;
				return start;
			}
		}
	}

	#instance(bytes: Buffer, start: number, base: number): number {
		if (bytes[start] !== HASH) return DECLINED;
		let at = start + 1;
		let key = 0;
		while (DIGIT[bytes[at] as number] === 1)
			key = key * 10 + (bytes[at++] as number) - 0x30;
		if (
			key === 0 ||
			at - start - 1 > LONGEST_NUMBER ||
			this.#index.find(key) >= 0
		)
			return DECLINED;
		at = skip(bytes, at, SPACE);
		if (bytes[at] !== 0x3d) return DECLINED;

		const keyword = skip(bytes, at + 1, SPACE);
		if (CAPITAL[bytes[keyword] as number] !== 1) return DECLINED;
		let hash = 0;
		for (at = keyword; WORD[bytes[at] as number] === 1; at++)
			hash = (Math.imul(hash, 31) + (bytes[at] as number)) | 0;
		const keywordEnd = at;

		at = this.#parameters(bytes, skip(bytes, at, SPACE), base);
		if (at === DECLINED || bytes[at] !== 0x3b) return DECLINED;
		this.#index.add(
			key,
			base + start,
			at + 1 - start,
			this.#type(bytes, keyword, keywordEnd, hash),
		);
		return at + 1;
	}

	#type(bytes: Buffer, start: number, end: number, hash: number): number {
		const slot = hash & (TYPE_SLOTS - 1);
		let type = this.#recentTypes[slot] as number;
		const name = this.#index.typeNames[type] as string;
		let same = name.length === end - start;
		for (let at = start; same && at < end; at++)
			same = name.charCodeAt(at - start) === bytes[at];
		if (!same) {
			type = this.#index.typeNumber(bytes.toString("latin1", start, end));
			this.#recentTypes[slot] = type;
		}
		return type;
	}

	/** Gives the position of the first token after the parameter list. */
	#parameters(bytes: Buffer, from: number, base: number): number {
		if (bytes[from] !== OPEN) return DECLINED;
		let at = from;
		let depth = 0;
		let typedLevels = 0;
		for (;;) {
			const byte = bytes[at] as number;
			if (byte === HASH) {
				const start = at++;
				let key = 0;
				while (DIGIT[bytes[at] as number] === 1)
					key = key * 10 + (bytes[at++] as number) - 0x30;
				if (key === 0 || at - start - 1 > LONGEST_NUMBER) return DECLINED;
				this.#uses.note(key, base + start);
			} else if (byte === OPEN) {
				if (++depth > this.#deepest) return DECLINED;
				at = skip(bytes, at + 1, SPACE);
				if (bytes[at] !== CLOSE) continue;
				if (typedLevels & (1 << depth)) return DECLINED;
			} else if (CAPITAL[byte] === 1) {
				at = skip(bytes, skip(bytes, at, WORD), SPACE);
				if (bytes[at] !== OPEN) return DECLINED;
				typedLevels |= 1 << (depth + 1);
				continue;
			} else {
				at = literalEnd(bytes, at);
				if (at === DECLINED) return DECLINED;
			}

			at = skip(bytes, at, SPACE);
			while (bytes[at] === CLOSE) {
				typedLevels &= ~(1 << depth);
				at = skip(bytes, at + 1, SPACE);
				if (--depth === 0) return at;
			}
			if (bytes[at] !== COMMA || typedLevels & (1 << depth)) return DECLINED;
			at = skip(bytes, at + 1, SPACE);
		}
	}
}

function literalEnd(bytes: Buffer, start: number): number {
	const byte = bytes[start] as number;
	if (byte === 0x24 || byte === 0x2a) return start + 1;
	if (byte === QUOTE) {
		let at = skip(bytes, start + 1, PLAIN_TEXT);
		while (bytes[at] === QUOTE && bytes[at + 1] === QUOTE)
			at = skip(bytes, at + 2, PLAIN_TEXT);
		return bytes[at] === QUOTE && at - start < MAX_STRING_BYTES
			? at + 1
			: DECLINED;
	}
	if (byte === POINT) {
		const at = skip(bytes, start + 1, WORD);
		return CAPITAL[bytes[start + 1] as number] === 1 && bytes[at] === POINT
			? at + 1
			: DECLINED;
	}
	let at = signedDigitsEnd(bytes, start);
	if (at === DECLINED || bytes[at] !== POINT) return at;
	at = skip(bytes, at + 1, DIGIT);
	return bytes[at] === 0x45 ? signedDigitsEnd(bytes, at + 1) : at;
}

function signedDigitsEnd(bytes: Buffer, start: number): number {
	const digits =
		bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
	const end = skip(bytes, digits, DIGIT);
	return end > digits ? end : DECLINED;
}
