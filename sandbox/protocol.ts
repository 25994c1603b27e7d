/** What crosses between host, child and guest, always as JSON text. */
import type { PopulationEntry } from '../model/p21/header.ts';

/** A value. Numbers travel as text, so that `1`, `1.` and integers past 2^53 stay what they are. */
export type Wire = null | string | Wire[] | { kind: WireKind; text: string } | { type: string; value: Wire };
export type WireKind =
  'integer' | 'real' | 'number' | 'enum' | 'binary' | 'ref' | 'constant' | 'uri' | 'derived';

/** An anchor, or a reference by its name without the sigil. */
export interface WireEntry {
  name: string;
  item: Wire;
  tags: [string, Wire][];
}

export interface WireHeader {
  uri: string;
  name: string;
  population: PopulationEntry[];
}

/** All of a model that a script can change. */
export interface WireModel extends WireHeader {
  anchors: WireEntry[];
  references: WireEntry[];
}

/** What a file's context starts from. */
export interface ContextSetup {
  model: WireModel;
  scripts: { name: string; source: string }[];
}

/** A model of the job. Models are named by their index, and the first is the one whose function is called. */
export interface JobModel {
  uri: string;
  scripted: boolean;
}

export interface Job {
  first: ContextSetup;
  models: JobModel[];
  call: Call;
  memoryMb: number;
  resultChars: number;
  /** After this time the child stops the script itself, in case its parent has died. */
  orphanMs: number;
}

/** An argument or a result: JSON in which `{[MARK]: …}` stands for a model or a P21 value. */
export interface PackedValue {
  json: string;
  /** The indexes of the models in it. */
  models: number[];
}

export interface Call {
  function: string;
  /** If this is set, a file without the function gives `absent` and not an error. */
  optional?: boolean;
  args: ({ model: number } | { json: unknown } | { parcel: PackedValue })[];
}

/** A question about another model. `name` is that of an anchor or a reference; without one, the answer is all names. */
export type ModelQuestion =
  | { about: 'header' }
  | { about: 'anchors' | 'references'; name?: string }
  | { about: 'function'; name: string };

/** What a guest asks. `base` is the file in which a value or an address was written. */
export type Question =
  | { log: string }
  | { highestNumber: true }
  | { workplan: true; base: string }
  | { read: Wire; base: string }
  | { pin: string; base: string; digest: string | null }
  | { model: number; inquiry: ModelQuestion }
  | { model: number; call: Call };

/** What the child asks the host. It adds the index of the asking model, and of those that it was given. */
export type Request = { asker: number; granted: number[]; question: unknown } | { open: number };

export interface WirePart {
  type: string;
  parameters: Wire[];
}

export type ReadResult =
  | null
  | { base: string; value: Wire }
  | { base: string; id: string; parts: (WirePart & { names?: string[] })[] };

export interface Pin {
  matches: boolean;
  digest: string;
}

export type Answer = { error: string } | { answer: unknown };

export type Thrown = { error: string; stack?: string | undefined };

/** `added` has the parts of each new instance. They are numbered on from the file's highest number. */
export type Outcome =
  | Thrown
  | { absent: true }
  | { result: unknown; returnedItself: boolean; model: WireModel & { added: WirePart[][] } };
