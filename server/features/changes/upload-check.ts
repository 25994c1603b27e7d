import { fileContent } from '../../../model/content/file.ts';
import { otherFormat, TELLING_BYTES } from '../../../model/content/other-formats.ts';
import { unwrap } from '../../../model/content/unwrap.ts';
import { isZip } from '../../../model/content/zip.ts';
import { noneOnFailure } from '../../../model/failure.ts';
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
    { id: '', owner: '-', ownerId: '', name: '-', formerNames: [] },
    { path, blob: '', content, encoding },
  );
  const head = model
    ? undefined
    : await unwrap(content, context.limits)
        .then((text) => text.read(0, TELLING_BYTES))
        .catch(noneOnFailure);
  const format = head && otherFormat(head);
  return {
    id,
    size: content.size as number,
    isArchive: await isZip(content),
    ...(format?.isModel && { otherFormat: format.message }),
    model: model ? { ...model.facts, diagnostics: model.findings } : null,
  };
}
