import { isPortablePath } from '../../../storage/git/commit.ts';
import { commitOrPropose } from '../../commits/commit.ts';
import type { CommitContext } from '../../commits/context.ts';
import { requireRepository } from '../../hosted/access.ts';
import { fileUri, presentName } from '../../hosted/address.ts';
import { requireBranch } from '../../hosted/branch.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { Problem } from '../../http/problem.ts';
import type { RequestFacts } from '../../http/request.ts';
import type { Federation } from './responses.ts';

interface FederationRequest {
  models: string[];
  repo: string;
  path: string;
  branch?: string;
  propose?: boolean;
}

export async function createFederation(
  context: CommitContext & ModelContext & Pick<RequestFacts, 'note'>,
  { models, path, ...request }: FederationRequest,
): Promise<Federation> {
  const [owner = '', repo = ''] = request.repo.split('/');
  const repository = await requireRepository(context, owner, repo, 'write');
  if (!isPortablePath(path))
    throw new Problem(
      'invalid-path',
      `${JSON.stringify(path)} cannot be checked out on every system. Give a relative path such as house.ifc.`,
    );
  const branch = await requireBranch(context, repository.id, request.branch);
  const place = { ...presentName(repository), revision: branch, path: path.split('/') };
  const snapshot = new Snapshot(context);
  if (await snapshot.find(place))
    throw new Problem('exists', `${path} exists already. Choose another path, or remove it first.`);

  const uri = fileUri(context.origin, place);
  const work = {
    operation: 'federate',
    uris: models.map((model) => webAddress(model, context.origin)),
    output: uri,
    // A relative address that left the branch would lead nowhere in a clone.
    relativeWithin: `${fileUri(context.origin, { ...place, path: [] })}/`,
  } as const;
  const { files, text, diagnostics } = (await runModelWork(context, work, hostedInputs(context, snapshot)))
    .summary;
  const { warnings: _, ...made } = await commitOrPropose(context, repository, {
    branch,
    message: `Add the federation ${path}\n\n${files.map((file) => `Model: ${file}`).join('\n')}`,
    files: new Map([[path, Buffer.from(text)]]),
    propose: request.propose,
  });
  return { uri, ...made, files, diagnostics };
}

/** A model may be on another server, and is then read under the same guard as any link of a pushed file. */
function webAddress(model: string, origin: string): string {
  const url = URL.parse(model, origin);
  if (url && /^https?:$/.test(url.protocol)) return url.href;
  throw new Problem(
    'invalid-request',
    `${JSON.stringify(model)} is not a web address. Give /OWNER/REPO/at/REV/PATH, or a URL on another server.`,
  );
}
