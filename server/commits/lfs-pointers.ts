import { digestOf } from '../../model/content/content.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import { contentOf, type NewContent } from '../../storage/git/commit.ts';
import type { Stores } from '../../storage/installation/open.ts';
import { POINTER_BYTES, parsePointer, pointerText } from '../../storage/lfs/pointer.ts';
import { attributesAfter } from '../hosted/attributes.ts';
import { type QuotaContext, requireQuotaFor } from '../hosted/quota.ts';

/** Does for the server's own commits what the client's filter does: a tracked file goes to Git LFS. */
export async function withPointers(
  context: QuotaContext & Pick<Stores, 'largeFiles'>,
  repository: RepositoryName,
  commit: string | undefined,
  files: Map<string, NewContent>,
): Promise<Map<string, NewContent>> {
  const [{ git, largeFiles }, repositoryId] = [context, repository.id];
  const stored = new Map(files);
  for (const [path, file] of files) {
    if (!file || 'blob' in file || path.split('/').at(-1) === '.gitattributes') continue;
    const attributes = await attributesAfter(git.objects(repositoryId), commit, files, path);
    if (attributes.get('filter') !== 'lfs') continue;
    const content = await contentOf(file);
    // An empty file is its own pointer.
    if (content.size === 0 || parsePointer(await content.read(0, POINTER_BYTES))) continue;
    const pointer = {
      oid: (await digestOf(content, 'sha256')).toString('hex'),
      size: content.size as number,
    };
    if (!(await largeFiles.has(repositoryId, pointer))) {
      await requireQuotaFor(context, repository, [pointer]);
      await largeFiles.put(repositoryId, pointer, content.chunks());
    }
    stored.set(path, pointerText(pointer));
  }
  return stored;
}
