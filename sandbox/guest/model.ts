import type { Wire, WireAnchor, WireModel } from '../protocol.ts';
import type { Values } from './wrappers.ts';

/**
 * Gives the maker of `P21.Model` objects, which answer to the published spelling and the paper's. The
 * script's own is built on the global object, and records changes in the anchors it was given.
 * This function's text runs in the isolate.
 */
export function defineModels({
  P21,
  wrap,
  plain,
  unwrap,
}: Values): (file: WireModel, global?: object) => object {
  const models = new WeakSet<object>();
  P21.Model = { [Symbol.hasInstance]: (value: object) => models.has(value) };

  return (file, global) => {
    const incoming = (value: unknown): Wire => {
      if (!global) throw new TypeError(`A script can change only its own model, not ${file.uri}.`);
      // The paper assigns another model's anchor itself.
      const address =
        typeof value === 'object' && value !== null ? Reflect.get(value, Symbol.for('address')) : undefined;
      return address === undefined ? unwrap(value) : { kind: 'uri', text: address };
    };
    const tagOf = ({ tags }: WireAnchor, name: string): Wire | undefined =>
      tags.find(([tag]) => tag === name)?.[1];
    const write = (anchor: WireAnchor, name: string | undefined, value: unknown): true => {
      const wire = incoming(value);
      if (name === undefined) anchor.item = wire;
      else anchor.tags = [...new Map([...anchor.tags, [name, wire]])];
      return true;
    };
    const view = (
      keys: () => string[],
      get: (key: string | symbol) => unknown,
      set: (key: string, value: unknown) => boolean,
    ): object =>
      new Proxy(
        {},
        {
          get: (target, key) => {
            const value = get(key);
            return value === undefined ? Reflect.get(target, key) : value;
          },
          set: (_, key, value) => set(String(key), value),
          has: (_, key) => keys().includes(String(key)),
          ownKeys: keys,
          getOwnPropertyDescriptor: (_, key) =>
            keys().includes(String(key))
              ? { value: get(key), enumerable: true, configurable: true, writable: true }
              : undefined,
        },
      );

    const anchorView = (anchor: WireAnchor): object => {
      const read = (wire: Wire | undefined, as: Values['wrap']): unknown =>
        wire === undefined ? undefined : as(wire, file.uri);
      const names = (): string[] => anchor.tags.map(([name]) => name);
      const tag = view(
        names,
        (key) => read(tagOf(anchor, String(key)), plain),
        (key, value) => write(anchor, key, value),
      );
      return view(
        () => [...new Set(['$value', ...names().map((name) => `$${name}`)])],
        (key) => {
          if (key === Symbol.for('address')) return `${file.uri}#${encodeURIComponent(anchor.name)}`;
          if (key === 'tag') return tag;
          if (key === '$value') return wrap(anchor.item, file.uri);
          return typeof key === 'string' && key[0] === '$'
            ? read(tagOf(anchor, key.slice(1)), wrap)
            : undefined;
        },
        (key, value) => {
          if (key[0] !== '$')
            throw new TypeError(`An anchor has no "${key}". Set $value, or $${key} for a tag.`);
          return write(anchor, key === '$value' ? undefined : key.slice(1), value);
        },
      );
    };

    const [model, anchors, references] = [global ?? {}, Object.create(null), Object.create(null)];
    models.add(model);
    for (const anchor of file.anchors) {
      const shown = anchorView(anchor);
      const set = (value: unknown): boolean => write(anchor, undefined, value);
      // An anchor called Object or JSON must not hide the language's own.
      for (const holder of anchor.name in model ? [anchors] : [model, anchors])
        Object.defineProperty(holder, anchor.name, {
          get: () => shown,
          set,
          enumerable: true,
          configurable: true,
        });
      Object.defineProperty(references, anchor.name, {
        get: () => wrap(anchor.item, file.uri),
        set,
        enumerable: true,
      });
    }
    const address = (text: string): unknown => wrap({ kind: 'uri', text }, file.uri);
    const members = {
      anchor: anchors,
      reference: references,
      uri: () => address(file.uri),
      name: () => wrap(file.name, file.uri),
      schema_population: () =>
        file.population.map(({ uri, stamp }) => ({
          uri: () => address(uri),
          stamp: () => (stamp === null ? null : new Date(stamp)),
        })),
      toJSON: () => ({ model: file.uri }),
    };
    // Defined last, so that a method wins over an anchor of its name. Writable, for a script's `var name`.
    for (const [name, value] of Object.entries(members))
      Object.defineProperty(model, name, { value, writable: true, configurable: true });
    return model;
  };
}
