/** Comments that are pinned to a part. A pin is stored as it was made, and followed to the present when it is read. */
import { noneOnFailure } from '../../../model/failure.ts';
import { commentsOf, type Proposal } from '../../../storage/catalog/proposals.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { fileUri } from '../../hosted/address.ts';
import { Problem } from '../../http/problem.ts';
import type { ReviewSummaries } from '../../work/models/reviews.ts';
import { onPairedScenes, type ReviewContext } from './paired-scenes.ts';
import type { Comment, FollowedPin, Pin } from './responses.ts';

export async function commentsWithPins(catalog: Catalog, proposalId: string): Promise<Comment[]> {
  return (await commentsOf(catalog, proposalId)).map(({ pin, ...comment }) =>
    pin === null ? comment : { ...comment, pin: JSON.parse(pin) },
  );
}

/** Makes sure that the part is there, and adds its title. */
export async function checkedPin(
  context: ReviewContext,
  repository: Repository,
  { commit: revision, model, path, view }: Omit<Pin, 'title'>,
): Promise<Pin> {
  const commit = await context.git.objects(repository.id).commitOf(revision);
  if (!commit)
    throw new Problem('no-commit', 'The pin names no commit of this repository. Load the page again.');
  const [place] = await follow(context, repository, { commit, model }, commit, [path]);
  if (typeof place !== 'object')
    throw new Problem(
      'invalid-request',
      `${model} has no part at ${path.join(' / ')}. Take the path from its scene.`,
    );
  return { commit, model, ...place, ...(view !== undefined && { view }) };
}

/** Where each pinned part is at the proposal's head. */
export async function followPins(
  context: ReviewContext,
  repository: Repository,
  { id, head }: Proposal,
): Promise<FollowedPin[]> {
  const pins = (await commentsWithPins(context.catalog, id)).flatMap(({ id: comment, pin }) =>
    pin ? { ...pin, comment } : [],
  );
  const followed: FollowedPin[] = [];
  for (const alike of Map.groupBy(pins, ({ commit, model }) => `${commit} ${model}`).values()) {
    const [first, paths] = [alike[0] as Pin, alike.map(({ path }) => path)];
    const hasModel = await context.git.objectsFor(repository).entryAt(head, first.model.split('/'));
    // A part cannot be followed from a commit that has been purged, or into a model that cannot be read.
    const places =
      first.commit === head
        ? alike
        : hasModel
          ? await follow(context, repository, first, head, paths).catch(noneOnFailure)
          : alike.map(() => 'gone' as const);
    for (const [at, { comment }] of alike.entries()) {
      const place = places?.[at] ?? 'unknown';
      followed.push(
        typeof place === 'string'
          ? { comment, state: place }
          : { comment, state: 'present', part: { title: place.title, path: place.path } },
      );
    }
  }
  return followed;
}

async function follow(
  context: ReviewContext,
  { owner, name: repo }: Repository,
  { commit, model }: Pick<Pin, 'commit' | 'model'>,
  head: string,
  paths: string[][],
): Promise<ReviewSummaries['follow-parts']['places']> {
  const uriAt = (revision: string): string =>
    fileUri(context.origin, { owner, repo, revision, path: model.split('/') });
  const { root } = context.meshes.blobs;
  const work = { operation: 'follow-parts', root, a: uriAt(commit), b: uriAt(head), paths } as const;
  return (await onPairedScenes(context, work)).places;
}
