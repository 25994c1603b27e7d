/** What crosses between host, child and guest, always as JSON text. */

/** A value. Numbers travel as text, so that `1`, `1.` and integers past 2^53 stay what they are. */
export type Wire = null | string | Wire[] | { kind: WireKind; text: string } | { type: string; value: Wire };
export type WireKind =
  'integer' | 'real' | 'number' | 'enum' | 'binary' | 'ref' | 'constant' | 'uri' | 'derived';

export interface WireAnchor {
  name: string;
  item: Wire;
  tags: [string, Wire][];
}

export interface WireModel {
  uri: string;
  name: string;
  anchors: WireAnchor[];
  population: { uri: string; stamp: string | null; digest: string | null }[];
}

export interface Call {
  /** The first is the script's own. */
  models: WireModel[];
  function: string;
  args: ({ model: number } | { json: unknown })[];
}

export interface Job {
  call: Call;
  scripts: { name: string; source: string }[];
  memoryMb: number;
  resultChars: number;
  /** Ends a child whose parent has died. */
  orphanMs: number;
}

/** From the guest. `base` is the file in which `read` was written. */
export type Question = { log: string } | { read: Wire; base: string };

export type Answer =
  | null
  | { error: string }
  | { base: string; value: Wire }
  | { base: string; id: string; parts: { type: string; parameters: Wire[] }[] };

export type Outcome = { error: string } | { result: unknown; returnedItself: boolean; anchors: WireAnchor[] };
