import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { glob, mkdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { LargeFiles } from '../lfs/large-files.ts';
import { type Change, commitFiles } from './commit.ts';
import { gitIn } from './environment.ts';
import { branchHeads } from './history.ts';
import { GitObjects } from './objects.ts';

const OPEN_REPOSITORIES = 64;
const DAY_MS = 24 * 3_600_000;

/** Bare repositories in folders named by id, so that no user's text is ever part of a path. */
export class GitStore {
  readonly root: string;
  readonly #open = new LRUCache<string, GitObjects>({
    max: OPEN_REPOSITORIES,
    dispose: (objects) => objects.close(),
  });
  readonly #writing = new Map<string, Promise<unknown>>();
  readonly #largeFiles: LargeFiles;

  constructor(root: string, largeFiles: LargeFiles) {
    this.root = root;
    this.#largeFiles = largeFiles;
  }

  folderOf(id: string): string {
    return join(this.root, `${id}.git`);
  }

  /** Made aside and moved into place, so that neither a crash nor a second server leaves half of one. */
  async create(id: string): Promise<void> {
    if (existsSync(this.folderOf(id))) return;
    const partial = join(this.root, `${randomUUID()}.partial`);
    try {
      await mkdir(partial, { recursive: true });
      await gitIn(partial).raw(['init', '--bare', '--initial-branch=main']);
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
    return rm(this.folderOf(id), { recursive: true, force: true });
  }

  objects(id: string): GitObjects {
    const objects = this.#open.get(id) ?? this.withQuarantine(id, undefined);
    this.#open.set(id, objects);
    return objects;
  }

  /** For the time of one push. The caller closes it. */
  withQuarantine(id: string, quarantine: string | undefined): GitObjects {
    return new GitObjects(
      this.folderOf(id),
      (oid) => this.#largeFiles.get(id, oid),
      quarantine && resolve(this.folderOf(id), quarantine),
    );
  }

  async branches(id: string): Promise<string[]> {
    return [...(await branchHeads(this.objects(id))).keys()];
  }

  async defaultBranch(id: string): Promise<string> {
    return (await readFile(join(this.folderOf(id), 'HEAD'), 'utf8')).trim().replace('ref: refs/heads/', '');
  }

  /** A first push may bring `master` only, and a clone should still check something out. */
  async adoptDefaultBranch(id: string): Promise<void> {
    if (await this.objects(id).commitOf('HEAD')) return;
    const branches = await this.branches(id);
    const branch = branches.find((name) => name === 'main' || name === 'master') ?? branches[0];
    if (branch) await gitIn(this.folderOf(id)).raw(['symbolic-ref', 'HEAD', `refs/heads/${branch}`]);
  }

  /** Commits to one repository take turns. */
  commit(id: string, change: Change): Promise<string> {
    const turn = (this.#writing.get(id) ?? Promise.resolve()).then(() =>
      commitFiles(this.objects(id), change),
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
