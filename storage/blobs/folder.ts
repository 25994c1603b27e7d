import { createHash } from 'node:crypto';
import { access, mkdir, open, opendir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type Filler, fileContent, writeWhole } from '../../model/content/file.ts';
import { systemCode } from '../../model/failure.ts';
import { pace } from '../../model/pace.ts';
import type { Blob, Blobs } from './blobs.ts';

const HOUR_MS = 3_600_000;

export class FolderBlobs implements Blobs {
  readonly root: string;
  readonly #constant: boolean;

  /** `constant` is true if a key always has the same bytes. */
  constructor(root: string, { constant = false } = {}) {
    this.root = root;
    this.#constant = constant;
  }

  async get(key: string): Promise<(Blob & { path: string }) | undefined> {
    const path = this.pathOf(key);
    try {
      const content = await fileContent(path, undefined, { constant: this.#constant });
      return { ...content, size: content.size as number, path };
    } catch (error) {
      if (systemCode(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  async put(key: string, chunks: AsyncIterable<Buffer> | Filler): Promise<void> {
    const path = this.pathOf(key);
    await writeWhole(path, chunks);
    // A name outlives a power cut only once its folder is on the disk too.
    for (const folder of [dirname(path), this.root]) {
      const handle = await open(folder);
      await handle.sync().finally(() => handle.close());
    }
  }

  remove(key: string): Promise<void> {
    return rm(this.pathOf(key), { force: true });
  }

  async check(): Promise<void> {
    await mkdir(this.root, { recursive: true });
    await access(this.root);
  }

  /** Removes what crashes left half written, and the blobs that were used longest ago beyond `mostBytes`. */
  async prune(mostBytes = Number.POSITIVE_INFINITY): Promise<void> {
    await this.check();
    const files: { path: string; size: number; usedAt: number }[] = [];
    let bytes = 0;
    for await (const path of pathsBelow(this.root)) {
      const facts = await stat(path).catch(() => undefined);
      if (!facts?.isFile()) continue;
      files.push({ path, size: facts.size, usedAt: Math.max(facts.atimeMs, facts.mtimeMs) });
      bytes += facts.size;
    }
    if (bytes > mostBytes) files.sort((a, b) => b.usedAt - a.usedAt);
    let kept = 0;
    for (const { path, size, usedAt } of files) {
      await pace();
      const isSpare = path.endsWith('.partial') || kept + size > mostBytes;
      // New blobs are spared, since a request may be about to read them.
      if (isSpare && usedAt < Date.now() - HOUR_MS) await rm(path, { force: true });
      else kept += size;
    }
  }

  pathOf(key: string): string {
    const name = createHash('sha256').update(key).digest('hex');
    return join(this.root, name.slice(0, 2), name.slice(2));
  }
}

/** A huge model has a summary for each fragment, and to list those at once would hold up the event loop. */
async function* pathsBelow(folder: string): AsyncIterable<string> {
  for await (const entry of await opendir(folder)) {
    if (entry.isDirectory()) yield* pathsBelow(join(folder, entry.name));
    else yield join(folder, entry.name);
  }
}
