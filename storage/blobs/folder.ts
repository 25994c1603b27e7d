import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Content } from '../../model/content/content.ts';
import { fileContent, writeWhole } from '../../model/content/file.ts';
import { systemCode } from '../../model/failure.ts';

/** Bytes by key, readable by range. A blob appears whole or not at all. */
export class FolderBlobs {
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  async get(key: string): Promise<Content | undefined> {
    return fileContent(this.#pathOf(key)).catch((error: unknown) => {
      if (systemCode(error) === 'ENOENT') return undefined;
      throw error;
    });
  }

  async put(key: string, chunks: AsyncIterable<Buffer>): Promise<Content> {
    await writeWhole(this.#pathOf(key), chunks);
    return fileContent(this.#pathOf(key));
  }

  remove(key: string): Promise<void> {
    return rm(this.#pathOf(key), { force: true });
  }

  #pathOf(key: string): string {
    const name = createHash('sha256').update(key).digest('hex');
    return join(this.root, name.slice(0, 2), name.slice(2));
  }
}
