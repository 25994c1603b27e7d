import { type Draft, writeCommit } from '../../../storage/git/commit.ts';
import { type MergePlan, withModels } from '../../commits/commit-merged.ts';
import { type Choices, type MergeSite, mergeModels, noMergedModels } from '../../commits/merge-models.ts';
import { hasModelName } from '../../link-index/model-file.ts';

/** Plans a draft that was made on `base` for the branch's `head`. Any other file that has changed fails the commit. */
export async function mergeDraft(
  site: Omit<MergeSite, 'objects'>,
  draft: Draft,
  { base, head }: Record<'base' | 'head', string | undefined>,
  choices: Choices,
): Promise<MergePlan> {
  const touched = [...draft.files.keys()];
  const models =
    base && head && base !== head && touched.some(hasModelName)
      ? await site.context.git.inQuarantine(site.repository.id, async (objects) =>
          mergeModels(
            { ...site, objects },
            { base, ours: head, theirs: await writeCommit(objects, base, draft) },
            choices,
          ),
        )
      : noMergedModels();
  const merged = withModels(draft, models);
  return { ...models, touched, draft: merged.files.size > 0 ? merged : undefined };
}
