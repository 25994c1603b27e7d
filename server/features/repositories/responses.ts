import { CHANGES } from '../../http/schemas/changes.ts';
import { DAMAGED_REPOSITORIES } from '../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  NEXT_PAGE,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const ACCESS = named('Access', literal('read', 'write', 'owner'));

const REPOSITORY_FIELDS = {
  owner: STRING,
  name: STRING,
  description: STRING,
  public: BOOLEAN,
  archived: BOOLEAN,
  access: described("The caller's access.", ACCESS),
  defaultBranch: described('This is null if the repository is damaged.', nullable(STRING)),
};

const REPOSITORY = named('Repository', object(REPOSITORY_FIELDS));
export type RepositorySummary = TypeOf<typeof REPOSITORY>;

export const REPOSITORY_PAGE = named('RepositoryPage', object({ repos: array(REPOSITORY), next: NEXT_PAGE }));

export const REPOSITORY_DETAIL = named(
  'RepositoryDetail',
  object({
    ...REPOSITORY_FIELDS,
    branches: STRINGS,
    tags: STRINGS,
    formerNames: optional(
      described('For an owner: each earlier `OWNER/REPO`, which still leads here.', STRINGS),
    ),
    offeredTo: optional(described('For an owner: the user who has yet to accept it.', nullable(STRING))),
  }),
);
export type RepositoryDetail = TypeOf<typeof REPOSITORY_DETAIL>;

export const DEPENDENT_LIST = named(
  'DependentList',
  object({
    dependents: described('The files of other repositories that link into this one.', STRINGS),
    hidden: described('How many more do that the caller may not read.', INTEGER),
    damaged: DAMAGED_REPOSITORIES,
    hiddenDamaged: described('How many more are damaged that the caller may not read.', INTEGER),
    servesSchemas: described('Whether the server takes its schemas from this repository.', BOOLEAN),
  }),
);
export type DependentList = TypeOf<typeof DEPENDENT_LIST>;

export const DELETED_REPOSITORY = named(
  'DeletedRepository',
  object({
    owner: STRING,
    name: STRING,
    eraseAt: described(
      'Until when the deletion can be undone. It is null once it is erased.',
      nullable(TIME),
    ),
  }),
);

export const OFFER_LIST = named(
  'OfferList',
  object({ offers: array(object({ owner: STRING, name: STRING, description: STRING, bytes: INTEGER })) }),
);
export type OfferList = TypeOf<typeof OFFER_LIST>;

const TREE_ENTRY = named(
  'TreeEntry',
  object({ name: STRING, kind: literal('file', 'folder'), size: optional(INTEGER) }),
);
export type TreeEntry = TypeOf<typeof TREE_ENTRY>;

export const TREE = named(
  'Tree',
  object({
    commit: described('This is null in an empty repository.', nullable(STRING)),
    entries: array(TREE_ENTRY),
  }),
);
export type Tree = TypeOf<typeof TREE>;

export const COLLABORATOR_LIST = named(
  'CollaboratorList',
  object({ collaborators: array(object({ user: STRING, access: ACCESS })) }),
);
export type CollaboratorList = TypeOf<typeof COLLABORATOR_LIST>;

const COMMIT_FIELDS = {
  id: STRING,
  parents: STRINGS,
  author: described('The name that the commit gives, which nothing has checked.', STRING),
  at: TIME,
  subject: STRING,
  body: STRING,
};

export const COMMIT_PAGE = named(
  'CommitPage',
  object({ commits: array(named('Commit', object(COMMIT_FIELDS))), next: NEXT_PAGE }),
);

export const COMMIT_DETAIL = named('CommitDetail', object({ ...COMMIT_FIELDS, changes: CHANGES }));
