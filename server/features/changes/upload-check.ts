import { fileContent } from '../../../model/content/file.ts';
import { isZip } from '../../../model/content/zip.ts';
import { requireCaller } from '../../http/request.ts';
import { readModelFile } from '../../link-index/model-file.ts';
import type { RequestContext } from '../../services.ts';
import type { Uploaded } from './responses.ts';

/** Says what one of the caller's uploads is, and what is wrong with it. */
export async function checkUpload(
  context: Pick<RequestContext, 'caller' | 'limits' | 'reader' | 'uploads'>,
  id: string,
  path: string,
  encoding?: string,
): Promise<Uploaded> {
  const content = await fileContent(context.uploads.pathOf(requireCaller(context).id, id), `upload-${id}`);
  const model = await readModelFile(
    context,
    { id: '', owner: '-', ownerId: '', name: '-' },
    { path, blob: '', content, encoding },
  );
  return {
    id,
    size: content.size as number,
    isArchive: await isZip(content),
    model: model ? { ...model.facts, diagnostics: model.findings } : null,
  };
}
