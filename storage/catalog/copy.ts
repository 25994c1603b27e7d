import type { Catalog, Tables } from './tables.ts';

/**
 * Each table is listed with its key, after those that it refers to. Derived tables have none, and are not
 * copied.
 */
const KEYS: { [Table in keyof Tables]: (keyof Tables[Table])[] } = {
  settings: ['name'],
  users: ['id'],
  members: ['organisation_id', 'user_id'],
  identities: ['issuer', 'subject'],
  reset_links: ['hash'],
  activity: ['subject_id', 'number'],
  tokens: ['hash'],
  repositories: ['id'],
  former_names: ['name'],
  quotas: ['owner_id'],
  collaborators: ['repository_id', 'user_id'],
  large_files: ['repository_id', 'oid'],
  locks: ['id'],
  proposals: ['id'],
  comments: ['id'],
  protections: ['repository_id'],
  approvals: ['proposal_id', 'user_id'],
  review_requests: ['proposal_id', 'user_id'],
  pushed_heads: ['repository_id', 'head'],
  overrides: ['id'],
  link_baselines: ['id'],
  audits: ['id'],
  webhooks: ['id'],
  deliveries: ['id'],
  notifications: ['id'],
  notification_choices: ['user_id', 'kind'],
  mail_addresses: ['user_id'],
  outbox: ['id'],
  indexed_files: [],
  indexed_heads: [],
  search_terms: [],
  registry: [],
  links: [],
  meshes: [],
  searched_heads: [],
  searched_files: [],
  found_parts: [],
};
const PAGE = 500;

/** Copies one moment of a catalog into one that has no accounts, all or nothing. */
export async function copyCatalog(from: Catalog, to: Catalog): Promise<void> {
  const reading = from.transaction().setIsolationLevel('repeatable read');
  await reading.execute((source) =>
    to.transaction().execute(async (target) => {
      await target.deleteFrom('settings').execute();
      for (const [table, key] of Object.entries(KEYS) as [keyof Tables, string[]][]) {
        const query = key.reduce(
          (ordered, column) => ordered.orderBy(source.dynamic.ref(column)),
          source.selectFrom(table).selectAll().limit(PAGE),
        );
        for (let offset = 0; key.length > 0; offset += PAGE) {
          const rows = await query.offset(offset).execute();
          if (rows.length === 0) break;
          await target.insertInto(table).values(rows).execute();
        }
      }
    }),
  );
}
