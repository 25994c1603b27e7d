/** Places and unplaces in a hosted assembly, and commits or proposes the result. */
import { noneOnFailure } from '../../../model/failure.ts';
import { readAssemblyFile } from '../../../model/operations/place/assembly-file.ts';
import { occurrencesOf, type PlaceOptions } from '../../../model/operations/place/place.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { isPortablePath } from '../../../storage/git/commit.ts';
import { commitOrPropose } from '../../commits/commit.ts';
import type { CommitContext } from '../../commits/context.ts';
import { requireRepository } from '../../hosted/access.ts';
import { type FileAddress, fileUri, parseFileAddress, presentName } from '../../hosted/address.ts';
import { requireBranch } from '../../hosted/branch.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs, hostedResolver } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Problem } from '../../http/problem.ts';
import { type RequestFacts, requireCaller } from '../../http/request.ts';
import { Reply } from '../../http/responses.ts';
import { hostedFileAt, isAtCommit, uriAt } from './hosted-file.ts';
import type { AssemblyCommitted, AssemblyPreview } from './responses.ts';

type Context = CommitContext & ModelContext & Pick<RequestFacts, 'note'>;
type RepositoryName = Record<'owner' | 'repo', string>;
type Answer = Reply<200, AssemblyPreview> | Reply<201, AssemblyCommitted>;

interface ChangeRequest {
  path: string;
  name: string;
  branch?: string;
  /** The commit that the user was looking at. If the assembly has changed since, that is a conflict. */
  base?: string;
  message?: string;
  propose?: boolean;
  dryRun?: boolean;
  allowBroken?: boolean;
  dropSignatures?: boolean;
}

export interface PlaceRequest extends ChangeRequest, Pick<PlaceOptions, 'at' | 'z' | 'x' | 'pin'> {
  model: string;
}

/** An assembly on its branch, where it need not exist yet. */
interface Target {
  repository: Repository;
  address: FileAddress;
  uri: string;
  snapshot: Snapshot;
}

const VERBS = {
  added: 'Place',
  moved: 'Move',
  replaced: 'Replace',
  updated: 'Update',
  unchanged: 'Keep',
  removed: 'Unplace',
};

export async function placeModel(
  context: Context,
  request: PlaceRequest,
  repository: RepositoryName,
): Promise<Answer> {
  const target = await targetOf(context, request, repository);
  const { name, at, z, x, dropSignatures } = request;
  const { model, ...pinning } = await modelToPlace(context, target, request);
  // A relative address that left the branch would lead nowhere in a clone.
  const relativeWithin = `${fileUri(context.origin, { ...target.address, path: [] })}/`;
  const options = { name, at, z, x, dropSignatures, relativeWithin, ...pinning };
  const work = { operation: 'place', uri: target.uri, model, options } as const;
  const { summary } = await runModelWork(context, work, hostedInputs(context, target.snapshot));
  return record(context, target, request, summary);
}

export async function unplaceModel(
  context: Context,
  request: ChangeRequest,
  repository: RepositoryName,
): Promise<Answer> {
  const target = await targetOf(context, request, repository);
  const { name, dropSignatures } = request;
  const work = { operation: 'unplace', uri: target.uri, name, dropSignatures } as const;
  const { summary } = await runModelWork(context, work, hostedInputs(context, target.snapshot));
  return record(context, target, request, { ...summary, change: 'removed', diagnostics: [] });
}

async function targetOf(
  context: Context,
  request: ChangeRequest,
  { owner, repo }: RepositoryName,
): Promise<Target> {
  requireCaller(context);
  const repository = await requireRepository(context, owner, repo, request.propose ? 'read' : 'write');
  if (!isPortablePath(request.path))
    throw new Problem(
      'invalid-path',
      `${JSON.stringify(request.path)} cannot be checked out on every system. Give a relative path such as rig.stp.`,
    );
  const revision = await requireBranch(context, repository.id, request.branch);
  const address = { ...presentName(repository), revision, path: request.path.split('/') };
  return { repository, address, uri: fileUri(context.origin, address), snapshot: new Snapshot(context) };
}

/**
 * A hosted model is pinned at its commit, so that its owner's next push breaks nothing. That also goes for a plain
 * export outside the assembly's branch, whose digest must be pinned in any case.
 */
async function modelToPlace(
  context: Context,
  target: Target,
  { model, name, pin }: Pick<PlaceRequest, 'model' | 'name' | 'pin'>,
): Promise<{ model: string; pin: boolean | undefined; branch?: string | undefined }> {
  const { repository, address, uri, snapshot } = target;
  const url = URL.parse(model, context.origin);
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Problem(
      'invalid-request',
      `${JSON.stringify(model)} is no web address. Give ${context.origin}/OWNER/REPO/at/REV/PATH.`,
    );
  const file = await hostedFileAt(context, snapshot, url.href);
  if (!file) return { model: url.href, pin };

  const resolver = hostedResolver(context, hostedInputs(context, snapshot));
  const assembly = await readAssemblyFile(resolver, uri).catch(noneOnFailure);
  const old = assembly && occurrencesOf(assembly).find((occurrence) => occurrence.name === name);
  const oldFile = old && (await hostedFileAt(context, snapshot, old.model));
  const wasAtCommit = oldFile?.repository.id === file.repository.id && isAtCommit(oldFile);
  // An occurrence that loses its pin follows its branch again.
  if (pin === false && old?.branch !== undefined && old.model === url.href) {
    const followed = uriAt(context, file, old.branch);
    if (followed !== old.model) return modelToPlace(context, target, { model: followed, name, pin });
  }
  if (isAtCommit(file)) return { model: url.href, pin, branch: wasAtCommit ? old?.branch : undefined };

  const asked = file.address.revision;
  const branch = asked === 'HEAD' ? await context.git.defaultBranch(file.repository.id) : asked;
  const isBeside = file.repository.id === repository.id && branch === address.revision;
  const isPlain = (await resolver.open(url.href)).entries.anchors.length === 0;
  if ((pin ?? wasAtCommit) || (isPlain && !isBeside))
    return { model: uriAt(context, file, file.commit) + url.hash, pin: true, branch };
  return { model: uriAt(context, file, isBeside ? branch : asked) + url.hash, pin };
}

async function record(
  context: Context,
  { repository, address, snapshot }: Target,
  request: ChangeRequest,
  { uri, text, change, diagnostics }: Omit<AssemblyPreview, 'file'> & { text: string | undefined },
): Promise<Answer> {
  const path = (parseFileAddress(new URL(uri).pathname) ?? address).path;
  const objects = context.git.objects(repository.id);
  const head = (await snapshot.revision(address))?.commit;
  const blobAt = async (commit: string | undefined): Promise<string | undefined> =>
    commit && (await objects.entryAt(commit, path))?.id;
  const blob = await blobAt(head);
  if (request.base !== undefined) {
    const base = await objects.commitOf(request.base);
    if (!base)
      throw new Problem('invalid-request', 'The base is no commit of this repository. Load the page again.');
    if ((await blobAt(base)) !== blob)
      throw new Problem(
        'conflict',
        `${request.path} was changed by someone else meanwhile. Look at that change, and try again.`,
      );
  }
  if (text === undefined || request.dryRun)
    return new Reply(200, { uri, change, diagnostics, file: text ?? null });

  const [branch, name] = [address.revision, path.join('/')];
  const draft = {
    message: request.message ?? `${VERBS[change]} ${request.name} in ${name}`,
    files: new Map([[name, Buffer.from(text)]]),
    replaces: new Map(blob ? [[name, blob]] : []),
  };
  const { allowBroken, propose } = request;
  const { warnings, ...made } = await commitOrPropose(context, repository, {
    ...draft,
    branch,
    allowBroken,
    propose,
  });
  const ofLinks = warnings.map(({ file, ...warning }) => ({
    ...warning,
    uri: URL.canParse(file) ? file : fileUri(context.origin, { ...address, path: file.split('/') }),
    column: 1,
    excerpt: '',
  }));
  return new Reply(201, { uri, change, diagnostics: [...diagnostics, ...ofLinks], ...made });
}
