/** Merges by meaning the models that two commits have both changed since a third. Other files are left alone. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Failure } from '../../model/failure.ts';
import type { SideName } from '../../model/operations/merge/draft.ts';
import type { MergeResult } from '../../model/operations/merge/merge.ts';
import { mapVersions, type Versions } from '../../model/operations/merge/three-way.ts';
import type { Diagnostic, Finding } from '../../model/p21/diagnostics.ts';
import { schemaPopulation } from '../../model/p21/header.ts';
import type { FileInterface } from '../../model/p21/read.ts';
import type { Source, StoredFile } from '../../model/sources/source.ts';
import { MASTER } from '../../model/sources/source.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import { isPortablePath, type NewContent } from '../../storage/git/commit.ts';
import { changedFiles } from '../../storage/git/history.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import { fileUri, noSuchFile, parseFileAddress } from '../hosted/address.ts';
import { encodingAt } from '../hosted/attributes.ts';
import type { ModelContext } from '../hosted/context.ts';
import { runModelWork } from '../hosted/model-work.ts';
import { hostedInputs } from '../hosted/resolver.ts';
import { storedFile } from '../hosted/snapshot.ts';
import type { ModelConflict } from '../http/schemas/conflicts.ts';
import { hasModelName } from '../link-index/model-file.ts';
import { requireDiskRoom } from '../work/disk-room.ts';
import { changesIn, folderOf, LaidOutFolder, pathIn, splitInterface } from './laid-out-folder.ts';
import { revisionSource } from './revision-source.ts';

export interface Choices {
  /** The side that wins each conflict, by `NAME`, or by `PATH#NAME` for one model alone. */
  take?: Record<string, SideName> | undefined;
  /** The head of the branch when the sides were chosen. They do not count for a model that has changed since. */
  target?: string | undefined;
}

export interface MergedModels {
  /** The paths whose changes are dealt with here, and must not be copied from `theirs`. */
  covered: Set<string>;
  /** What must be written onto `ours`, and the blobs that it replaces there. */
  files: Map<string, NewContent>;
  replaces: Map<string, string>;
  /** The paths of the models that did not merge. */
  conflicts: string[];
  modelConflicts: ModelConflict[];
  /** Says why a model could not be merged at all, in sentences. */
  obstacles: string[];
  diagnostics: (Finding & { path: string })[];
}

interface Outcome extends Pick<MergeResult, 'conflicts' | 'diagnostics'> {
  files: Map<string, NewContent>;
}

export interface MergeSite {
  context: ModelContext;
  repository: Repository;
  /** These have all three commits. */
  objects: GitObjects;
  /** A folder for the merged files, which must stay until they are committed. */
  scratch: string;
}

export function noMergedModels(): MergedModels {
  return {
    covered: new Set(),
    files: new Map(),
    replaces: new Map(),
    conflicts: [],
    modelConflicts: [],
    obstacles: [],
    diagnostics: [],
  };
}

/** The id of the file or folder at a path. */
export async function idAt(objects: GitObjects, commit: string, path: string): Promise<string | undefined> {
  return (await objects.entryAt(commit, path.split('/').filter(Boolean)))?.id;
}

export function mergeModels(
  site: MergeSite,
  commits: Versions<string>,
  choices: Choices,
): Promise<MergedModels> {
  return new ModelMerge(site, commits, choices).run();
}

class ModelMerge {
  readonly #site: MergeSite;
  readonly #commits: Versions<string>;
  readonly #choices: Choices;
  readonly #result = noMergedModels();

  constructor(site: MergeSite, commits: Versions<string>, choices: Choices) {
    this.#site = site;
    this.#commits = commits;
    this.#choices = choices;
  }

  async run(): Promise<MergedModels> {
    const { base, ours, theirs } = this.#commits;
    const changedIn = async (commit: string): Promise<Map<string, string | undefined>> =>
      new Map(
        (await changedFiles(this.#site.objects, base, commit))
          .filter(({ path }) => hasModelName(path))
          .map(({ path, after }) => [path, after]),
      );
    const [our, their] = [await changedIn(ours), await changedIn(theirs)];
    const ourFolders = Map.groupBy(our.keys(), folderOf);
    const isNews = (path: string): boolean => !our.has(path) || our.get(path) !== their.get(path);
    for (const [folder, paths] of Map.groupBy(their.keys(), folderOf)) {
      const ourPaths = ourFolders.get(folder);
      if (!ourPaths || !paths.some(isNews)) continue;
      const fragments =
        (await this.#mergeNarrowly(folder)) ?? (await this.#mergeWhole(folder, { ourPaths, paths, isNews }));
      for (const path of paths)
        if (!fragments.includes(path) && our.has(path) && isNews(path) && (await this.#isText(path)))
          await this.#record(path, [path], () => this.#mergeFile(path));
    }
    return this.#result;
  }

  /** Gives the paths that it has dealt with, or undefined if the folder has no split model or only the whole will do. */
  async #mergeNarrowly(folder: string): Promise<string[] | undefined> {
    const [{ context, repository, objects, scratch }, { ours }] = [this.#site, this.#commits];
    const master = pathIn(folder, MASTER);
    for (const commit of Object.values(this.#commits))
      if (!(await this.#blobAt(commit, master))) return undefined;
    const uris = mapVersions(this.#commits, (commit) => this.#uriOf(commit, master));
    const work = { operation: 'merge-narrowly', uris, take: await this.#takeFor(master, folder) } as const;
    const source = revisionSource(context, { repository, objects, name: ours, commit: ours }, []);
    const { changes } = (await runModelWork(context, work, { ...hostedInputs(context), source })).summary;
    for (const name of changes?.added ?? [])
      if (await this.#blobAt(ours, pathIn(folder, name))) return undefined;
    if (!changes) return undefined;
    const covered = changes.covered.map((name) => pathIn(folder, name));
    await this.#record(master, covered, async () => ({
      ...changes,
      files: changesIn(folder, changes, scratch),
    }));
    return covered;
  }

  /** Gives those of `paths`, which theirs has changed, that are fragments of a split model in the folder. */
  async #mergeWhole(
    folder: string,
    { ourPaths, paths, isNews }: { ourPaths: string[]; paths: string[]; isNews(path: string): boolean },
  ): Promise<string[]> {
    const listed = await this.#listedIn(folder);
    const fragments = listed ? await this.#fragmentsAmong(paths, listed) : [];
    if (listed && fragments.some(isNews) && (await this.#fragmentsAmong(ourPaths, listed)).length > 0)
      await this.#record(pathIn(folder, MASTER), fragments, () => this.#mergeFolder(folder, listed));
    return fragments;
  }

  #uriOf(revision: string, path: string): string {
    const { context, repository } = this.#site;
    const { owner, name: repo } = repository;
    return fileUri(context.origin, { owner, repo, revision, path: path.split('/') });
  }

  async #blobAt(commit: string, path: string): Promise<string | undefined> {
    const entry = await this.#site.objects.entryAt(commit, path.split('/'));
    return entry?.kind === 'file' ? entry.id : undefined;
  }

  async #open(commit: string, path: string): Promise<StoredFile | undefined> {
    const blob = await this.#blobAt(commit, path);
    if (!blob) return undefined;
    return storedFile(
      { content: await this.#site.objects.file(blob), encoding: () => this.#encodingAt(commit, path) },
      this.#uriOf(commit, path),
    );
  }

  async #encodingAt(commit: string, path: string): Promise<string | undefined> {
    return (await encodingAt(this.#site.objects, commit, path.split('/'))) ?? this.#site.context.encoding;
  }

  /** Undefined for a file that `split` did not write. */
  async #splitFile(commit: string, path: string): Promise<FileInterface | undefined> {
    const stored = await this.#open(commit, path);
    return stored && splitInterface(stored.content, this.#site.context.limits);
  }

  /** The paths of each revision's master and of what it lists, if all three have a split model in the folder. */
  async #listedIn(folder: string): Promise<Versions<Set<string>> | undefined> {
    const listed = mapVersions(this.#commits, () => new Set([pathIn(folder, MASTER)]));
    for (const side of ['base', 'ours', 'theirs'] as const) {
      const master = await this.#splitFile(this.#commits[side], pathIn(folder, MASTER));
      if (!master) return undefined;
      for (const { uri } of schemaPopulation(master))
        if (isPortablePath(uri)) listed[side].add(pathIn(folder, uri));
    }
    return listed;
  }

  /** A master also lists files that people have added, and those are merged like any others. */
  async #fragmentsAmong(paths: string[], listed: Versions<Set<string>>): Promise<string[]> {
    const fragments = new Set<string>();
    for (const side of ['base', 'ours', 'theirs'] as const)
      for (const path of paths)
        if (
          !fragments.has(path) &&
          listed[side].has(path) &&
          (await this.#splitFile(this.#commits[side], path))
        )
          fragments.add(path);
    return [...fragments];
  }

  /** The merged file is Part 21 text, which must not take the place of an archive or of XML. */
  async #isText(path: string): Promise<boolean> {
    for (const commit of Object.values(this.#commits)) {
      const start = await (await this.#open(commit, path))?.content.read(0, 64);
      if (!/^(\xef\xbb\xbf)?\s*(ISO-10303-21|\/\*)/.test(start?.toString('latin1') ?? '')) return false;
    }
    return true;
  }

  /** `place` is the file or the folder of the model at `path`. */
  async #takeFor(path: string, place: string): Promise<Record<string, SideName>> {
    const [{ objects }, { take = {}, target }] = [this.#site, this.#choices];
    if (target !== undefined) {
      const seen = await objects.commitOf(target);
      if (!seen || (await idAt(objects, seen, place)) !== (await idAt(objects, this.#commits.ours, place)))
        return {};
    }
    const own = Object.entries(take).flatMap(([name, side]) =>
      name.startsWith(`${path}#`) ? [[name.slice(path.length + 1), side] as const] : [],
    );
    return { ...take, ...Object.fromEntries(own) };
  }

  async #merge(
    uris: Versions<string>,
    source: Source,
    options: { output: string; take: Record<string, SideName> },
  ): Promise<MergeResult> {
    const { context } = this.#site;
    const work = { operation: 'merge', uris, ...options } as const;
    return (await runModelWork(context, work, { ...hostedInputs(context), source })).summary;
  }

  async #mergeFile(path: string): Promise<Outcome> {
    const uris = mapVersions(this.#commits, (commit) => this.#uriOf(commit, path));
    const source: Source = {
      open: async ({ href }) => {
        const commit = Object.values(this.#commits).find(
          (each) => new URL(this.#uriOf(each, path)).href === href,
        );
        return (commit && (await this.#open(commit, path))) || Promise.reject(noSuchFile(href));
      },
    };
    const output = join(this.#site.scratch, randomUUID());
    const { conflicts, diagnostics } = await this.#merge(uris, source, {
      output,
      take: await this.#takeFor(path, path),
    });
    return {
      conflicts,
      // What is wrong with the three inputs is no news.
      diagnostics: diagnostics
        .filter(({ uri }) => uri === pathToFileURL(output).href)
        .map((each) => ({ ...each, uri: uris.ours })),
      files: new Map([[path, { onDisk: output }]]),
    };
  }

  async #mergeFolder(folder: string, listed: Versions<Set<string>>): Promise<Outcome> {
    const copies = mapVersions(
      this.#commits,
      (commit) => new LaidOutFolder(this.#site.scratch, folder, this.#uriOf(commit, folder)),
    );
    let source: Source = { open: ({ href }) => Promise.reject(noSuchFile(href)) };
    for (const side of ['base', 'ours', 'theirs'] as const) {
      source = copies[side].over(source);
      for (const path of listed[side]) {
        const file = await this.#open(this.#commits[side], path);
        if (file) await copies[side].add(path.slice(pathIn(folder, '').length), file.content);
      }
      await copies[side].requireUtf8(
        (path) => this.#encodingAt(this.#commits[side], path),
        this.#site.context,
      );
    }
    const merged = await this.#merge(
      mapVersions(copies, ({ master }) => master),
      source,
      { output: copies.ours.onDisk, take: await this.#takeFor(pathIn(folder, MASTER), folder) },
    ).catch((error: unknown) => {
      throw Object.values(copies).reduce((said, copy) => copy.hostedError(said), error);
    });
    const files = copies.ours.changes(merged);
    const known = [...files.keys()].filter((path) => Object.values(listed).some((paths) => paths.has(path)));
    const fragments = await this.#fragmentsAmong(known, listed);
    for (const path of files.keys()) {
      if (known.includes(path) && !fragments.includes(path)) files.delete(path);
      else
        for (const side of ['ours', 'theirs'] as const)
          if (!listed[side].has(path) && (await this.#isInTheWay(side, path, listed)))
            throw new Failure('not-a-fragment', `${path} is in the way of a part of that name. Rename it.`);
    }
    return {
      files,
      conflicts: merged.conflicts,
      diagnostics: merged.diagnostics.map((each) => copies.ours.hostedDiagnostic(each)),
    };
  }

  /** A fragment that a side has merely stopped listing is still the model's. */
  async #isInTheWay(side: SideName, path: string, listed: Versions<Set<string>>): Promise<boolean> {
    return !listed.base.has(path) && (await this.#blobAt(this.#commits[side], path)) !== undefined;
  }

  async #record(path: string, covered: string[], merge: () => Promise<Outcome>): Promise<void> {
    const result = this.#result;
    for (const each of covered) result.covered.add(each);
    await requireDiskRoom(this.#site.context);
    let outcome: Outcome;
    try {
      outcome = await merge();
    } catch (error) {
      if (!(error instanceof Failure) || error.code === 'busy' || error.code === 'limit') throw error;
      result.conflicts.push(path);
      result.obstacles.push(error.message);
      return;
    }
    if (outcome.conflicts.length > 0) {
      result.conflicts.push(path);
      for (const conflict of outcome.conflicts) result.modelConflicts.push({ path, ...conflict });
      return;
    }
    for (const [changed, content] of outcome.files) {
      const blob = await this.#blobAt(this.#commits.ours, changed);
      result.files.set(changed, content);
      if (blob) result.replaces.set(changed, blob);
    }
    // A name in `take` may be meant for another model.
    for (const diagnostic of outcome.diagnostics)
      if (diagnostic.code !== 'idle-take') result.diagnostics.push(atPath(diagnostic, path));
  }
}

function atPath({ uri, ...finding }: Diagnostic, model: string): Finding & { path: string } {
  return { ...finding, path: parseFileAddress(URL.parse(uri)?.pathname ?? '')?.path.join('/') || model };
}
