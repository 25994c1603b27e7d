/** Turns what a person asks for in the web app into the files of one commit. */
import { createHash, randomUUID } from 'node:crypto';
import { basename, join } from 'node:path';
import type { Content } from '../../../model/content/content.ts';
import { ExpansionBudget } from '../../../model/content/expansion.ts';
import { writeWhole } from '../../../model/content/file.ts';
import { openZip } from '../../../model/content/zip.ts';
import { Failure, noneOnFailure } from '../../../model/failure.ts';
import type { Conflict } from '../../../model/operations/merge/draft.ts';
import type { MergeResult } from '../../../model/operations/merge/merge.ts';
import type { Diagnostic, Finding } from '../../../model/p21/diagnostics.ts';
import { CREDENTIALS, isUnbound } from '../../../model/release/standing.ts';
import { Resolver } from '../../../model/resolve/resolver.ts';
import { type AttributeValue, encodingIn } from '../../../model/sources/git-attributes.ts';
import type { Source } from '../../../model/sources/source.ts';
import { MASTER } from '../../../model/sources/source.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { contentOf, isPortablePath, type NewContent } from '../../../storage/git/commit.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { changesIn, folderOf, LaidOutFolder, pathIn } from '../../commits/laid-out-folder.ts';
import { withPointers } from '../../commits/lfs-pointers.ts';
import { fileUri, noSuchFile, parseFileAddress } from '../../hosted/address.ts';
import { attributesAfter } from '../../hosted/attributes.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs, hostedSource } from '../../hosted/resolver.ts';
import { notUploaded } from '../../hosted/snapshot.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { hasModelName } from '../../link-index/model-file.ts';
import type { Services } from '../../services.ts';
import type { ResolverInputs } from '../../work/models/workers.ts';
import { needsLineFeeds, withLineFeeds } from './line-ends.ts';
import { usualOutput } from './outputs.ts';
import { pathsWithin, restoredFiles } from './rearrange.ts';
import { requireStoredEncoding } from './working-tree-encoding.ts';

/** `model` is a path in the repository, and `anchor` names one part of it. */
export interface ReleaseRequest {
  model: string;
  anchor?: string;
}

export interface FileRequest {
  path: string;
  upload?: string;
  /** With `split` and `unpack`, a folder takes the file's place. With `expose`, an interface file is put beside it. */
  as?: 'file' | 'split' | 'expose' | 'unpack';
  /** The folder or the interface file to write, if that is not named after the upload. */
  into?: string;
  /** With `split`, commits the upload itself too. */
  keep?: boolean;
  /** Sets tags of an anchor, which is made if need be. Null removes one. */
  anchor?: string;
  tags?: Record<string, string | null>;
  /** Makes the file a release of that model, which may be the file itself. */
  release?: ReleaseRequest;
  /** Checks the upload in as this `FOLDER#ANCHOR`. Then `path` is only the upload's name, and is not committed. */
  checkin?: string;
  /** Splits a file even though it holds only one piece of the folder's model, which deletes the rest. */
  replace?: boolean;
  /** Removes a file or a folder. */
  remove?: boolean;
  /** With `remove`, also takes it off the SCHEMA_POPULATION of the files that only list it. */
  unlist?: boolean;
  /** Moves a file or a folder to this path, and rewrites the links to it and in it. */
  moveTo?: string;
  /** Makes a file or a folder as it was at this revision. */
  restore?: string;
}

type DraftFilesContext = ModelContext & Pick<Services, 'largeFiles' | 'uploads'>;

/** `uri` is the address at which the upload is read, and `hash` names the anchor in the model in `folder`. */
type CheckinPlace = Record<'folder' | 'uri' | 'hash', string>;

interface StartingPoint {
  /** The commit whose files the draft may read and replace. */
  base: string | undefined;
  /** The commit whose `.gitattributes` apply. A draft with no base still has those of its branch. */
  attributesFrom: string | undefined;
}

export class DraftFiles {
  readonly files = new Map<string, NewContent>();
  /** These sentences tell the user what was done to the files. */
  readonly notes: string[] = [];
  /** The warnings of splitting, exposing and releasing. A file outside the repository has its address as its path. */
  readonly diagnostics: (Finding & { path: string })[] = [];
  readonly #objects: GitObjects;
  readonly #context: DraftFilesContext;
  readonly #repository: Repository;
  readonly #base: string | undefined;
  readonly #attributesFrom: string | undefined;
  readonly #scratch: string;

  constructor(
    context: DraftFilesContext,
    repository: Repository,
    { base, attributesFrom }: StartingPoint,
    scratch: string,
  ) {
    this.#objects = context.git.objects(repository.id);
    this.#context = context;
    this.#repository = repository;
    this.#base = base;
    this.#attributesFrom = attributesFrom;
    this.#scratch = scratch;
  }

  /** `moved` is what the requests' moves come to. */
  async add(all: FileRequest[], moved: Map<string, NewContent> = new Map()): Promise<void> {
    for (const [path, content] of moved) this.#rearrange(path, content);
    const requests = all.filter(({ checkin }) => checkin === undefined);
    // All files are added first, since an assembly may name the others, and a `.gitattributes` says how they
    // are read.
    for (const { path, upload, remove, restore } of requests) {
      if (upload) this.#set(path, this.#uploaded(upload));
      else if (restore !== undefined) await this.#restore(path, restore);
      else if (remove && this.#base)
        for (const each of await pathsWithin(this.#objects, this.#base, path)) this.#rearrange(each, null);
    }
    for (const { path, as, into } of requests) if (as === 'unpack') await this.#unpack(path, into);
    const replaced = requests
      .filter(({ as, keep }) => (as === 'split' && !keep) || as === 'unpack')
      .map(({ path }) => path);
    // Line ends are converted first, since the steps below record digests of the files.
    await this.#storeAsGitWould([...this.files.keys()].filter((path) => !replaced.includes(path)));
    for (const request of all)
      if (request.checkin !== undefined) await this.#checkIn(request, request.checkin);
    for (const { path, as, into, anchor, tags, replace } of requests) {
      if (as === 'split') await this.#split(path, replace, into);
      if (as === 'expose') await this.#expose(path, into);
      if (anchor !== undefined) await this.#tag(path, anchor, tags ?? {});
    }
    for (const path of replaced) this.files.delete(path);
    for (const { path, release } of requests) if (release) await this.#release(path, release);
    for (const [path, content] of await withPointers(
      this.#context,
      this.#repository,
      this.#attributesFrom,
      this.files,
    )) {
      const old = await this.#blobAt(path);
      if (old && old === (await blobIdOf(content))) this.files.delete(path);
      else this.files.set(path, content);
    }
  }

  /** Gives, by path, the blobs that the draft replaces, as they were when the user saw them. */
  async replaces(): Promise<Map<string, string>> {
    const blobs = new Map<string, string>();
    for (const path of this.files.keys()) {
      const blob = await this.#blobAt(path);
      if (blob) blobs.set(path, blob);
    }
    return blobs;
  }

  #set(path: string, content: NewContent): void {
    requirePortable(path);
    this.files.set(path, content);
  }

  /** A file that git has let in under a bad name can still be removed. */
  #rearrange(path: string, content: NewContent): void {
    if (content === null) this.files.set(path, null);
    else this.#set(path, content);
  }

  async #restore(path: string, revision: string): Promise<void> {
    const commit = await this.#objects.commitOf(revision);
    if (!commit) throw new Problem('no-commit', `The repository has no revision ${revision}. Check it.`);
    for (const [each, content] of await restoredFiles(this.#objects, this.#base, path, commit))
      this.#rearrange(each, content);
    this.notes.push(`${path} was restored as it was at ${commit.slice(0, 8)}.`);
  }

  async #blobAt(path: string): Promise<string | undefined> {
    const entry =
      this.#base === undefined ? undefined : await this.#objects.entryAt(this.#base, path.split('/'));
    return entry?.kind === 'file' ? entry.id : undefined;
  }

  #attributesOf(path: string): Promise<Map<string, AttributeValue>> {
    return attributesAfter(this.#objects, this.#attributesFrom, this.files, path);
  }

  /** Files that are stored otherwise than by `git add` would show as modified in every clone. */
  async #storeAsGitWould(paths: string[]): Promise<void> {
    const converted: string[] = [];
    for (const path of paths) {
      const [file, attributes] = [this.files.get(path), await this.#attributesOf(path)];
      if (!file || 'blob' in file || attributes.get('filter') === 'lfs') continue;
      const [content, old] = [await contentOf(file), await this.#blobAt(path)];
      await requireStoredEncoding(path, attributes, content);
      if (
        !(await needsLineFeeds(attributes, content, async () =>
          old ? this.#objects.gitBlob(old) : undefined,
        ))
      )
        continue;
      const onDisk = join(this.#scratch, randomUUID());
      await writeWhole(onDisk, withLineFeeds(content));
      this.#set(path, { onDisk });
      converted.push(path);
    }
    if (converted.length > 0)
      this.notes.push(
        `Line ends were changed from CR LF to LF, as .gitattributes asks, in ${converted.join(', ')}. Mark a file -text there to keep its bytes.`,
      );
  }

  #report(diagnostics: Diagnostic[]): void {
    for (const { uri, ...finding } of diagnostics)
      this.diagnostics.push({ ...finding, path: this.#pathOf(uri) ?? uri });
  }

  #pathOf(uri: string): string | undefined {
    return uri.startsWith(this.#uriOf(''))
      ? parseFileAddress(new URL(uri).pathname)?.path.join('/')
      : undefined;
  }

  #uriOf(path: string): string {
    const { owner, name: repo } = this.#repository;
    return fileUri(this.#context.origin, {
      owner,
      repo,
      revision: this.#base ?? 'new',
      path: path.split('/'),
    });
  }

  /** The repository at the base, with the draft's files in their places. */
  #source(files = this.files): Source {
    const hosted = hostedSource(this.#context);
    const isAsHosted = ({ href }: URL): boolean => {
      const path = this.#pathOf(href);
      const bearsOn = (own: string): boolean =>
        own === path || folderOf(own) === path || basename(own) === '.gitattributes';
      return ![...files.keys()].some(bearsOn);
    };
    return {
      versionOf: async (url) => (isAsHosted(url) ? hosted.versionOf?.(url) : undefined),
      listingOf: async (url) => (isAsHosted(url) ? hosted.listingOf?.(url) : undefined),
      list: async (folder) => {
        const path = this.#pathOf(folder.href);
        const start = path ? `${path}/` : '';
        const added = path === undefined ? [] : [...files.keys()].filter((each) => each.startsWith(start));
        const names = added.map((each) => each.slice(start.length).replace(/\/.*/s, ''));
        return [...new Set([...((await hosted.list?.(folder)) ?? []), ...names])];
      },
      open: async (url) => {
        const path = this.#pathOf(url.href);
        if (path === undefined) return hosted.open(url);
        const own = files.get(path);
        if (own === null || (own && 'blob' in own)) throw noSuchFile(url.href);
        const file = own ? { uri: this.#uriOf(path), content: await contentOf(own) } : await hosted.open(url);
        return { ...file, encoding: encodingIn(await this.#attributesOf(this.#pathOf(file.uri) ?? path)) };
      },
    };
  }

  #inputs(files = this.files): ResolverInputs {
    return { ...hostedInputs(this.#context), source: this.#source(files) };
  }

  /** Copies a folder as the draft has it so far. */
  async #layOut(folder: string): Promise<LaidOutFolder> {
    const [copy, objects] = [new LaidOutFolder(this.#scratch, folder, this.#uriOf(folder)), this.#objects];
    const earlier =
      this.#base === undefined
        ? undefined
        : await objects.entryAt(this.#base, folder.split('/').filter(Boolean));
    for (const [name, { id, kind }] of earlier?.kind === 'folder' ? await objects.tree(earlier.id) : []) {
      if (kind !== 'file' || !isPortablePath(name) || this.files.has(pathIn(folder, name))) continue;
      const content = await objects.file(id);
      // To split without a fragment would give its names to other parts.
      if (content.awaits && hasModelName(name))
        throw new Failure('no-file', notUploaded(pathIn(folder, name)));
      await copy.add(name, content);
    }
    for (const [path, file] of this.files)
      if (file && !('blob' in file) && folderOf(path) === folder)
        await copy.add(basename(path), await contentOf(file));
    return copy;
  }

  /** Takes over what an operation did to a copy. */
  #takeFrom(copy: LaidOutFolder, result: Pick<MergeResult, 'written' | 'removed' | 'diagnostics'>): void {
    for (const [path, content] of copy.changes(result)) this.#set(path, content);
    this.#report(result.diagnostics.map((each) => copy.hostedDiagnostic(each)));
  }

  async #split(
    path: string,
    replace: boolean | undefined,
    folder = usualOutput(path, 'split'),
  ): Promise<void> {
    requirePortable(folder);
    if (folderOf(path) === folder)
      throw new Failure(
        'same-file',
        `${path} would lie among its own parts. Upload it beside ${folder}, and not into it.`,
      );
    // An earlier split is laid out, so that parts keep their names and what has not changed is left alone.
    const copy = await this.#layOut(folder);
    const work = {
      operation: 'split',
      uri: this.#uriOf(path),
      output: copy.onDisk,
      shownAs: folder,
      replace,
    } as const;
    const { summary } = await runModelWork(this.#context, work, this.#inputs());
    this.#takeFrom(copy, summary);
    this.notes.push(
      `${path} was split into ${summary.files.length} files in ${folder}, of which ${summary.written.length} are new or changed.`,
    );
  }

  /** The piece goes into the model as the base has it. What others have changed since is merged with the commit. */
  async #checkIn({ path, upload }: FileRequest, target: string): Promise<void> {
    const [, folder, anchor] = /^(.*)#([^#]+)$/s.exec(target) ?? [];
    if (folder === undefined || anchor === undefined || !upload || this.#base === undefined)
      throw new Problem(
        'invalid-request',
        'A check-in needs an upload, its place as FOLDER#ANCHOR, and as the base the commit that it was checked out from.',
      );
    if (!(await this.#blobAt(pathIn(folder, MASTER))))
      throw new Failure(
        'not-a-split',
        `The base has no split model in ${JSON.stringify(folder)}. Name the folder of one.`,
      );
    const readAs = pathIn(folder, basename(path));
    const inputs = this.#inputs(new Map(this.files).set(readAs, this.#uploaded(upload)));
    const place = { folder, uri: this.#uriOf(readAs), hash: `#${encodeURIComponent(anchor)}` };
    const conflicts =
      (await this.#checkInNarrowly(place, inputs)) ?? (await this.#checkInWhole(place, inputs));
    if (conflicts.length > 0)
      throw new Failure(
        'wrong-piece',
        `${path} does not fit the rest of the model: ${conflicts.map(({ name, what }) => `${name} (${what})`).join(', ')}. Change that in the file.`,
      );
    this.notes.push(`${path} was checked in as ${anchor}.`);
  }

  /** Gives undefined if only the whole model will do. `inputs` have the upload. */
  async #checkInNarrowly(
    { folder, uri, hash }: CheckinPlace,
    inputs: ResolverInputs,
  ): Promise<Conflict[] | undefined> {
    // The upload is often named like the fragment that it replaces, and both are read here.
    const [model, mark] = [this.#source(), '?upload'];
    const source: Source = {
      ...model,
      open: async (url) =>
        url.href === uri + mark
          ? { ...(await inputs.source.open(new URL(uri))), uri: url.href }
          : model.open(url),
    };
    const work = {
      operation: 'checkin-narrowly',
      uri: uri + mark,
      target: this.#uriOf(pathIn(folder, MASTER)) + hash,
    } as const;
    const { changes } = (await runModelWork(this.#context, work, { ...inputs, source })).summary;
    if (!changes) return undefined;
    for (const [path, content] of changesIn(folder, changes, this.#scratch)) this.#set(path, content);
    this.#report(changes.diagnostics);
    return changes.conflicts;
  }

  async #checkInWhole({ folder, uri, hash }: CheckinPlace, inputs: ResolverInputs): Promise<Conflict[]> {
    const copy = await this.#layOut(folder);
    await copy.requireUtf8(
      async (each) => encodingIn(await this.#attributesOf(each)) ?? this.#context.encoding,
      this.#context,
    );
    const work = { operation: 'checkin', uri, target: copy.master + hash } as const;
    const { summary } = await runModelWork(this.#context, work, {
      ...inputs,
      source: copy.over(inputs.source),
    }).catch((error: unknown) => {
      throw copy.hostedError(error);
    });
    this.#takeFrom(copy, summary);
    return summary.conflicts;
  }

  #uploaded(upload: string): NewContent {
    return { onDisk: this.#context.uploads.pathOf(requireCaller(this.#context).id, upload) };
  }

  async #unpack(path: string, folder = usualOutput(path, 'unpack')): Promise<void> {
    const { limits } = this.#context;
    const { content, encoding = this.#context.encoding } = await this.#source().open(
      new URL(this.#uriOf(path)),
    );
    const { members } = await openZip(
      content,
      new ExpansionBudget(content.size ?? 0, limits),
      limits,
      encoding,
    );
    for (const [name, open] of members) {
      if (/(^|\/)(__MACOSX\/|\.git(?!attributes$))/.test(name)) continue;
      const onDisk = join(this.#scratch, randomUUID());
      this.#set(`${folder}/${name}`, { onDisk });
      await writeWhole(onDisk, (await open()).chunks());
    }
  }

  async #expose(path: string, output = usualOutput(path, 'expose')): Promise<void> {
    requirePortable(output);
    if (output === path)
      throw new Failure('same-file', `${path} cannot be its own interface file. Name another.`);
    await this.#bindRelease(output);
    const work = { operation: 'expose', uri: this.#uriOf(path), output: this.#uriOf(output) } as const;
    const { text, anchors, lost, diagnostics } = (await runModelWork(this.#context, work, this.#inputs()))
      .summary;
    this.#report(diagnostics);
    this.#set(output, Buffer.from(text));
    this.notes.push(
      `${output} has ${anchors.length} anchors.${lost.length > 0 ? ` These were not found again, and are now open: ${lost.join(', ')}.` : ''}`,
    );
  }

  /** A release with no record is bound to the export as the base has it, so that a new export is held against that. */
  async #bindRelease(path: string): Promise<void> {
    if (this.files.has(path) || !(await this.#blobAt(path))) return;
    const [uri, inputs] = [this.#uriOf(path), this.#inputs(new Map())];
    const { limits, reader } = this.#context;
    const file = await new Resolver({ limits, reader, source: inputs.source }).open(uri).catch(noneOnFailure);
    if (!file || !isUnbound(file.interface)) return;
    const work = { operation: 'retag', uri, anchor: CREDENTIALS, tags: {} } as const;
    const bound = await runModelWork(this.#context, work, inputs).catch(noneOnFailure);
    if (bound) await this.#keep(path, bound.output);
  }

  async #tag(path: string, anchor: string, tags: Record<string, string | null>): Promise<void> {
    const work = { operation: 'retag', uri: this.#uriOf(path), anchor, tags } as const;
    const { summary, output } = await runModelWork(this.#context, work, this.#inputs());
    this.#report(summary.diagnostics);
    await this.#keep(this.#pathOf(summary.uri) as string, output);
  }

  async #release(path: string, { model, anchor }: ReleaseRequest): Promise<void> {
    const uri = this.#uriOf(model) + (anchor ? `#${encodeURIComponent(anchor)}` : '');
    const work = { operation: 'release', uri, output: this.#uriOf(path) } as const;
    const { summary, output } = await runModelWork(this.#context, work, this.#inputs());
    this.#report(summary.diagnostics);
    await this.#keep(path, output);
    this.notes.push(`${path} releases ${anchor ? `${anchor} of ` : ''}${model} for manufacturing.`);
  }

  async #keep(path: string, content: Content): Promise<void> {
    const onDisk = join(this.#scratch, randomUUID());
    this.#set(path, { onDisk });
    await writeWhole(onDisk, content.chunks());
  }
}

/** Gives the id that git would give to this content. */
async function blobIdOf(content: NewContent): Promise<string | undefined> {
  if (content === null || 'blob' in content) return content?.blob;
  const bytes = await contentOf(content);
  const hash = createHash('sha1').update(`blob ${bytes.size}\0`);
  for await (const chunk of bytes.chunks()) hash.update(chunk);
  return hash.digest('hex');
}

function requirePortable(path: string): void {
  if (!isPortablePath(path))
    throw new Problem(
      'invalid-path',
      `${JSON.stringify(path)} cannot be checked out on every system. Rename it.`,
    );
}
