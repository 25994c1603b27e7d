import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { appendFile, glob, mkdir, rename, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { LargeFiles } from '../lfs/large-files.ts';
import { type Change, commitFiles, type Quarantine } from './commit.ts';
import { isUnborn } from './damage.ts';
import { gitIn } from './environment.ts';
import { branchHeads } from './history.ts';
import { GitObjects, WITHHELD_FOLDER } from './objects.ts';
import { NO_PRUNING } from './repack.ts';
import { type LockKind, lockRepository, type Unlock } from './repository-lock.ts';
import { clearStaleLocks } from './stale-locks.ts';

/** An open repository remembers a little, and has a git process only while it is among those asked last. */
const OPEN_REPOSITORIES = 5000;
const DAY_MS = 24 * 3_600_000;
const LOCK_WAIT_MS = 120_000;

/** Bare repositories in folders named by id, so that no user's text is ever part of a path. */
export class GitStore {
  readonly root: string;
  readonly #open = new LRUCache<string, GitObjects>({
    max: OPEN_REPOSITORIES,
    dispose: (objects) => objects.close(),
  });
  readonly #writing = new Map<string, Promise<unknown>>();
  readonly #largeFiles: LargeFiles;
  readonly #mostPaths: number | undefined;

  constructor(root: string, largeFiles: LargeFiles, mostPaths?: number) {
    this.#mostPaths = mostPaths;
    this.root = root;
    this.#largeFiles = largeFiles;
  }

  folderOf(id: string): string {
    return join(this.root, `${id}.git`);
  }

  /**
   * Makes a repository under another name and then renames it, so that neither a crash nor a second server
   * leaves half of one.
   */
  async create(id: string): Promise<void> {
    if (existsSync(this.folderOf(id))) return;
    const partial = join(this.root, `${randomUUID()}.partial`);
    try {
      await mkdir(partial, { recursive: true });
      // Git's defaults for both formats are due to change, and older releases of it lack the flag for refs.
      await gitIn(partial, { GIT_DEFAULT_REF_FORMAT: 'files' }).raw([
        'init',
        '--bare',
        '--initial-branch=main',
        '--object-format=sha1',
      ]);
      await appendFile(join(partial, 'config'), NO_PRUNING);
      await rename(partial, this.folderOf(id));
    } catch (error) {
      await rm(partial, { recursive: true, force: true });
      if (!existsSync(this.folderOf(id))) throw error;
    }
  }

  /** Removes what interrupted pushes and commits left behind, once it is a day old. */
  async sweep(): Promise<void> {
    const leftovers = ['*.partial', '*.git/index-*', '*.git/objects/tmp_objdir-*'];
    for await (const name of glob(leftovers, { cwd: this.root })) {
      const facts = await stat(join(this.root, name)).catch(() => undefined);
      if (facts && facts.mtimeMs < Date.now() - DAY_MS)
        await rm(join(this.root, name), { recursive: true, force: true });
    }
  }

  remove(id: string): Promise<void> {
    // The disk gets back the room of a pack only once no git has it open.
    for (const key of [id, `${id} ${WITHHELD_FOLDER}`]) this.#open.delete(key);
    return rm(this.folderOf(id), { recursive: true, force: true, maxRetries: 3 });
  }

  /** Gives the objects that every reader may see. They include all that the refs reach. */
  objects(id: string): GitObjects {
    const objects = this.#open.get(id) ?? this.withQuarantine(id, undefined);
    this.#open.set(id, objects);
    return objects;
  }

  /** A collaborator also sees what was withheld when the repository went public. */
  objectsFor({ id, collaborates }: { id: string; collaborates: boolean }): GitObjects {
    if (!collaborates || !this.hasWithheld(id)) return this.objects(id);
    const [key, folder] = [`${id} ${WITHHELD_FOLDER}`, this.folderOf(id)];
    const largeFile = (oid: string) => this.#largeFiles.get(id, oid, { withheldToo: true });
    const objects =
      this.#open.get(key) ??
      new GitObjects(folder, largeFile, join(folder, WITHHELD_FOLDER), this.#mostPaths);
    this.#open.set(key, objects);
    return objects;
  }

  hasWithheld(id: string): boolean {
    return existsSync(join(this.folderOf(id), WITHHELD_FOLDER));
  }

  lock(id: string, kind: LockKind, waitMs = LOCK_WAIT_MS): Promise<Unlock> {
    return lockRepository(this.folderOf(id), kind, waitMs);
  }

  async whileLocked<Result>(id: string, kind: LockKind, work: () => Promise<Result>): Promise<Result> {
    const unlock = await this.lock(id, kind);
    return work().finally(unlock);
  }

  /**
   * Runs `work` with a quarantine, for the server's own commits. Nothing is ever pruned, so what `work` does
   * not admit is thrown away here.
   */
  inQuarantine<Result>(id: string, work: (objects: Quarantine) => Promise<Result>): Promise<Result> {
    return this.whileLocked(id, 'shared', async () => {
      const folder = join(this.folderOf(id), 'objects', `tmp_objdir-${randomUUID()}`);
      await mkdir(join(folder, 'pack'), { recursive: true });
      const objects = this.withQuarantine(id, folder) as Quarantine;
      try {
        return await work(objects);
      } finally {
        objects.close();
        await rm(folder, { recursive: true, force: true });
      }
    });
  }

  /** Gives a repository's objects together with those of one push. The caller closes the result. */
  withQuarantine(id: string, quarantine: string | undefined): GitObjects {
    return new GitObjects(
      this.folderOf(id),
      (oid) => this.#largeFiles.get(id, oid),
      quarantine && resolve(this.folderOf(id), quarantine),
      this.#mostPaths,
    );
  }

  async branches(id: string): Promise<string[]> {
    return [...(await branchHeads(this.objects(id))).keys()];
  }

  async defaultBranch(id: string): Promise<string> {
    // Backlinks ask this of each repository, and trips to the thread pool would take most of their time.
    return readFileSync(join(this.folderOf(id), 'HEAD'), 'utf8')
      .trim()
      .replace('ref: refs/heads/', '');
  }

  /** A first push may bring `master` only, and a clone should still check something out. */
  async adoptDefaultBranch(id: string): Promise<void> {
    // A default branch that is damaged has no commit either, and must keep its place.
    if ((await this.objects(id).commitOf('HEAD')) || !(await isUnborn(this.objects(id)))) return;
    const branches = await this.branches(id);
    const branch = branches.find((name) => name === 'main' || name === 'master') ?? branches[0];
    if (branch) await this.setDefaultBranch(id, branch);
  }

  async setDefaultBranch(id: string, branch: string): Promise<void> {
    await clearStaleLocks(this.folderOf(id), []);
    await gitIn(this.folderOf(id)).raw(['symbolic-ref', 'HEAD', `refs/heads/${branch}`]);
  }

  /** Commits to one repository take turns. */
  commit(id: string, change: Change): Promise<string> {
    const turn = (this.#writing.get(id) ?? Promise.resolve()).then(() =>
      this.inQuarantine(id, (objects) => commitFiles(objects, change)),
    );
    this.#writing.set(
      id,
      turn.catch(() => {}),
    );
    return turn;
  }

  close(): void {
    this.#open.clear();
  }
}
