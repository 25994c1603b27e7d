/** The JSON of the HTTP API, as far as the pages use it. */

export type Value =
  | null
  | string
  | number
  | Value[]
  | { ref: string }
  | { constant: string }
  | { enum: string }
  | { derived: true }
  | { binary: string }
  | { uri: string }
  | { number: string }
  | { type: string; value: Value };

export type Tags = Record<string, Value>;

export interface Entity {
  type: string;
  parameters: Value[];
}

export interface Account {
  user: string;
  admin: boolean;
}

export interface Repository {
  owner: string;
  name: string;
  public: boolean;
  defaultBranch: string;
  access: 'read' | 'write' | 'owner';
}

export interface RepositoryDetail extends Repository {
  branches: string[];
}

export interface Entry {
  name: string;
  kind: 'file' | 'folder';
  size?: number;
}

export interface Tree {
  commit: string | null;
  entries: Entry[];
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  code: string;
  message: string;
  uri: string;
  line: number;
  column: number;
}

export interface FileInterface {
  name: string;
  schemas: string[];
  level: string;
  anchors: { name: string; item: Value; tags: Tags }[];
  /** The 2013 draft's dialect also binds values that are no addresses. */
  references: { id: string; uri: string | null }[];
  scripts: { name: string }[];
  diagnostics: Diagnostic[];
}

export type Resolved = { status: 'resolved'; uri: string; via: string[]; tags: Tags } & (
  | ({ id: string } & (Entity | { parts: Entity[] }))
  | { value: Value }
);

export type Resolution = Resolved | { status: 'unresolved'; reason: string; message?: string };

export interface Population {
  complete: boolean;
  instances: number;
  diagnostics: Diagnostic[];
  files: { uri: string; instances: number; digest: string; stamp: string; signature: string }[];
}

export interface LinkRequest {
  workplan: string;
  workpiece: string;
  as: string;
  repo: string;
  path: string;
}

export interface LinkResult {
  uri: string;
  commit: string;
}
