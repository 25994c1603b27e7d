/**
 * What a file's script sees. Start a script with `/// <reference types="anchorage/script" />`.
 * The guide is `docs/scripts.md`.
 */
declare namespace P21 {
  /** `$` is `null`. */
  type Value = Wrapper | null;
  /** What an anchor, a tag or an open reference can be given. Another model's anchor stands for its address. */
  type Assignable = Value | Anchor | string | number | boolean | Assignable[];
  /** Strings, numbers, lists, `.T.` and `.F.` as JavaScript's own. Links stay wrapped, and are read on demand. */
  type Plain =
    null | string | number | boolean | Link | Plain[] | { type: string; value: Plain } | { derived: true };

  interface Entity {
    type: string;
    parameters: Plain[];
    /** The same values by name, as the schema spells them, if that is to be had. */
    attributes?: Record<string, Plain>;
  }
  /** A complex instance has `parts`, and a simple one `type` and `parameters`. `uri` is the file that holds it. */
  interface Instance extends Partial<Entity> {
    id: string;
    uri: string;
    parts?: Entity[];
  }

  abstract class Wrapper<Read = unknown, Text = string | string[]> {
    valueOf(): Read;
    toString(): Text;
    toP21String(): Text;
  }
  class Integer extends Wrapper<number, string> {
    constructor(value: number | bigint | string);
  }
  class Real extends Wrapper<number, string> {
    constructor(value: number);
  }
  // biome-ignore lint/suspicious/noShadowRestrictedNames: the standard names it so
  class String extends Wrapper<string, string> {
    constructor(value: string);
  }
  /** `T` and `F` have boolean values. */
  class Enumeration extends Wrapper<boolean | string, string> {
    constructor(value: boolean | string);
  }
  /** Hexadecimal digits, the first of which counts the padding bits. */
  class Binary extends Wrapper<string, string> {
    constructor(digits: string);
  }
  /** Its value is what it names, or `null` if that is absent. */
  type Link = Wrapper<Instance | Plain, string>;
  /** `#12` */
  class EID extends Wrapper<Instance | Plain, string> {
    constructor(name: number | string);
  }
  /** `@3` */
  class VID extends EID {}
  /** `#ORIGIN` */
  class CIN extends EID {}
  /** `@PI` */
  class CVN extends EID {}
  class URI extends Wrapper<Instance | Plain, string> {
    constructor(address: string | URI);
  }
  /** Its three methods give arrays. */
  class List extends Wrapper<unknown[], string[]> {
    constructor(...members: Assignable[]);
  }

  /** An entry of SCHEMA_POPULATION. */
  class Population {
    constructor(uri: string | URI, stamp?: Date | null, verification?: boolean);
    uri(): URI;
    set_uri(uri: string | URI): void;
    stamp(): Date | null;
    set_stamp(stamp: Date | null): void;
    /** Whether it has a digest, and the file still matches that. */
    verification(): boolean;
    /** Takes the file's digest anew, or with `false` drops it. */
    set_verification(wanted?: boolean): void;
  }

  interface Anchor {
    /** `$value` is the item, and `$NAME` a tag. */
    [member: `$${string}`]: Assignable | undefined;
    get $value(): Value;
    set $value(value: Assignable);
    tag: Record<string, Plain | undefined>;
  }

  interface Model {
    /** Each anchor, and each interface function, by its name. */
    [name: string]: unknown;
    get anchor(): Record<string, Anchor | undefined>;
    /** By a reference's name or number, or by the anchor that serves as its slot. */
    get reference(): Record<string, Assignable | undefined>;
    uri(): URI;
    set_uri(uri: string | URI): void;
    name(): P21.String;
    set_name(name: string | P21.String): void;
    schema_population(): Population[];
    set_schema_population(entries: Population[] | null): void;
  }
  /** Adds an instance to the script's own file. Another file's anchor or address becomes a reference. */
  function add(type: string, ...parameters: Parameter[]): EID;
  /** A complex instance, with the parameters of each part. */
  function add(parts: Record<string, Parameter[]>): EID;
  type Parameter = Assignable | Parameter[] | { type: string; value: Parameter } | { derived: true };

  /** A model's workplan as it runs without scripts or corrections, in millimetres and minutes. */
  function workplan(model: Model): {
    name: string;
    /** Why it could not be read whole. */
    fault: string | null;
    /** Whether it holds a MACHINE_TOOL_REQUIREMENTS. */
    statesRequirements: boolean;
    tools: { name: string; type: string; diameter?: number; length?: number; teeth?: number }[];
    steps: {
      name: string;
      kind: string;
      status: string;
      process: string | null;
      tool: string | null;
      setup: string | null;
      isTilted: boolean;
      /** The spindle speeds, without their signs. */
      spindles: number[];
      /** The highest feed of the step. */
      feed: number;
      /** The most axes that one cut moves. */
      axesAtOnce: number;
      /** The corners between which its moves stay. */
      box: [number[], number[]] | null;
    }[];
  };

  /** For `instanceof`. */
  const Model: { [Symbol.hasInstance](value: unknown): value is Model };
}

/** The file's own model, which is also `this`. */
declare const model: P21.Model;
declare const console: Record<'log' | 'info' | 'warn' | 'error' | 'debug', (...parts: unknown[]) => void>;
