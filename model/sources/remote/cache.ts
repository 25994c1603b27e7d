import { createHash } from 'node:crypto';
import { readdir, rm, stat } from 'node:fs/promises';
import type { IncomingHttpHeaders } from 'node:http';
import { join } from 'node:path';
import { type Content, digestOf, rangedContent } from '../../content/content.ts';
import { fileContent, writeWhole } from '../../content/file.ts';

export interface Copy {
  /** The headers that ask the host whether the copy is still right. */
  conditions: Record<string, string>;
  content: Content;
}

/** Dates, and the ETags that static servers make of them, miss a change within the same second or so. */
const SETTLED_MS = 60_000;
const LONGEST_HEAD = 4096;
/** A copy without this mark may hold a body that was never decoded, and is fetched again. */
const FORMAT = 2;

/**
 * Downloads in a folder, each a line of JSON and then the bytes. A copy is used only after its host has
 * said that it is current, and never because the host is down.
 */
export class RemoteCache {
  readonly #folder: string;
  readonly #mostBytes: number;
  #addedBytes = Number.POSITIVE_INFINITY;

  constructor(folder: string, mostBytes: number) {
    this.#folder = folder;
    this.#mostBytes = mostBytes;
  }

  /** `name` is an address together with the credentials sent to it. */
  async get(name: string): Promise<Copy | undefined> {
    try {
      const stored = await fileContent(this.#pathOf(name));
      const start = (await stored.read(0, LONGEST_HEAD)).indexOf('\n') + 1;
      const { format, conditions, digest, size, storedSize } = JSON.parse(
        String(await stored.read(0, start)),
      );
      if (format !== FORMAT || stored.size !== start + size) return undefined;
      return {
        conditions,
        content: {
          ...rangedContent(size, (from, to) => stored.read(start + from, start + to), `sha256-${digest}`),
          storedSize,
        },
      };
    } catch {
      // What is absent or damaged is fetched again.
      return undefined;
    }
  }

  async put(name: string, headers: IncomingHttpHeaders, content: Content): Promise<void> {
    const conditions = conditionsOf(headers);
    const size = content.size as number;
    if (!conditions || size > this.#mostBytes / 2) return;
    const digest = (await digestOf(content, 'sha256')).toString('hex');
    const head = `${JSON.stringify({ format: FORMAT, conditions, digest, size, storedSize: content.storedSize })}\n`;
    async function* chunks(): AsyncIterable<Buffer> {
      yield Buffer.from(head);
      yield* content.chunks();
    }
    await writeWhole(this.#pathOf(name), chunks());
    this.#addedBytes += size;
    if (this.#addedBytes > this.#mostBytes / 10) await this.#prune();
  }

  /** Removes the oldest copies, and keeps the newest. */
  async #prune(): Promise<void> {
    this.#addedBytes = 0;
    const files: { path: string; size: number; mtimeMs: number }[] = [];
    for (const name of await readdir(this.#folder)) {
      const path = join(this.#folder, name);
      const facts = /^[0-9a-f]{64}$/.test(name) ? await stat(path).catch(() => undefined) : undefined;
      if (facts) files.push({ path, size: facts.size, mtimeMs: facts.mtimeMs });
    }
    let kept = 0;
    for (const { path, size } of files.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      kept += size;
      if (kept > this.#mostBytes) await rm(path, { force: true });
    }
  }

  #pathOf(name: string): string {
    return join(this.#folder, createHash('sha256').update(name).digest('hex'));
  }
}

function conditionsOf({
  etag,
  'last-modified': modified,
  date,
  'cache-control': control = '',
}: IncomingHttpHeaders): Record<string, string> | undefined {
  if (/no-store/i.test(control)) return undefined;
  if (modified === undefined) return etag?.startsWith('"') ? { 'if-none-match': etag } : undefined;
  if (!(Date.parse(date ?? '') - Date.parse(modified) >= SETTLED_MS)) return undefined;
  return etag ? { 'if-none-match': etag } : { 'if-modified-since': modified };
}
