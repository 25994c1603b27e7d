import type { Piscina } from 'piscina';
import type { Content } from '../../../model/content/content.ts';
import { Failure, Outage } from '../../../model/failure.ts';
import { FairQueue, type Requester } from '../../../model/fair-queue.ts';
import { raiseLimit } from '../../../model/limits.ts';
import type { DiskCache } from '../../../storage/blobs/cache.ts';
import type { ServerLimits } from '../../limits.ts';
import { SharedTasks } from '../shared-tasks.ts';
import { threadPool } from '../thread-pool.ts';
import { excerptKey, MESH_FORMS, type MeshForm, meshKey } from './keys.ts';
import type { MeshOutcome, MeshTask } from './mesh-worker.ts';
import { keyOfPass, stampFor } from './passes.ts';

/** OpenCASCADE takes seconds to reach its speed, so an idle thread is kept this long. */
const IDLE_MS = 600_000;
/** How many meshes of one list are queued at a time. It is enough to keep several machines at work. */
const PREPARED_AT_ONCE = 64;

function noSuchMesh(): Failure {
  return new Failure('no-file', 'There is no such mesh, or its pass has run out. Load the scene again.');
}

/** Makes each mesh once, in a worker thread, and keeps it under the hash of what it was made from. */
export class Meshes {
  readonly blobs: DiskCache;
  readonly #limits: ServerLimits;
  readonly #secret: string;
  readonly tasks: SharedTasks<string, string | undefined>;
  readonly #closing = new AbortController();
  #pool: Piscina<MeshTask, MeshOutcome> | undefined;

  /** `secret` is the same on every server of an installation. */
  constructor(blobs: DiskCache, limits: ServerLimits, secret: string) {
    this.#secret = secret;
    this.blobs = blobs;
    this.#limits = limits;
    const { meshWorkers: atOnce, meshQueue: each, meshQueueTotal: total } = limits;
    const queue = new FairQueue({ atOnce, room: { each, total, limit: 'meshQueue' } });
    this.tasks = new SharedTasks(queue, (key) => this.#make(key), this.#closing.signal);
  }

  /** Gives what makes a caller's passes. */
  stamp(callerId: string | undefined): string {
    return stampFor(this.#secret, callerId);
  }

  async get(
    pass: string,
    form: MeshForm,
    requester: Requester & { caller: { id: string } | undefined },
  ): Promise<Content> {
    const key = keyOfPass(pass, this.#secret, requester.caller?.id);
    if (key === undefined) throw noSuchMesh();
    return this.meshOf(key, requester, form);
  }

  /** Gives the mesh of a cached excerpt, and makes it first if need be. It checks no rights. */
  async meshOf(key: string, requester: Requester, form: MeshForm = 'plain'): Promise<Content> {
    const excerpt = await this.blobs.get(excerptKey(key));
    if (!excerpt) throw noSuchMesh();
    const kept = await this.blobs.get(meshKey(key, form));
    if (kept) return kept;
    const { meshBytes } = this.#limits;
    if (excerpt.size > meshBytes)
      throw new Failure(
        'limit',
        `This part has more than ${meshBytes} bytes of geometry. ${raiseLimit('meshBytes')}`,
      );
    const reason = await this.tasks.run(key, key, requester);
    if (reason) throw new Failure('unmeshable', reason);
    return (await this.blobs.get(meshKey(key, form))) as Content;
  }

  /**
   * Makes the meshes of cached excerpts, in their order, whenever no request is waiting for another. It never
   * fails: what goes wrong is left for the request that asks for that mesh.
   */
  async prepare(keys: string[], client: string): Promise<void> {
    const left = keys.values();
    const work = async (): Promise<void> => {
      for (const key of left) {
        if (this.#closing.signal.aborted) return;
        await this.meshOf(key, { client, background: true }).catch(() => {});
      }
    };
    await Promise.all(Array.from({ length: PREPARED_AT_ONCE }, work));
  }

  async close(): Promise<void> {
    this.#closing.abort(new Outage('busy', 'The server is stopping. Try again shortly.'));
    await this.#pool?.destroy();
  }

  /** Gives the reason if the excerpt cannot be meshed. */
  async #make(key: string): Promise<string | undefined> {
    const { meshWorkers, meshMs } = this.#limits;
    const kept = await Promise.all(MESH_FORMS.map((form) => this.blobs.get(meshKey(key, form))));
    if (kept.every(Boolean)) return undefined;
    // A job may have waited while its excerpt was pruned or purged.
    if (!(await this.blobs.get(excerptKey(key)))) throw noSuchMesh();
    this.#pool ??= threadPool(import.meta.url, 'mesh-worker', { maxThreads: meshWorkers, idleMs: IDLE_MS });
    const signal = AbortSignal.timeout(meshMs);
    const outcome = await this.#pool
      .run({ root: this.blobs.root, key }, { signal })
      .catch((error: unknown) => {
        throw signal.aborted
          ? new Failure('limit', `Meshing took more than ${meshMs} ms. ${raiseLimit('meshMs')}`)
          : error;
      });
    if (outcome === 'torn') throw noSuchMesh();
    if (outcome === 'made') return undefined;
    if ('noMesher' in outcome) throw new Outage('no-mesher', outcome.noMesher);
    return outcome.unmeshable;
  }
}
