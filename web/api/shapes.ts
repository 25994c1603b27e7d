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

export type Instance = { id: string } & (Entity | { parts: Entity[] });

export interface Paged {
  /** The `from` of the next page. */
  next: number | null;
}

export interface Session {
  user: string | null;
  hasPassword: boolean;
  signUp: boolean;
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
  tags: string[];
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

/** What a commit would break. `file` is a path of the repository, or an address. */
export interface Fault extends Pick<Diagnostic, 'severity' | 'line' | 'message'> {
  file: string;
}

export interface Anchor {
  name: string;
  item: Value;
  tags: Tags;
}

export interface InterfaceFunction {
  name: string;
  parameters: string[];
  doc: string | null;
}

export interface FileInterface {
  uri: string;
  name: string;
  schemas: string[];
  level: string;
  anchors: Anchor[];
  /** The 2013 draft's dialect also binds values that are no addresses. */
  references: { id: string; uri: string | null }[];
  scripts: { name: string; source?: string; address?: string }[];
  functions: InterfaceFunction[];
  diagnostics: Diagnostic[];
}

export type Resolved = { status: 'resolved'; uri: string; via: string[]; tags: Tags } & (
  | Instance
  | { value: Value }
);

export type Resolution = Resolved | { status: 'unresolved'; reason: string; message?: string };

export interface PopulationFile {
  uri: string;
  instances: number;
  digest: string;
  stamp: string;
  signature: string;
  /** Places in the list of files. */
  uses: number[];
}

export interface Population {
  complete: boolean;
  instances: number;
  diagnostics: Diagnostic[];
  files: PopulationFile[];
}

type Point = [number, number, number];
type Speeds = Partial<Record<'feed' | 'spindle', number | null>>;

export interface RunStep {
  name: string;
  uri: string;
  kind: string;
  status: string;
  pass: number;
  feature: { name: string } | null;
  operation: { process: string } | null;
  tool: string | null;
  technology: Speeds | null;
  speeds: Speeds[];
  workpiece: number[];
  moves: (
    | { kind: 'rapid' | 'line'; to: Point }
    | { kind: 'arc'; to: Point; centre: Point; axis: Point; sweep: number }
  )[];
}

export interface Run {
  workplan: string;
  tools: { name: string; diameter?: number }[];
  steps: RunStep[];
  corrections: { step: string; error: number; motion: number[] | null }[];
  logs: string[];
  stopped: string | null;
  diagnostics: Diagnostic[];
}

export interface LinkRequest {
  /** The name of a stock linker. */
  linker: string;
  machine: string;
  holder: string;
  item: string;
  workplan: string;
  workpiece: string;
  as: string;
  repo: string;
  path: string;
}

export interface Backlink {
  uri: string;
  anchor: string | null;
  line: number;
  orphan: boolean;
}

export interface SceneNode {
  /** A place in the list, before this one's, or -1. */
  parent: number;
  title: string;
  name: string;
  type: string;
  usage?: string;
  mesh?: string;
  matrix?: number[];
  tolerances?: string[];
}

export interface Scene {
  nodes: SceneNode[];
  /** Per anchor, the `name` or the `usage` of its nodes. */
  anchors: Record<string, string>;
  diagnostics: Diagnostic[];
}

export interface Found extends Paged {
  damaged?: string[];
  repos: Pick<Repository, 'owner' | 'name' | 'public'>[];
  files: { uri: string; matches: { kind: string; name: string; term: string }[] }[];
}

export interface Uploaded {
  id: string;
  isArchive: boolean;
  model:
    | (Partial<Record<'instances' | 'anchors' | 'occurrences' | 'storeys', number>> & {
        diagnostics: Diagnostic[];
      })
    | null;
}

export interface Committed {
  commit: string | null;
  proposal?: number;
  paths: string[];
  notes: string[];
  diagnostics: (Omit<Diagnostic, 'uri'> & { path: string })[];
}

export interface Commit {
  id: string;
  author: string;
  at: string;
  subject: string;
  body: string;
}

export interface PathChange {
  path: string;
  change: 'added' | 'removed' | 'changed';
}

export interface Changes {
  base: string | null;
  head: string;
  count: number;
  files: PathChange[];
  models: PathChange[];
}

export interface Difference {
  same: boolean;
  instances: [before: number, after: number];
  products: Record<'added' | 'removed' | 'moved' | 'changed', { name: string; title: string }[]>;
  anchors: Record<'added' | 'removed' | 'retargeted' | 'changed', string[]>;
  other: boolean;
  header: string[];
  diagnostics: Diagnostic[];
}

export interface Proposal {
  number: number;
  title: string;
  author: string;
  state: 'open' | 'merged' | 'closed';
  branch: string;
  head: string;
  at: string;
}

export interface Audit {
  id: string;
  status: string;
  cause: string;
  at: string;
  commit: string | null;
  ok: boolean | null;
  files: number;
  conformance: string;
  found: number;
  diagnostics: Diagnostic[];
  mended: Diagnostic[];
}
