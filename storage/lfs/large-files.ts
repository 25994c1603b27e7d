import { createHash } from 'node:crypto';
import { digestOf } from '../../model/content/content.ts';
import { Failure, noneOnFailure, Outage } from '../../model/failure.ts';
import type { Blob, Blobs } from '../blobs/blobs.ts';
import type { Catalog, Tables } from '../catalog/tables.ts';
import type { Pointer } from './pointer.ts';

interface Reader {
  /**
   * Set this for a collaborator. To anyone else, a withheld object is one that the repository does not have.
   */
  withheldToo?: boolean;
}

/**
 * Git LFS objects. Each is stored once, under its hash, but a repository has only those that were
 * uploaded to it: to know a hash gives no right to the bytes.
 */
export class LargeFiles {
  readonly #catalog: Catalog;
  readonly #blobs: Blobs;

  constructor(catalog: Catalog, blobs: Blobs) {
    this.#catalog = catalog;
    this.#blobs = blobs;
  }

  /** Gives the catalog's record of an object, without asking the store. */
  recordOf(
    repositoryId: string,
    oid: string,
    { withheldToo }: Reader = {},
  ): Promise<Tables['large_files'] | undefined> {
    return this.#catalog
      .selectFrom('large_files')
      .selectAll()
      .where('repository_id', '=', repositoryId)
      .where('oid', '=', oid)
      .where('withheld', '<=', Number(withheldToo === true))
      .executeTakeFirst();
  }

  /** Lists a repository's objects, including the withheld ones. */
  list(repositoryId: string): Promise<Pointer[]> {
    return this.#catalog
      .selectFrom('large_files')
      .select(['oid', 'size'])
      .where('repository_id', '=', repositoryId)
      .orderBy('oid')
      .execute();
  }

  async get(repositoryId: string, oid: string, reader: Reader = {}): Promise<Blob | undefined> {
    const record = await this.recordOf(repositoryId, oid, reader);
    if (!record) return undefined;
    const blob = await this.#blobs.get(keyOf(oid));
    if (blob?.size === record.size && record.damaged === 0) return { ...blob, key: `lfs-${oid}` };
    throw new Outage(
      'no-blob-store',
      `The server's store has lost or damaged the large file ${oid}. Send it again with git lfs push --all, or tell the operator.`,
    );
  }

  /** Whether an upload would add nothing. */
  async has(repositoryId: string, { oid, size }: Pointer): Promise<boolean> {
    const record = await this.recordOf(repositoryId, oid);
    return (
      record?.damaged === 0 && record.size === size && (await this.#blobs.get(keyOf(oid)))?.size === size
    );
  }

  /** Keeps nothing unless the bytes are the ones that the pointer names. */
  async put(repositoryId: string, pointer: Pointer, chunks: AsyncIterable<Buffer>): Promise<void> {
    await this.#blobs.put(keyOf(pointer.oid), verified(pointer, chunks));
    await this.#excludingDeletion(async (catalog) => {
      await new LargeFiles(catalog, this.#blobs).grant(repositoryId, pointer);
      await setWithheld(catalog, repositoryId, pointer.oid, false);
    });
    if (!(await this.#blobs.get(keyOf(pointer.oid))))
      throw new Failure(
        'busy',
        `${pointer.oid} was purged from the store just as it arrived. Send it again.`,
      );
    await this.#mark(pointer.oid, true);
  }

  withhold(repositoryId: string, oid: string): Promise<void> {
    return setWithheld(this.#catalog, repositoryId, oid, true);
  }

  /** Takes an object from a repository, and deletes its bytes unless another repository has it. */
  revoke(repositoryId: string, oid: string): Promise<void> {
    return this.#excludingDeletion(async (catalog) => {
      await catalog
        .deleteFrom('large_files')
        .where('repository_id', '=', repositoryId)
        .where('oid', '=', oid)
        .execute();
      const other = await catalog
        .selectFrom('large_files')
        .select('oid')
        .where('oid', '=', oid)
        .executeTakeFirst();
      if (!other) await this.#blobs.remove(keyOf(oid));
    });
  }

  /**
   * Gives a repository an object that is in the store already. Its owner must be allowed to read that object.
   */
  async grant(repository_id: string, { oid, size }: Pointer): Promise<void> {
    await this.#catalog
      .insertInto('large_files')
      .values({ repository_id, oid, size, damaged: 0, withheld: 0 })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  /** Hashes an object. One that is lost or damaged is marked, so that the next upload replaces it. */
  async isIntact(oid: string): Promise<boolean> {
    const blob = await this.#blobs.get(keyOf(oid));
    const intact = blob !== undefined && (await digestOf(blob, 'sha256')).toString('hex') === oid;
    await this.#mark(oid, intact);
    return intact;
  }

  /**
   * Copies an object to another store. If it is lost or damaged here, it is marked as by `isIntact`, and the
   * result is false.
   */
  async copyTo(target: Blobs, pointer: Pointer): Promise<boolean> {
    const blob = await this.#blobs.get(keyOf(pointer.oid));
    const isCopied =
      blob &&
      (await target
        .put(keyOf(pointer.oid), verified(pointer, blob.chunks()))
        .then(() => true, noneOnFailure));
    if (!isCopied) await this.#mark(pointer.oid, false);
    return isCopied === true;
  }

  /**
   * Runs a transaction that no other of its kind overlaps, on any server, by writing one row first. So an
   * upload is either seen by a deletion, or sees that the bytes have gone.
   */
  #excludingDeletion(work: (catalog: Catalog) => Promise<void>): Promise<void> {
    return this.#catalog.transaction().execute(async (transaction) => {
      await transaction
        .updateTable('settings')
        .set(({ ref }) => ({ value: ref('value') }))
        .where('name', '=', 'installation')
        .execute();
      await work(transaction);
    });
  }

  async #mark(oid: string, isIntact: boolean): Promise<void> {
    await this.#catalog
      .updateTable('large_files')
      .set({ damaged: Number(!isIntact) })
      .where('oid', '=', oid)
      .where('damaged', '=', Number(isIntact))
      .execute();
  }
}

async function setWithheld(
  catalog: Catalog,
  repositoryId: string,
  oid: string,
  withheld: boolean,
): Promise<void> {
  await catalog
    .updateTable('large_files')
    .set({ withheld: Number(withheld) })
    .where('repository_id', '=', repositoryId)
    .where('oid', '=', oid)
    .execute();
}

function keyOf(oid: string): string {
  return `lfs/${oid}`;
}

async function* verified({ oid, size }: Pointer, chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const hash = createHash('sha256');
  let received = 0;
  for await (const chunk of chunks) {
    received += chunk.length;
    if (received > size) break;
    hash.update(chunk);
    yield chunk;
  }
  if (received !== size || hash.digest('hex') !== oid)
    throw new Failure(
      'wrong-content',
      `What was sent is not the ${size} bytes whose SHA-256 is ${oid}, so it was not kept. Run git lfs fsck, and push again.`,
    );
}
