import { link } from '../../../sandbox/linkers/link.ts';
import { isStockLinker } from '../../../sandbox/linkers/stock.ts';
import { isPortablePath } from '../../../storage/git/commit.ts';
import { commitOrPropose } from '../../commits/commit.ts';
import type { CommitContext } from '../../commits/context.ts';
import { requireRepository } from '../../hosted/access.ts';
import { fileUri, parseFileAddress, presentName } from '../../hosted/address.ts';
import { hostedInputs, hostedResolver, ownAddress, withOwnAddresses } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Problem } from '../../http/problem.ts';
import type { RequestFacts } from '../../http/request.ts';
import { Reply } from '../../http/responses.ts';
import type { RequestContext } from '../../services.ts';
import type { LinkCommitted, LinkPreview } from './responses.ts';

interface LinkRequest extends Partial<Record<'workplan' | 'workpiece' | 'as' | 'linker', string>> {
  /** The linker's arguments, in place of `workplan`, `workpiece` and `as`. */
  args?: unknown[];
  repo: string;
  path: string;
  pin?: boolean;
  dryRun?: boolean;
  propose?: boolean;
}

export async function createLink(
  context: CommitContext & Pick<RequestContext, 'note' | 'sandbox'>,
  request: LinkRequest,
): Promise<Reply<201, LinkCommitted> | Reply<200, LinkPreview>> {
  const [owner = '', repo = ''] = request.repo.split('/');
  const repository = await requireRepository(context, owner, repo, 'write');
  if (!isPortablePath(request.path))
    throw new Problem(
      'invalid-path',
      `${JSON.stringify(request.path)} cannot be checked out on every system. Give a relative path such as links/op10.stp.`,
    );
  const { workplan, workpiece, as: role, linker = 'workplan' } = request;
  if (!request.args && !(workplan && workpiece && role))
    throw new Problem(
      'invalid-request',
      'The body needs workplan, workpiece and as, or else args. See /api/v1/openapi.json.',
    );
  const args = withOwnAddresses(context, request.args ?? [{ model: workplan }, { model: workpiece }, role]);

  const branch = await context.git.defaultBranch(repository.id);
  const root = { ...presentName(repository), revision: branch, path: [] };
  const uri = fileUri(context.origin, { ...root, path: request.path.split('/') });
  const snapshot = new Snapshot(context);
  if (await snapshot.find({ ...root, path: request.path.split('/') }))
    throw new Problem('exists', `${request.path} exists already. Choose another path, or remove it first.`);
  const verdict = await link(
    context.sandbox.for(context),
    hostedResolver(context, hostedInputs(context, snapshot)),
    {
      linker: isStockLinker(linker) ? linker : ownAddress(context, linker),
      args,
      output: uri,
      // A relative address that left the branch would lead nowhere in a clone.
      relative: (target) => target.startsWith(`${fileUri(context.origin, root)}/`),
      pin: request.pin ? (target) => atItsCommit(context, snapshot, target) : undefined,
    },
  );
  const { logs } = verdict;
  if (!verdict.linked)
    throw new Problem('link-refused', verdict.reason, {
      members: { linked: false, reason: verdict.reason, logs },
    });
  if (request.dryRun) return new Reply(200, { linked: true, uri, file: String(verdict.bytes), logs });
  const message = request.args
    ? `Add the link ${request.path}\n\nLinker: ${linker}\nArguments: ${JSON.stringify(args)}`
    : `Link the ${role} workpiece in ${request.path}\n\nWorkplan: ${ownAddress(context, workplan)}\nWorkpiece: ${ownAddress(context, workpiece)}`;
  const files = new Map([[request.path, verdict.bytes]]);
  const { warnings: _, ...made } = await commitOrPropose(context, repository, {
    branch,
    message,
    files,
    propose: request.propose,
  });
  return new Reply(201, { uri, ...made });
}

/** A file on another host has no commit that this server knows, and is pinned by its digest alone. */
async function atItsCommit(
  { origin, ownOrigins }: Pick<RequestFacts, 'origin' | 'ownOrigins'>,
  snapshot: Snapshot,
  uri: string,
): Promise<string> {
  const url = new URL(uri);
  const address = ownOrigins.includes(url.origin) ? parseFileAddress(url.pathname) : undefined;
  const file = address && (await snapshot.find(address));
  return file ? fileUri(origin, { ...file.address, revision: file.commit }) : uri;
}
