import type { Generated, Kysely } from 'kysely';

/** Flags are 0 or 1 and times are ISO 8601 text, which SQLite and PostgreSQL treat alike. */
export interface Tables {
  settings: { name: 'installation' | 'secret'; value: string };
  users: {
    id: string;
    name: string;
    admin: number;
    created_at: string;
    password: string | null;
    organisation: Generated<number>;
    /** A removed owner keeps its row, so that what it wrote keeps its author and nobody else gets its name. */
    state: Generated<'active' | 'disabled' | 'removed'>;
  };
  members: {
    organisation_id: string;
    user_id: string;
    /** The higher of the role that was given by hand and the role that the user's groups give. */
    role: 'read' | 'write' | 'owner';
    given_role: 'read' | 'write' | 'owner' | null;
    group_role: 'read' | 'write' | 'owner' | null;
  };
  /** Who a user is at an OpenID provider. */
  identities: { issuer: string; subject: string; user_id: string };
  reset_links: { hash: string; user_id: string; expires_at: string; maker: 'admin' | 'mail' };
  /** `subject_id` is a repository's id or an owner's, and `details` is JSON text. */
  activity: {
    subject_id: string;
    /** It counts the subject's entries in the order in which they were made. */
    number: number;
    actor: string | null;
    kind: string;
    details: string;
    /** The move of a ref that the entry tells of, as JSON text, while it is not known whether git made it. */
    awaits: string | null;
    created_at: string;
  };
  tokens: {
    hash: string;
    user_id: string;
    created_at: string;
    name: string | null;
    scope: 'read' | 'write' | 'full';
    expires_at: string | null;
    session: number;
    /** The token that a session was started with: its hash, or `unknown` if that was not recorded. */
    started_by: string | null;
  };
  proposals: {
    id: string;
    repository_id: string;
    author_id: string;
    number: number;
    title: string;
    /** A later push of the same topic by its author moves an open proposal. */
    topic: string;
    branch: string;
    head: string;
    /** The commit at which the proposal diverged from its branch. It is recorded on merging. */
    base: string | null;
    state: 'open' | 'merged' | 'closed';
    created_at: string;
  };
  comments: {
    id: string;
    proposal_id: string;
    author_id: string;
    text: string;
    created_at: string;
    /** The part and the viewpoint that it is about, as JSON text. */
    pin: string | null;
  };
  /** `approvals` is null if the default branch is not protected, and `path_owners` is JSON text. */
  protections: {
    repository_id: string;
    approvals: number | null;
    release_approvals: number;
    path_owners: string;
  };
  /** The head that a user has approved last. */
  approvals: { proposal_id: string; user_id: string; head: string; created_at: string };
  /** The head that a user has last been asked to review. */
  review_requests: Tables['approvals'];
  /** Who first pushed, committed or proposed a commit as a head. */
  pushed_heads: { repository_id: string; head: string; user_id: string };
  repositories: {
    id: string;
    owner_id: string;
    name: string;
    public: number;
    created_at: string;
    /** Which faults against a schema are errors, and so block a push. */
    enforces?: 'nothing' | 'structure' | 'rules';
    audit_schedule?: string | null;
    next_audit_at?: string | null;
    /** This is 1 if the repository was made for a first push, which has not been accepted yet. */
    provisional?: number;
    description: Generated<string>;
    archived: Generated<number>;
    /** The user who may accept it as their own. */
    offered_to: string | null;
    /** This is set once it has been deleted, and says until when that can be undone. */
    erase_at: string | null;
    /** This is 1 once its data has begun to be removed. */
    erasing: Generated<number>;
    /** Its git objects on disk when they were last measured, plus all that has been let in since. */
    git_bytes: number | null;
  };
  /**
   * The names, as `OWNER/REPO`, that repositories have had. `folded` is the name in small letters. Once its
   * repository has been erased, a name is `kept_for` the id of the last owner.
   */
  former_names: { name: string; folded: string; repository_id: string | null; kept_for: string | null };
  /** What an admin allows an owner in place of the limit `quotaBytes`. */
  quotas: { owner_id: string; bytes: number };
  collaborators: { repository_id: string; user_id: string; access: 'read' | 'write' };
  /** The Git LFS objects that have been uploaded to a repository. */
  large_files: {
    repository_id: string;
    oid: string;
    size: number;
    damaged: number;
    /**
     * This is 1 if no ref reached the object when the repository went public, so only collaborators may read
     * it.
     */
    withheld: number;
  };
  /** The cached meshes that were made with a repository's files, so that a purge can find them. */
  meshes: { repository_id: string; hash: string };
  locks: { id: string; repository_id: string; user_id: string; path: string; created_at: string };
  /** `path`, `blob` and `line` say where a link is written, and `base` is a commit of the repository `target_id`. */
  link_baselines: {
    id: string;
    repository_id: string;
    path: string;
    blob: string;
    line: number;
    target_id: string;
    revision: string;
    target_path: string;
    anchor: string;
    base: string;
  };
  overrides: {
    id: string;
    repository_id: string;
    user_id: string;
    ref: string;
    head: string | null;
    faults: string;
    created_at: string;
  };
  audits: {
    id: string;
    repository_id: string;
    auditor_id: string;
    cause: 'schedule' | 'request' | 'override' | 'commit';
    status: 'queued' | 'running' | 'done';
    created_at: string;
    finished_at?: string | null;
    head?: string | null;
    ok?: number | null;
    /** The report and the targets are both JSON text. */
    report?: string | null;
    targets?: string | null;
  };
  webhooks: {
    id: string;
    repository_id: string;
    url: string;
    secret: string;
    events: string;
    created_at: string;
  };
  deliveries: {
    id: string;
    webhook_id: string;
    event: string;
    body: string;
    created_at: string;
    attempts: number;
    delivered: number;
    /** The time of the next attempt, or null once the delivery has succeeded or been given up. */
    next_at: string | null;
    outcome: string | null;
  };
  notifications: {
    id: string;
    user_id: string;
    /** Where it happened. If that was a change to a part, `dependent_id` is the repository that uses the part. */
    repository_id: string;
    dependent_id: string | null;
    actor_id: string | null;
    kind: 'proposal' | 'comment' | 'review' | 'audit' | 'dependency' | 'offer';
    proposal: number | null;
    /** What else its kind has to say, as JSON text. */
    details: string;
    /** This is 1 if the repository was public when it happened. */
    was_public: number;
    /** This is 0 if it is only mailed. */
    in_app: number;
    is_read: number;
    created_at: string;
  };
  notification_choices: { user_id: string; kind: Tables['notifications']['kind']; app: number; mail: number };
  /** The token is the one that verifies the pending address. */
  mail_addresses: {
    user_id: string;
    verified: string | null;
    pending: string | null;
    token_hash: string | null;
    token_expires_at: string | null;
  };
  outbox: {
    id: string;
    user_id: string;
    purpose: 'notification' | 'verification' | 'reset';
    notification_id: string | null;
    /** Who caused it, and so whose turn it takes. */
    client: string;
    attempts: number;
    /** The time of the next attempt, or null once it has been sent or given up. */
    next_at: string | null;
    created_at: string;
  };

  // The link index, which is derived from git: see `link-index.ts`.
  indexed_files: {
    id: string;
    repository_id: string;
    path: string;
    blob: string;
    relates: number;
    seen_at: string;
    /** The Git LFS object that it points to, while that has not been uploaded. */
    awaits: string | null;
  };
  indexed_heads: { repository_id: string; branch: string; head: string };
  search_terms: { file_id: string; kind: 'path' | 'product' | 'anchor' | 'tag'; name: string; term: string };
  registry: { file_id: string; uuid: string };
  links: {
    file_id: string;
    kind: 'instance' | 'value' | 'forwarding' | 'member' | 'external';
    /** The origin that the link leads to. It is empty if the address names no host. */
    origin: string;
    /**
     * The repository that the link leads to, as `OWNER/REPO`. It is empty for `<#UUID>`, whose `path` is then
     * the UUID.
     */
    repository: string;
    /** The revision that the link leads to. It is empty for the revision of the file that has the link. */
    revision: string;
    path: string;
    anchor: string;
    digest: string | null;
    line: number;
  };

  // The search for parts, which is derived too: see `part-search.ts`.
  searched_heads: {
    repository_id: string;
    /** The commit of the default branch whose parts are all known. It is empty while they are being read. */
    head?: string | null;
    /** While there is work to do: the time of the latest change, and a text that no other change has. */
    due: string | null;
    claimed_until?: string;
  };
  searched_files: {
    id: string;
    repository_id: string;
    path: string;
    /** These two are rows of `indexed_files`. */
    file_id: string;
    library_id: string | null;
    is_complete: number;
  };
  found_parts: {
    id: Generated<number>;
    searched_id: string;
    /** This is 1 if its file is a fragment of a split model. */
    in_fragment: number;
    /** The count of earlier parts of its type in its file. In this order, each file has a part near the top. */
    place: number;
    name: string;
    title: string;
    type: string;
    /** Its properties as JSON text, to say which of them matched. */
    facts: string;
    /** The words of its title and type, and then all its words, with spaces between them. */
    heading: string;
    words: string;
  };
}

export type Catalog = Kysely<Tables>;
