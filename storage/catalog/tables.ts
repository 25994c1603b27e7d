import type { Kysely } from 'kysely';

/** Flags are 0 or 1 and times are ISO 8601 text, which SQLite and PostgreSQL treat alike. */
export interface Tables {
  users: { id: string; name: string; admin: number; created_at: string };
  tokens: { hash: string; user_id: string; created_at: string };
  repositories: { id: string; owner_id: string; name: string; public: number; created_at: string };
  collaborators: { repository_id: string; user_id: string; access: 'read' | 'write' };
}

export type Catalog = Kysely<Tables>;
