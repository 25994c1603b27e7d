import { memoryContent } from '../../../model/content/content.ts';
import { noneOnFailure } from '../../../model/failure.ts';
import { pngOf } from '../../../model/scene/thumbnail/png.ts';
import { requireRepository } from '../../hosted/access.ts';
import { fileUri } from '../../hosted/address.ts';
import { ownAddress } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Download, fileOfType } from '../../http/responses.ts';
import { isSet, QUERY_FLAG, TEXT } from '../../http/route.ts';
import { described, named, nullable, object, STRING } from '../../http/schemas/schema.ts';
import { route } from '../../route.ts';
import { coversOf } from './cover.ts';
import { thumbnailOf } from './thumbnail.ts';

const BLANK = memoryContent(pngOf(new Uint8Array(4), 1, 1));

const COVER = named(
  'Cover',
  object({ uri: described('This is null if it has no model.', nullable(STRING)) }),
);

export const thumbnailRoutes = [
  route(
    {
      id: 'getThumbnail',
      method: 'get',
      path: '/thumbnail',
      summary:
        'A picture of a model, of the part that an anchor names, or of a model in a folder. With blank, one clear pixel stands for what cannot be drawn.',
      input: {
        type: 'object',
        properties: { uri: TEXT, size: { enum: ['small', 'large'] }, blank: QUERY_FLAG },
        required: ['uri'],
      },
      responses: { 200: fileOfType('image/png') },
    },
    async (context, { uri, size = 'large', blank }) => {
      const thumbnail = thumbnailOf(context, ownAddress(context, uri), size);
      return isSet(blank) ? ((await thumbnail.catch(noneOnFailure)) ?? new Download(BLANK)) : thumbnail;
    },
  ),
  route(
    {
      id: 'getCover',
      method: 'get',
      path: '/repos/:owner/:repo/cover',
      summary: "The model that stands for a repository's default branch",
      responses: { 200: COVER },
    },
    async (context, _, { owner, repo }) => {
      const { id } = await requireRepository(context, owner, repo, 'read');
      const top = fileUri(context.origin, {
        owner,
        repo,
        revision: await context.git.defaultBranch(id),
        path: [],
      });
      const [uri = top] = await coversOf(new Snapshot(context), top);
      return { uri: uri === top ? null : uri };
    },
  ),
];
