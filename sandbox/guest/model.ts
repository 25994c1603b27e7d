import type { Wire, WireEntry, WireHeader, WirePart } from '../protocol.ts';
import type { Populations } from './population.ts';
import type { Ask, Values } from './wrappers.ts';

type Section = 'anchors' | 'references';

/** Where a model's interface is kept: here for the script's own, and elsewhere for the others. */
export interface Store {
  /** The address from which its relative addresses start. */
  base: string;
  header(): WireHeader;
  names(section: Section): string[];
  get(section: Section, name: string): WireEntry | undefined;
  /** Only the script's own model has entries, because only that model can be changed. */
  entries?: Record<Section, Map<string, WireEntry>>;
  /** Finds an interface function. Only other files' models have this. */
  callable?(name: string): unknown;
}

/**
 * Gives the maker of `P21.Model` objects, which answer to the published spelling and the draft's. The
 * script's own is the global object. This function's text runs in the isolate.
 */
export function defineModels(
  { P21, wrap, plain, unwrap }: Values,
  populations: Populations,
  ask: Ask,
): { makeModel(store: Store): object; added: WirePart[][] } {
  /** The address of each model object that has been made. */
  const models = new WeakMap<object, string>();
  const addresses = new WeakMap<object, string>();
  P21.Model = { [Symbol.hasInstance]: (value: object) => models.has(value) };

  interface Properties {
    keys(): string[];
    get(key: string): unknown;
    /** Setting `undefined` deletes the entry. */
    set(key: string, value: unknown): void;
  }
  const view = ({ keys, get, set }: Properties, inherited: object | null = {}): object =>
    new Proxy(Object.create(null), {
      get(_, key) {
        const value = typeof key === 'string' ? get(key) : undefined;
        return value === undefined && inherited ? Reflect.get(inherited, key) : value;
      },
      // Assigning undefined is more often a slip than a wish to delete, and is refused as no value.
      set(_, key, value) {
        set(String(key), value === undefined ? Symbol.for('undefined') : value);
        return true;
      },
      deleteProperty(_, key) {
        set(String(key), undefined);
        return true;
      },
      has: (_, key) => typeof key === 'string' && get(key) !== undefined,
      ownKeys: () => [...new Set(keys())],
      getOwnPropertyDescriptor(_, key) {
        const value = typeof key === 'string' ? get(key) : undefined;
        return value === undefined ? value : { value, enumerable: true, configurable: true, writable: true };
      },
    });

  // Scripts in the draft's style assign another model's anchor itself, which stands for its address.
  const incoming = (value: unknown): Wire =>
    addresses.has(value as object)
      ? { kind: 'uri', text: addresses.get(value as object) as string }
      : unwrap(value);

  const added: WirePart[][] = [];
  let highest: number | undefined;
  const parameterOf = (given: unknown): Wire => {
    if (Array.isArray(given)) return given.map(parameterOf);
    const { type, value, derived } = (addresses.has(given as object) ? {} : Object(given)) as Record<
      string,
      unknown
    >;
    if (derived === true) return { kind: 'derived', text: '' };
    return typeof type === 'string' ? { type, value: parameterOf(value) } : incoming(given);
  };
  P21.add = (type: string | Record<string, unknown[]>, ...parameters: unknown[]): unknown => {
    const parts = Object.entries(typeof type === 'string' ? { [type]: parameters } : type);
    highest ??= ask({ highestNumber: true }) as number;
    added.push(parts.map(([name, values]) => ({ type: name, parameters: values.map(parameterOf) })));
    return new (P21.EID as new (name: number) => object)(highest + added.length);
  };
  P21.workplan = (model: object): unknown => {
    const base = models.get(model);
    if (base === undefined) throw new TypeError('P21.workplan takes a model.');
    return ask({ workplan: true, base });
  };

  const makeModel = (store: Store): object => {
    const { base } = store;
    const writable = (): NonNullable<Store['entries']> => {
      if (store.entries) return store.entries;
      throw new TypeError(`A script can change only its own model, not ${base}.`);
    };
    // A plain value does not tell an enumeration from a string, nor a whole real from an integer.
    const likeBefore = (before: Wire | undefined, value: unknown): Wire => {
      const kind = (before as { kind?: string } | null | undefined)?.kind;
      if (kind === 'real' && typeof value === 'number') return { kind, text: String(value) };
      return kind === 'enum' && plain(before as Wire, base) === value ? (before as Wire) : incoming(value);
    };
    const setAnchor = (name: string, value: unknown): void => {
      const { anchors } = writable();
      if (value === undefined) anchors.delete(name);
      else anchors.set(name, { name, item: incoming(value), tags: anchors.get(name)?.tags ?? [] });
    };
    const setReference = (name: string, value: unknown): void => {
      const reference = writable().references.get(name);
      const slot = /^#(.+)/.exec((reference?.item as { text?: string } | null)?.text ?? '')?.[1];
      // A published file cannot leave a reference open, so the reference leads to an open anchor, which is set.
      if (!reference || (slot && store.get('anchors', slot))) setAnchor(slot ?? name, value);
      else reference.item = incoming(value);
    };

    const shown = new Map<string, object>();
    const anchorView = (name: string): object | undefined => {
      if (!store.get('anchors', name)) return undefined;
      if (shown.has(name)) return shown.get(name);
      const tags = (): [string, Wire][] => store.get('anchors', name)?.tags ?? [];
      const tagAs = (as: Values['wrap'], tag: string): unknown => {
        const found = tags().find(([each]) => each === tag);
        return found && as(found[1], base);
      };
      const setTag = (tag: string, value: unknown): void => {
        const anchor = writable().anchors.get(name);
        const all = new Map(tags());
        if (value === undefined) all.delete(tag);
        else all.set(tag, likeBefore(all.get(tag), value));
        if (anchor) anchor.tags = [...all];
      };
      const tag = view({
        keys: () => tags().map(([each]) => each),
        get: (key) => tagAs(plain, key),
        set: setTag,
      });
      const anchor = view({
        keys: () => ['$value', ...tags().map(([each]) => `$${each}`)],
        get(key) {
          if (key === '$value') return wrap(store.get('anchors', name)?.item ?? null, base);
          return key === 'tag' ? tag : key[0] === '$' ? tagAs(wrap, key.slice(1)) : undefined;
        },
        set(key, value) {
          if (key[0] !== '$')
            throw new TypeError(`An anchor has no "${key}". Set $value, or $${key} for a tag.`);
          if (key === '$value') setAnchor(name, value ?? null);
          else setTag(key.slice(1), value);
        },
      });
      addresses.set(anchor, `${store.entries ? '' : base}#${encodeURIComponent(name)}`);
      shown.set(name, anchor);
      return anchor;
    };
    const referenceItem = (key: string): unknown => {
      const entry = store.get('references', key.replace(/^[#@]/, '')) ?? store.get('anchors', key);
      return entry && wrap(entry.item, base);
    };

    const header = (): WireHeader => {
      writable();
      return store.header();
    };
    const members: Record<string, unknown> = {
      anchor: view({ keys: () => store.names('anchors'), get: anchorView, set: setAnchor }, null),
      reference: view(
        {
          keys: () => [
            ...store.names('references').filter((name) => /\D/.test(name)),
            ...store.names('anchors'),
          ],
          get: referenceItem,
          set: (key, value) => setReference(key.replace(/^[#@]/, ''), value ?? null),
        },
        null,
      ),
      uri: () => wrap({ kind: 'uri', text: store.entries ? store.header().uri : base }, base),
      set_uri: (uri: unknown) => void Object.assign(header(), { uri: `${uri}` }),
      name: () => wrap(store.header().name, base),
      set_name: (name: unknown) => void Object.assign(header(), { name: `${name}` }),
      schema_population: () => store.header().population.map((entry) => populations.show(entry, base)),
      set_schema_population: (all: unknown[] | null) =>
        void Object.assign(header(), { population: Array.from(all ?? [], populations.entryOf) }),
      toJSON: () => ({ model: base }),
    };

    if (!store.entries) {
      const get = (key: string): unknown =>
        Object.hasOwn(members, key)
          ? members[key]
          : key in {}
            ? undefined
            : (anchorView(key) ?? store.callable?.(key));
      const model = view({
        keys: () => store.names('anchors').filter((name) => !(name in members) && !(name in {})),
        get,
        set: writable,
      });
      models.set(model, base);
      return model;
    }

    const define = (name: string, get: () => unknown, set: (value: unknown) => void): void => {
      Object.defineProperty(globalThis, name, {
        get,
        set,
        enumerable: !(name in members),
        configurable: true,
      });
    };
    // An anchor called Object or JSON must not hide the language's own.
    for (const name of store.names('anchors'))
      if (!(name in globalThis))
        define(
          name,
          () => anchorView(name),
          (value) => setAnchor(name, value ?? null),
        );
    for (const name of store.names('references'))
      if (/\D/.test(name) && !(name in globalThis))
        define(
          name,
          () => referenceItem(name),
          (value) => setReference(name, value ?? null),
        );
    for (const [name, value] of Object.entries(members)) {
      // A method wins over an anchor of its name, but scripts in the draft's style fill the slot `name` by assigning to it.
      if ((store.get('references', name) ?? store.get('anchors', name))?.item === null)
        define(
          name,
          () => value,
          (item) => setReference(name, item ?? null),
        );
      else
        Object.defineProperty(globalThis, name, {
          value,
          writable: true,
          enumerable: false,
          configurable: true,
        });
    }
    models.set(globalThis, base);
    return globalThis;
  };
  return { makeModel, added };
}
