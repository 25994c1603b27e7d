import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../model/content/file.ts';
import { Failure } from '../../model/failure.ts';
import { raiseLimit } from '../../model/limits.ts';
import { Problem } from '../http/problem.ts';

const KEPT_MS = 24 * 3_600_000;

/** Files that have been uploaded and not yet committed, named by their user's id and their own. */
export class Uploads {
  readonly #folder: string;
  readonly #mostBytes: number;

  constructor(folder: string, mostBytes: number) {
    this.#folder = folder;
    this.#mostBytes = mostBytes;
  }

  async add(userId: string, chunks: AsyncIterable<Buffer>): Promise<string> {
    const mostBytes = this.#mostBytes;
    let room = mostBytes - (await this.#tidy(userId));
    async function* bounded(): AsyncIterable<Buffer> {
      for await (const chunk of chunks) {
        room -= chunk.length;
        if (room < 0)
          throw new Problem(
            'too-large',
            `Your uploads that wait to be committed would pass ${mostBytes} bytes. Use git. ${raiseLimit('uploadBytes')}`,
          );
        yield chunk;
      }
    }
    const id = randomUUID();
    await writeWhole(join(this.#folder, `${userId}.${id}`), bounded());
    return id;
  }

  pathOf(userId: string, id: string): string {
    const path = join(this.#folder, `${userId}.${id}`);
    if (/^[0-9a-f-]{36}$/.test(id) && existsSync(path)) return path;
    throw new Failure(
      'no-file',
      'That upload is not yours, has been committed, or is over a day old. Upload the file again.',
    );
  }

  /** A folder for the work on one commit. It is removed when the work ends. */
  async withScratch<Result>(work: (scratch: string) => Promise<Result>): Promise<Result> {
    const path = join(this.#folder, `scratch.${randomUUID()}`);
    await mkdir(path, { recursive: true });
    try {
      return await work(path);
    } finally {
      await rm(path, { recursive: true });
    }
  }

  /** Removes what is old, and gives the bytes that this user has waiting. */
  async #tidy(userId: string): Promise<number> {
    let own = 0;
    for (const name of existsSync(this.#folder) ? await readdir(this.#folder) : []) {
      const facts = await stat(join(this.#folder, name)).catch(() => undefined);
      if (facts && facts.mtimeMs < Date.now() - KEPT_MS)
        await rm(join(this.#folder, name), { recursive: true, force: true });
      else if (name.startsWith(userId)) own += facts?.size ?? 0;
    }
    return own;
  }
}
