import { collect } from '../../../model/content/content.ts';
import { editInterface } from '../../../model/p21/edit.ts';
import { schemaPopulation, withPopulation } from '../../../model/p21/header.ts';
import { requireEditable, unsignedText } from '../../../model/resolve/editable.ts';
import { survey } from '../../../model/resolve/survey.ts';
import { relativeAddress, withoutFragment } from '../../../model/sources/address.ts';
import { commitOrPropose } from '../../commits/commit.ts';
import type { CommitContext } from '../../commits/context.ts';
import { findRepository, requireRepository } from '../../hosted/access.ts';
import { fileUri, noSuchFile, parseFileAddress, presentName } from '../../hosted/address.ts';
import { hostedInputs, hostedResolver, ownAddress } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Problem } from '../../http/problem.ts';
import type { RequestFacts } from '../../http/request.ts';
import { orphansOf } from '../../link-index/backlinks.ts';

export interface Adoption {
  uri: string;
  /**
   * The link files to add. By default these are all orphans that link into the population, except those in
   * other private repositories, whose addresses would be revealed.
   */
  files?: string[];
  dryRun?: boolean;
  propose?: boolean;
  dropSignatures?: boolean;
  allowBroken?: boolean;
}

/** Adds link files to a model's SCHEMA_POPULATION, in one commit. */
export async function adopt(
  context: CommitContext & Pick<RequestFacts, 'note'>,
  request: Adoption,
): Promise<{ added: string[]; commit: string | null; proposal?: number }> {
  const uri = ownAddress(context, request.uri);
  const asked = parseFileAddress(new URL(uri).pathname);
  if (!asked) throw noSuchFile(uri);
  const repository = await requireRepository(context, asked.owner, asked.repo, 'write');
  const branch = asked.revision === 'HEAD' ? await context.git.defaultBranch(repository.id) : asked.revision;
  if (!(await context.git.branches(repository.id)).includes(branch))
    throw new Problem(
      'not-a-branch',
      `${asked.revision} is not a branch, so nothing can be committed to it. Give the model's address on one.`,
    );

  const [snapshot, objects] = [new Snapshot(context), context.git.objects(repository.id)];
  const resolver = hostedResolver(context, hostedInputs(context, snapshot));
  const model = await requireEditable(resolver, fileUri(context.origin, { ...asked, revision: branch }));
  const members = new Set((await survey(resolver, model.uri)).map(({ fragment }) => fragment.uri));
  const wanted = new Set<string>();
  for (const file of request.files ?? [])
    wanted.add((await resolver.stored(withoutFragment(ownAddress(context, file)))).uri);
  for (const member of request.files ? [] : members) {
    if (!member.startsWith(`${context.origin}/`) || member.includes('!/')) continue;
    for (const orphan of await orphansOf(context, member)) {
      const { owner, repo } = parseFileAddress(new URL(orphan).pathname) ?? asked;
      const home = await findRepository(context, owner, repo);
      if (home?.public || home?.id === repository.id) wanted.add(orphan);
    }
  }
  const added = [...wanted].filter((file) => !members.has(file)).sort();
  if (added.length === 0 || request.dryRun) return { added, commit: null };

  // A relative address that left the branch would lead nowhere in a clone.
  const top = `${fileUri(context.origin, { ...presentName(repository), revision: branch, path: [] })}/`;
  const entries = added.map((file) => ({
    uri: file.startsWith(top) ? relativeAddress(file, model.uri) : file,
    stamp: null,
    digest: null,
  }));
  const header = withPopulation(model.interface.header, [...schemaPopulation(model.interface), ...entries]);
  const path = parseFileAddress(new URL(model.uri).pathname)?.path.join('/') as string;
  const head = (await snapshot.find({ ...asked, revision: branch }))?.commit as string;
  const { warnings: _, ...made } = await commitOrPropose(context, repository, {
    branch,
    message: `Add link files to the population of ${path}\n\n${added.join('\n')}`,
    files: new Map([
      [
        path,
        await collect(
          editInterface(await unsignedText(model, request.dropSignatures), model.interface, { header }),
        ),
      ],
    ]),
    replaces: new Map([[path, (await objects.entryAt(head, path.split('/')))?.id as string]]),
    allowBroken: request.allowBroken,
    propose: request.propose,
  });
  return { added, ...made };
}
