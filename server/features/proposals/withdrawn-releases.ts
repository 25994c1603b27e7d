import type { CheckResult } from '../../commits/check.ts';
import { revisionSource } from '../../commits/revision-source.ts';
import { fileUri, presentName } from '../../hosted/address.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import type { Revision } from '../../hosted/revision.ts';
import { hasModelName } from '../../link-index/model-file.ts';

/** The addresses of the repository's own files whose releases hold at `base`, and not after the change. */
export async function withdrawnReleases(
  context: ModelContext,
  after: Revision,
  base: string | undefined,
  { changes, ownDependents }: CheckResult,
): Promise<string[]> {
  const { repository, name } = after;
  const paths = new Set([
    ...changes.flatMap(({ path, before }) => (before && hasModelName(path) ? path : [])),
    ...ownDependents.map(({ holder }) => holder.path),
  ]);
  const place = { ...presentName(repository), revision: name };

  async function releasedAt(commit: string | undefined, uris: string[]): Promise<string[]> {
    if (uris.length === 0) return [];
    const hosted = hostedInputs(context);
    const inputs = {
      ...hosted,
      source: revisionSource(context, { ...after, commit }, [name], hosted.source),
    };
    return (await runModelWork(context, { operation: 'released-among', uris }, inputs)).summary.uris;
  }

  const released = await releasedAt(
    base,
    [...paths].map((path) => fileUri(context.origin, { ...place, path: path.split('/') })),
  );
  const kept = new Set(await releasedAt(after.commit, released));
  return released.filter((uri) => !kept.has(uri));
}
