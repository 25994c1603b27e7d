import type { Question, ReadResult, Wire, WireKind } from '../protocol.ts';

/** Asks the host a question, and throws if the answer is an error. */
export type Ask = (question: Question) => unknown;

export interface Values {
  P21: Record<string, unknown>;
  /** `base` is the file that the value was written in. */
  wrap(wire: Wire, base: string): unknown;
  /** Strings, numbers, lists and booleans as plain JavaScript. */
  plain(wire: Wire, base: string): unknown;
  unwrap(value: unknown): Wire;
  /** A P21 value as another file's context can `wrap` it. Undefined for anything else. */
  portable(value: unknown): { wire: Wire; base: string } | undefined;
}

/** Annex F's value types. This function's text runs in the isolate, so it may use nothing from outside itself. */
export function defineValues(ask: Ask, home: string): Values {
  const bases = new WeakMap<object, string>();
  const baseOf = (wrapper: object): string => bases.get(wrapper) ?? home;

  abstract class Wrapper {
    readonly text: string;
    abstract readonly kind: WireKind | 'string';
    constructor(value: unknown) {
      this.text = `${value}`;
    }
    valueOf(): unknown {
      return this.text;
    }
    toString(): string {
      return this.text;
    }
    toP21String(): string {
      return this.text;
    }
    toJSON(): unknown {
      return this.valueOf();
    }
    // Joining an address to a string must not read what it names.
    [Symbol.toPrimitive](hint: string): unknown {
      return hint === 'string' || this instanceof Link ? this.toString() : this.valueOf();
    }
  }
  class Integer extends Wrapper {
    readonly kind: WireKind = 'integer';
    override valueOf(): number {
      return Number(this.text);
    }
  }
  class Real extends Integer {
    override readonly kind = 'real';
    override toP21String(): string {
      return this.text.toUpperCase().replace(/^(-?\d+)(?=E|$)/, '$1.');
    }
  }
  class Text extends Wrapper {
    readonly kind = 'string';
    override toP21String(): string {
      const hex = (run: string, width: number): string =>
        Array.from(run, (character) =>
          character.codePointAt(0)?.toString(16).toUpperCase().padStart(width, '0'),
        ).join('');
      const body = this.text.replace(
        /(['\\])|([\u{10000}-\u{10FFFF}]+)|[^ -~\u{10000}-\u{10FFFF}]+/gu,
        (run, doubled, astral) =>
          doubled ? run + run : `\\X${astral ? 4 : 2}\\${hex(run, astral ? 8 : 4)}\\X0\\`,
      );
      return `'${body}'`;
    }
  }
  class Enumeration extends Wrapper {
    readonly kind = 'enum';
    constructor(value: unknown) {
      super(typeof value === 'boolean' ? (value ? 'T' : 'F') : `${value}`.replaceAll('.', '').toUpperCase());
    }
    override valueOf(): boolean | string {
      return this.text === 'T' || (this.text === 'F' ? false : this.text);
    }
    override toP21String(): string {
      return `.${this.text}.`;
    }
  }
  class Binary extends Wrapper {
    readonly kind = 'binary';
    override toP21String(): string {
      return `"${this.text}"`;
    }
  }
  abstract class Link extends Wrapper {
    /** The instance or value that it names, read on demand; null if there is none. */
    override valueOf(): unknown {
      const answer = ask({
        read: { kind: this.kind as WireKind, text: this.text },
        base: baseOf(this),
      }) as ReadResult;
      if (answer === null) return null;
      if ('value' in answer) return plain(answer.value, answer.base);
      const parts = answer.parts.map(({ type, parameters: wires, names }) => {
        const parameters = plain(wires, answer.base) as unknown[];
        return {
          type,
          parameters,
          ...(names && { attributes: Object.fromEntries(names.map((name, at) => [name, parameters[at]])) }),
        };
      });
      const all = parts.every(({ attributes }) => attributes) && {
        attributes: Object.assign({}, ...parts.map(({ attributes }) => attributes)),
      };
      return { id: answer.id, uri: answer.base, ...(parts.length === 1 ? parts[0] : { parts, ...all }) };
    }
    override toJSON(): unknown {
      return { [this.kind]: this.text };
    }
  }
  class URI extends Link {
    readonly kind = 'uri';
    override toP21String(): string {
      return `<${this.text}>`;
    }
  }
  const named = (sigil: string, kind: 'ref' | 'constant'): (new (name: unknown) => Wrapper) =>
    class extends Link {
      readonly kind = kind;
      constructor(name: unknown) {
        super(sigil + `${name}`.replace(/^[#@]/, ''));
      }
    };
  const [EID, VID, CIN, CVN] = [
    named('#', 'ref'),
    named('@', 'ref'),
    named('#', 'constant'),
    named('@', 'constant'),
  ];
  class List {
    readonly members: unknown[];
    constructor(...members: unknown[]) {
      this.members = members;
    }
    #each(method: 'valueOf' | 'toString' | 'toP21String'): unknown[] {
      return this.members.map(
        (member) =>
          (wrap(unwrap(member), member instanceof Wrapper ? baseOf(member) : home) as Wrapper | null)?.[
            method
          ]() ?? (method === 'toP21String' ? '$' : null),
      );
    }
    valueOf(): unknown[] {
      return this.#each('valueOf');
    }
    toString(): unknown[] {
      return this.#each('toString');
    }
    toP21String(): unknown[] {
      return this.#each('toP21String');
    }
    toJSON(): unknown[] {
      return this.members;
    }
  }
  Object.setPrototypeOf(List.prototype, Wrapper.prototype);

  function wrap(wire: Wire, base: string): unknown {
    if (wire === null) return null;
    if (typeof wire === 'string') return new Text(wire);
    if (Array.isArray(wire))
      return Object.assign(new List(), { members: wire.map((member) => wrap(member, base)) });
    if ('type' in wire) return { type: wire.type, value: plain(wire.value, base) };
    if (wire.kind === 'derived') return { derived: true };
    const isValue = wire.text[0] === '@';
    const classes = {
      integer: Integer,
      real: Real,
      number: Real,
      enum: Enumeration,
      binary: Binary,
      uri: URI,
      ref: isValue ? VID : EID,
      constant: isValue ? CVN : CIN,
    };
    const wrapper = new classes[wire.kind](wire.text);
    bases.set(wrapper, base);
    return wrapper;
  }

  function plain(wire: Wire, base: string): unknown {
    if (Array.isArray(wire)) return wire.map((member) => plain(member, base));
    const wrapper = wrap(wire, base);
    // A large integer stays wrapped, because as a number it would lose digits.
    if (wrapper instanceof Integer && !Number.isSafeInteger(wrapper.valueOf())) return wrapper;
    return wrapper instanceof Wrapper && !(wrapper instanceof Link) ? wrapper.valueOf() : wrapper;
  }

  function unwrap(value: unknown): Wire {
    if (value === null || typeof value === 'string') return value;
    if (typeof value === 'number')
      return unwrap(Number.isSafeInteger(value) ? new Integer(value) : new Real(value));
    if (typeof value === 'boolean') return unwrap(new Enumeration(value));
    if (value instanceof List) return value.members.map(unwrap);
    if (Array.isArray(value)) return value.map(unwrap);
    if (!(value instanceof Wrapper))
      throw new TypeError(
        `An anchor or tag cannot hold this ${typeof value === 'symbol' ? value.description : typeof value}. Give a P21 value, a string, a number or null.`,
      );
    if (value.kind === 'string') return value.text;
    const base = baseOf(value);
    // Another file's instance can be named here only by its address.
    if (base !== home && value.kind === 'ref') return { kind: 'uri', text: `${base}#${value.text.slice(1)}` };
    if (base !== home && value.kind === 'uri')
      throw new TypeError(`<${value.text}> belongs to ${base}. Link to that model's anchor instead.`);
    return { kind: value.kind, text: value.text };
  }

  function portable(value: unknown): { wire: Wire; base: string } | undefined {
    if (!(value instanceof Wrapper)) return undefined;
    const links = (member: unknown): object[] =>
      member instanceof List ? member.members.flatMap(links) : member instanceof Link ? [member] : [];
    const [base = home, other] = new Set(links(value).map(baseOf));
    // Unwrapping spells each address as this file would, so the base is this file.
    if (other !== undefined) return { wire: unwrap(value), base: home };
    const asWritten = (member: unknown): Wire =>
      member instanceof List
        ? member.members.map(asWritten)
        : member instanceof Link
          ? { kind: member.kind as WireKind, text: member.text }
          : unwrap(member);
    return { wire: asWritten(value), base };
  }

  return {
    portable,
    P21: { Wrapper, Integer, Real, String: Text, Enumeration, Binary, EID, VID, CIN, CVN, List, URI },
    wrap,
    plain,
    unwrap,
  };
}
