import { collect } from '../../../model/content/content.ts';
import { commitOrPropose } from '../../commits/commit.ts';
import { requireRepository } from '../../hosted/access.ts';
import { fileUri, noSuchFile, presentName } from '../../hosted/address.ts';
import { requireBranch } from '../../hosted/branch.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import { FLAG, TEXT } from '../../http/route.ts';
import { PROPOSAL_MADE } from '../../http/schemas/changes.ts';
import { DIAGNOSTICS } from '../../http/schemas/diagnostic.ts';
import { described, named, nullable, object, STRING } from '../../http/schemas/schema.ts';
import { route } from '../../route.ts';

const LOCKED = named(
  'Locked',
  object({
    commit: described('This is null if the file had these stamps and digests already.', nullable(STRING)),
    proposal: PROPOSAL_MADE,
    diagnostics: DIAGNOSTICS,
  }),
);

export const lockingRoutes = [
  route(
    {
      id: 'lockModel',
      method: 'post',
      path: '/repos/:owner/:repo/lock',
      summary:
        'Record in the file at path the stamps and digests that its population has now, and commit or propose that',
      input: {
        type: 'object',
        properties: { path: TEXT, branch: TEXT, dropSignatures: FLAG, propose: FLAG },
        required: ['path'],
      },
      responses: { 201: LOCKED },
    },
    async (context, { path: asked, branch: askedBranch, dropSignatures, propose }, { owner, repo }) => {
      const repository = await requireRepository(context, owner, repo, 'write');
      const branch = await requireBranch(context, repository.id, askedBranch);
      const [snapshot, top] = [
        new Snapshot(context),
        { ...presentName(repository), revision: branch, path: [] },
      ];
      const address = { ...top, path: asked.split('/').filter(Boolean) };
      const [uri, file] = [fileUri(context.origin, address), await snapshot.find(address)];
      const old = await file?.objects.entryAt(file.commit, file.address.path);
      if (!file || !old) throw noSuchFile(uri);
      // A relative address that left the branch would lead nowhere in a clone.
      const relativeWithin = `${fileUri(context.origin, top)}/`;
      const work = { operation: 'lock', uri, dropSignatures, relativeWithin } as const;
      const { summary, output } = await runModelWork(context, work, hostedInputs(context, snapshot));
      if (output.size === 0) return { commit: null, ...summary };
      const path = file.address.path.join('/');
      const { warnings: _, ...made } = await commitOrPropose(context, repository, {
        branch,
        message: `Lock ${path}`,
        files: new Map([[path, await collect(output.chunks())]]),
        replaces: new Map([[path, old.id]]),
        propose,
      });
      return { ...made, ...summary };
    },
  ),
];
