import { memoryContent } from '../../../model/content/content.ts';
import type { Extent } from '../../../model/scene/tree.ts';
import type { Source } from '../../../model/sources/source.ts';
import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import { fileUri, parseFileAddress } from '../../hosted/address.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { JsonText } from '../../http/responses.ts';
import { orphansOf } from '../../link-index/backlinks.ts';
import type { RequestContext } from '../../services.ts';
import type { Scene } from './responses.ts';

export interface SceneRequest extends Extent {
  uri: string;
  /** Takes in the files that link to the model, too. */
  withOrphans?: boolean | undefined;
  /** It is read in place of the file at `uri`. */
  draft?: string;
}

export async function sceneOf(
  context: ModelContext & Pick<RequestContext, 'meshes'>,
  { uri, withOrphans, draft, ...extent }: SceneRequest,
): Promise<JsonText<Scene>> {
  const snapshot = new Snapshot(context);
  const { source, schemas } = hostedInputs(context, snapshot);
  const withDraft: Source = {
    open: async (url) => (url.href === uri ? { uri, content: memoryContent(draft ?? '') } : source.open(url)),
    list: async (folder) => source.list?.(folder),
  };
  const address = parseFileAddress(new URL(uri).pathname);
  const commit = address && (await snapshot.revision(address))?.commit;
  const work = {
    ...extent,
    operation: 'scene',
    uri,
    pinned:
      address && commit && !withOrphans ? fileUri(context.origin, { ...address, revision: commit }) : uri,
    also: withOrphans ? await orphansOf(context, uri) : [],
    root: context.meshes.blobs.root,
    stamp: context.meshes.stamp(context.caller?.id),
  } as const;
  const { summary, output } = await runModelWork(context, work, {
    source: draft === undefined ? source : withDraft,
    schemas,
  });
  await recordMeshes(context.catalog, await snapshot.repositoryIds(), summary.meshes);
  return new JsonText(output);
}
