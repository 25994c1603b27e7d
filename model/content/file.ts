import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { mkdir, open, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Failure } from "../failure.ts";
import {
	type Content,
	FIRST_CHUNK_BYTES,
	memoryContent,
	rangedContent,
} from "./content.ts";

/** One system call reads less than 2 GiB. */
const LARGEST_READ = 2 ** 30;

/**
 * A file on disk. No descriptor is held between reads, so a population may have more files than the
 * process may open; each read checks instead that the file is still the one first seen.
 */
export async function fileContent(
	path: string,
	key?: string,
): Promise<Content> {
	const first = await stat(path);
	const read = (start: number, end: number): Promise<Buffer> =>
		readUnchanged(path, first, start, end);
	return first.size <= FIRST_CHUNK_BYTES
		? memoryContent(await read(0, first.size), key)
		: rangedContent(first.size, read, key);
}

async function readUnchanged(
	path: string,
	first: Stats,
	start: number,
	end: number,
): Promise<Buffer> {
	const file = await open(path);
	try {
		const bytes = Buffer.allocUnsafe(end - start);
		let filled = 0;
		while (filled < bytes.length) {
			const length = Math.min(bytes.length - filled, LARGEST_READ);
			const { bytesRead } = await file.read(
				bytes,
				filled,
				length,
				start + filled,
			);
			if (bytesRead === 0) break;
			filled += bytesRead;
		}
		const now = await file.stat();
		if (
			filled < bytes.length ||
			now.size !== first.size ||
			now.mtimeMs !== first.mtimeMs
		) {
			throw new Failure(
				"changed",
				`${path} changed while it was being read. Try again once it is saved.`,
			);
		}
		return bytes;
	} finally {
		await file.close();
	}
}

/** Writes a file so that it appears whole or not at all. */
export async function writeWhole(
	path: string,
	data: string | Uint8Array | AsyncIterable<Uint8Array>,
): Promise<void> {
	await mkdir(dirname(path), { recursive: true });
	const partial = join(
		dirname(path),
		`.${basename(path).slice(0, 40)}.${randomUUID()}.partial`,
	);
	try {
		await writeFile(partial, data, { flush: true });
		await rename(partial, path);
	} finally {
		await rm(partial, { force: true });
	}
}
