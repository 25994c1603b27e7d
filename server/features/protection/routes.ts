import { ownerNamed } from '../../../storage/catalog/organisations.ts';
import {
  type Protection,
  protectionOf,
  setProtection,
  UNPROTECTED,
} from '../../../storage/catalog/protections.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { isOwnersPattern } from '../../commits/path-owners.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import { TEXT } from '../../http/route.ts';
import {
  array,
  described,
  INTEGER,
  named,
  nullable,
  object,
  STRING,
  STRINGS,
} from '../../http/schemas/schema.ts';
import type { PathParameters } from '../../http/signature.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';

const PATH = '/repos/:owner/:repo/protection';
const APPROVALS = { minimum: 0, maximum: 100 } as const;

const PROTECTION = named(
  'Protection',
  object({
    approvals: described(
      'How many approvals a proposal for the default branch needs. This is null if that branch is not protected.',
      nullable(INTEGER),
    ),
    releaseApprovals: described(
      'How many approvals a change to a release needs. With 0, it needs no proposal.',
      INTEGER,
    ),
    pathOwners: described(
      'A change to the default branch needs the approval of one owner from each rule that it touches.',
      array(object({ path: STRING, owners: STRINGS })),
    ),
  }),
);

/** Changes the fields that are given, and keeps the others. */
async function changeProtection(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'git' | 'note'>,
  { owner, repo }: PathParameters<typeof PATH>,
  change: Partial<Protection>,
): Promise<Protection> {
  const [{ caller, catalog, git }, { id }] = [
    context,
    await requireRepository(context, owner, repo, 'owner'),
  ];
  // This waits for the pushes that were checked by the old rules, so none of them lands after the answer.
  return git.whileLocked(id, 'exclusive', async () => {
    const old = await protectionOf(catalog, id);
    const { approvals, releaseApprovals, pathOwners } = { ...old, ...change };
    if (approvals === null && pathOwners.length > 0)
      throw new Problem(
        'invalid-request',
        'Paths can have owners only while the default branch is protected. Protect it, or remove the owners.',
      );
    const rules = pathOwners.map(({ path, owners }) => ({ path, owners: [...new Set(owners)] }));
    await requireSoundRules(catalog, rules, old);
    const protection = { approvals, releaseApprovals, pathOwners: rules };
    await setProtection(catalog, id, protection, caller);
    return protection;
  });
}

/** An owner who has been removed may stay in the rules, so that they can be mended one at a time. */
async function requireSoundRules(
  catalog: Catalog,
  rules: Protection['pathOwners'],
  old: Protection,
): Promise<void> {
  const known = new Set(old.pathOwners.flatMap(({ owners }) => owners));
  for (const { path, owners } of rules) {
    if (!isOwnersPattern(path))
      throw new Problem(
        'invalid-path',
        `${JSON.stringify(path)} can match no file. Give a path or a pattern such as frame/ or as1/bolt*.stp.`,
      );
    for (const name of owners) {
      if (!known.has(name) && !(await ownerNamed(catalog, name)))
        throw new Problem('no-user', `There is no user or organisation ${name}. Check the name.`);
      known.add(name);
    }
  }
}

export const protectionRoutes = [
  route(
    {
      id: 'getProtection',
      method: 'get',
      path: PATH,
      summary: 'Which changes need a proposal, and whose approval',
      responses: { 200: PROTECTION },
    },
    async (context, _, { owner, repo }) =>
      protectionOf(context.catalog, (await requireRepository(context, owner, repo, 'read')).id),
  ),
  route(
    {
      id: 'setProtection',
      method: 'put',
      path: PATH,
      summary: 'Protect the default branch, paths or releases. A field that is left out stays as it is.',
      input: {
        type: 'object',
        properties: {
          approvals: { type: ['integer', 'null'], ...APPROVALS },
          releaseApprovals: { type: 'integer', ...APPROVALS },
          pathOwners: {
            type: 'array',
            items: {
              type: 'object',
              properties: { path: TEXT, owners: { type: 'array', items: TEXT, minItems: 1 } },
              required: ['path', 'owners'],
            },
          },
        },
        minProperties: 1,
        // A misspelt field would leave something unprotected without a word.
        additionalProperties: false,
      },
      responses: { 200: PROTECTION },
    },
    (context, change, parameters) => changeProtection(context, parameters, change),
  ),
  route(
    {
      id: 'removeProtection',
      method: 'delete',
      path: PATH,
      summary: 'Lift the protection of the default branch, of paths and of releases',
      responses: { 200: PROTECTION },
    },
    (context, _, parameters) => changeProtection(context, parameters, UNPROTECTED),
  ),
];
