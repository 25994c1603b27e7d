/** Lists an assembly's occurrences, and finds the revisions that their pins hold back. */
import { noneOnFailure } from '../../../model/failure.ts';
import {
  type AssemblyFile,
  type Placement,
  readAssemblyFile,
} from '../../../model/operations/place/assembly-file.ts';
import { entryFor, filesOf, hasChanged } from '../../../model/operations/place/pins.ts';
import { occurrencesOf } from '../../../model/operations/place/place.ts';
import { digestState } from '../../../model/resolve/integrity.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { commitsOf, mergeBase } from '../../../storage/git/history.ts';
import type { ResolverContext } from '../../hosted/context.ts';
import { hostedInputs, hostedResolver } from '../../hosted/resolver.ts';
import { type HostedFile, Snapshot } from '../../hosted/snapshot.ts';
import { hostedFileAt, isAtCommit, uriAt } from './hosted-file.ts';
import type { NewerRevision, Occurrence } from './responses.ts';

/** The pinned revision of a file is looked for among this many of its latest changes. Without it there is only no diff. */
const CHANGES_SEARCHED = 20;

export async function listOccurrences(
  context: ResolverContext,
  uri: string,
): Promise<{ uri: string; occurrences: Occurrence[] }> {
  const snapshot = new Snapshot(context);
  const resolver = hostedResolver(context, hostedInputs(context, snapshot));
  const assembly = await readAssemblyFile(resolver, uri);
  const revisions = new Revisions(context, snapshot, resolver, assembly);
  const found = new Map<string, NewerRevision | undefined>();
  const occurrences: Occurrence[] = occurrencesOf(assembly);
  for (const [at, occurrence] of occurrences.entries()) {
    const hosted = await hostedFileAt(context, snapshot, occurrence.model);
    occurrence.pinned ||= hosted !== undefined && isAtCommit(hosted);
    const key = `${occurrence.model} ${occurrence.branch}`;
    if (occurrence.pinned && !found.has(key))
      found.set(key, await revisions.newerThan(assembly.placements[at] as Placement, occurrence.model));
    const newer = found.get(key);
    if (newer) occurrence.newer = newer;
  }
  return { uri: assembly.uri, occurrences };
}

class Revisions {
  readonly #context: ResolverContext;
  readonly #snapshot: Snapshot;
  readonly #resolver: Resolver;
  readonly #assembly: AssemblyFile;

  constructor(context: ResolverContext, snapshot: Snapshot, resolver: Resolver, assembly: AssemblyFile) {
    this.#context = context;
    this.#snapshot = snapshot;
    this.#resolver = resolver;
    this.#assembly = assembly;
  }

  async newerThan(placement: Placement, model: string): Promise<NewerRevision | undefined> {
    const hosted = await hostedFileAt(this.#context, this.#snapshot, model);
    const files = [...(await filesOf(this.#resolver, this.#assembly, [placement])).files];
    const onBranch = hosted && isAtCommit(hosted) && (await this.#onBranch(hosted, placement.branch, files));
    if (onBranch) return { model: onBranch, before: model };
    const changed: string[] = [];
    for (const file of files)
      if (await hasChanged(this.#resolver, this.#assembly, file).catch(noneOnFailure)) changed.push(file);
    if (changed.length === 0) return undefined;
    return { model, before: hosted ? await this.#asPinned(hosted, changed) : null };
  }

  /** The model at the head of its branch, if a file of it differs there. Commits to other files are no news. */
  async #onBranch(
    pinned: HostedFile,
    branch: string | undefined,
    files: string[],
  ): Promise<string | undefined> {
    const head = await this.#snapshot.find({ ...pinned.address, revision: branch ?? 'HEAD' });
    if (!head || head.commit === pinned.commit) return undefined;
    // A commit that was given by its id may be ahead of the default branch, or beside it.
    if (!branch && (await mergeBase(pinned.objects, pinned.commit, head.commit)) !== pinned.commit)
      return undefined;
    for (const uri of files) {
      const file = await hostedFileAt(this.#context, this.#snapshot, uri);
      if (file?.commit !== pinned.commit || file.repository.id !== pinned.repository.id) continue;
      const [then, now] = await Promise.all(
        [pinned, head].map(({ objects, commit }) => objects.entryAt(commit, file.address.path)),
      );
      if (then?.id !== now?.id) return uriAt(this.#context, head, head.commit);
    }
    return undefined;
  }

  /** The model at the latest commit in which all its changed files were as they are pinned. */
  async #asPinned(model: HostedFile, changed: string[]): Promise<string | null> {
    const files = await Promise.all(changed.map((uri) => hostedFileAt(this.#context, this.#snapshot, uri)));
    if (!files.every((file): file is HostedFile => file?.commit === model.commit)) return null;
    const holdsAt = async (commit: string): Promise<boolean> => {
      for (const [at, file] of files.entries()) {
        const digest = entryFor(this.#assembly, changed[at] as string)?.digest ?? null;
        const state = await digestState(this.#resolver, uriAt(this.#context, file, commit), digest).catch(
          noneOnFailure,
        );
        if (state !== 'match') return false;
      }
      return true;
    };
    for (const { address } of files) {
      const history = await commitsOf(model.objects, model.commit, {
        path: address.path.join('/'),
        count: CHANGES_SEARCHED,
      });
      for (const parent of history.flatMap(({ parents }) => parents))
        if (await holdsAt(parent)) return uriAt(this.#context, model, parent);
    }
    return null;
  }
}
