import { createHmac } from 'node:crypto';
import { extname } from 'node:path';
import { Piscina } from 'piscina';
import type { Content } from '../../../model/content/content.ts';
import { Failure } from '../../../model/failure.ts';
import { raiseLimit } from '../../../model/limits.ts';
import { semaphore } from '../../../model/semaphore.ts';
import type { DiskCache } from '../../../storage/blobs/cache.ts';
import type { ServerLimits } from '../../limits.ts';
import type { MeshTask } from './mesh-worker.ts';

/** Raise it when meshes are made differently. */
const MESH_VERSION = 1;
const HOUR_MS = 3_600_000;

export function excerptKey(key: string): string {
  return `excerpt/${key}`;
}

/** Makes each mesh once, in a worker thread, and keeps it under the hash of what it was made from. */
export class Meshes {
  readonly blobs: DiskCache;
  readonly #limits: ServerLimits;
  readonly #secret: string;
  readonly #underway = new Map<string, Promise<void>>();
  readonly #limited: ReturnType<typeof semaphore>;
  #pool: Piscina<MeshTask, string | undefined> | undefined;

  /** `secret` is the same on every server of an installation. */
  constructor(blobs: DiskCache, limits: ServerLimits, secret: string) {
    this.#secret = secret;
    this.blobs = blobs;
    this.#limits = limits;
    this.#limited = semaphore(limits.meshWorkers);
  }

  /**
   * A hash says nothing about who may see a mesh. So a scene, whose making has checked the caller's rights,
   * hands out a pass for each, which holds for that caller for an hour or two.
   */
  pass(key: string, callerId: string | undefined, hoursAgo = 0): string {
    const hour = Math.floor(Date.now() / HOUR_MS) - hoursAgo;
    return `${key}.${createHmac('sha256', this.#secret).update(`${key} ${callerId} ${hour}`).digest('base64url')}`;
  }

  async get(pass: string, callerId: string | undefined): Promise<Content> {
    const [key = ''] = pass.split('.');
    const excerpt =
      [0, 1].some((hoursAgo) => pass === this.pass(key, callerId, hoursAgo)) &&
      (await this.blobs.get(excerptKey(key)));
    if (!excerpt)
      throw new Failure('no-file', 'There is no such mesh, or its pass has run out. Load the scene again.');
    const to = `mesh/${MESH_VERSION}/${key}`;
    const kept = await this.blobs.get(to);
    if (kept) return kept;
    const { meshBytes, meshQueue } = this.#limits;
    if ((excerpt.size as number) > meshBytes)
      throw new Failure(
        'limit',
        `This part has more than ${meshBytes} bytes of geometry. ${raiseLimit('meshBytes')}`,
      );
    if (!this.#underway.has(key)) {
      if (this.#underway.size >= meshQueue)
        throw new Failure(
          'busy',
          `${meshQueue} meshes are waiting already. Try again soon. ${raiseLimit('meshQueue')}`,
        );
      this.#underway.set(
        key,
        this.#limited(() => this.#make(excerptKey(key), to)).finally(() => this.#underway.delete(key)),
      );
    }
    await this.#underway.get(key);
    return (await this.blobs.get(to)) as Content;
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
  }

  async #make(from: string, to: string): Promise<void> {
    const { meshWorkers, meshMs } = this.#limits;
    const filename = new URL(`./mesh-worker${extname(import.meta.url)}`, import.meta.url).href;
    this.#pool ??= new Piscina({
      filename,
      minThreads: 0,
      maxThreads: meshWorkers,
      idleTimeout: 30_000,
      execArgv: [],
    });
    const signal = AbortSignal.timeout(meshMs);
    const reason = await this.#pool
      .run({ root: this.blobs.root, from, to }, { signal })
      .catch((error: unknown) => {
        throw signal.aborted
          ? new Failure('limit', `Meshing took more than ${meshMs} ms. ${raiseLimit('meshMs')}`)
          : error;
      });
    if (reason) throw new Failure('unmeshable', reason);
  }
}
