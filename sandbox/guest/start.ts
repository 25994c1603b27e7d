import type {
  Answer,
  Call,
  JobModel,
  ModelQuestion,
  Outcome,
  PackedValue,
  Thrown,
  WireEntry,
  WireHeader,
  WireModel,
} from '../protocol.ts';
import type { defineModels, Store } from './model.ts';
import type { definePopulations } from './population.ts';
import type { Ask, defineValues } from './wrappers.ts';

/** What the child calls in a file's context, after its scripts have run. Each takes and gives JSON. */
export interface Guest {
  invoke(call: string): void;
  /** Gives an `Outcome`. It is asked for separately, so that a returned promise has time to settle. */
  outcome(): string;
  /** Runs a function for another file's script, and gives a `PackedValue` or a `Thrown`. */
  serve(call: string): string;
  inquire(inquiry: string): string;
}

export interface Parts {
  defineValues: typeof defineValues;
  definePopulations: typeof definePopulations;
  defineModels: typeof defineModels;
}

/** Makes the global object the file's model, which gives scripts their `this`. This function's text runs in the isolate. */
export function startGuest(send: (json: string) => string, setting: string, parts: Parts): Guest {
  const { parse, stringify } = JSON;
  const {
    index,
    models: given,
    model: file,
  }: { index: number; models: JobModel[]; model: WireModel } = parse(setting);
  const ask: Ask = (question) => {
    const reply: Answer = parse(send(stringify(question)));
    if ('error' in reply) throw new Error(reply.error);
    return reply.answer;
  };
  const home = file.uri;
  const values = parts.defineValues(ask, home);
  const { makeModel, added } = parts.defineModels(values, parts.definePopulations(values, ask, home), ask);

  const byName = (list: WireEntry[]): Map<string, WireEntry> =>
    new Map(list.map((entry) => [entry.name, entry]));
  const entries = { anchors: byName(file.anchors), references: byName(file.references) };
  const header: WireHeader = { uri: home, name: file.name, population: file.population };
  const own: Store = {
    base: home,
    entries,
    header: () => header,
    names: (section) => [...entries[section].keys()],
    get: (section, name) => entries[section].get(name),
  };
  const model = makeModel(own) as Record<string, unknown>;
  const made = new Map<number, object>([[index, model]]);
  const modelAt = (at: number): object => {
    const inquire = <Result>(inquiry: ModelQuestion): Result => ask({ model: at, inquiry }) as Result;
    const call = (name: string, args: unknown[]): unknown =>
      unpack(
        ask({
          model: at,
          call: { function: name, args: args.map((arg) => ({ parcel: pack(arg) })) },
        }) as PackedValue,
      );
    const store: Store = {
      base: given[at]?.uri as string,
      header: () => inquire({ about: 'header' }),
      names: (about) => inquire({ about }),
      get: (about, name) => inquire<WireEntry | null>({ about, name }) ?? undefined,
      // The language looks for `then` on whatever a promise is given, which is no reason to run a stranger's scripts.
      callable: (name) =>
        given[at]?.scripted && name !== 'then' && inquire({ about: 'function', name })
          ? (...args: unknown[]) => call(name, args)
          : undefined,
    };
    return made.get(at) ?? (made.set(at, makeModel(store)).get(at) as object);
  };

  const MARK = '\u0000P21';
  function pack(value: unknown): PackedValue {
    const models: number[] = [];
    const json = stringify([value], function (this: Record<string, unknown>, key, converted) {
      const raw = this[key];
      const [at] = [...made].find(([, each]) => each === raw) ?? [];
      if (at !== undefined) models.push(at);
      const portable = at ?? values.portable(raw);
      return portable === undefined ? converted : { [MARK]: portable };
    });
    return { json, models };
  }
  function unpack({ json }: PackedValue): unknown {
    return parse(json, (_, value) => {
      const portable = value?.[MARK];
      return portable === undefined
        ? value
        : typeof portable === 'number'
          ? modelAt(portable)
          : values.wrap(portable.wire, portable.base);
    })[0];
  }

  const text = (value: unknown): string => {
    try {
      return typeof value !== 'object' || value instanceof Error
        ? String(value)
        : (stringify(value) ?? String(value));
    } catch {
      return `[${typeof value} that cannot be shown]`;
    }
  };
  const log = (...all: unknown[]): void => void ask({ log: all.map(text).join(' ') });
  // WebAssembly is removed, because its memory lies outside the isolate's limit.
  Reflect.deleteProperty(globalThis, 'WebAssembly');
  for (const [name, value] of Object.entries({
    P21: values.P21,
    model,
    console: { log, info: log, warn: log, error: log, debug: log },
  }))
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  const builtIn = new Set(
    Object.values(Object.getOwnPropertyDescriptors(globalThis)).map(({ value }) => value),
  );

  const functionNamed = (name: string): unknown => {
    const found = Object.getOwnPropertyDescriptor(model, name)?.value;
    return typeof found === 'function' && !builtIn.has(found) ? found : undefined;
  };
  const apply = (json: string): unknown => {
    const call: Call = parse(json);
    const found = functionNamed(call.function) as (...args: unknown[]) => unknown;
    if (!found) throw `The file has no interface function "${call.function}". Check its !SCRIPT.`;
    return Reflect.apply(
      found,
      model,
      call.args.map((arg) =>
        'model' in arg ? modelAt(arg.model) : 'parcel' in arg ? unpack(arg.parcel) : arg.json,
      ),
    );
  };
  const thrown = (error: unknown): Thrown => ({
    error: text(error),
    stack: error instanceof Error ? text(error.stack) : undefined,
  });
  const orThrown = (work: () => unknown): string => {
    try {
      return stringify(work());
    } catch (error) {
      return stringify(thrown(error));
    }
  };

  let settled: () => Outcome = () => ({ error: 'The function returned a promise that never settles.' });
  const fail = (error: unknown): void => {
    settled = () => thrown(error);
  };
  const succeed = (result: unknown): void => {
    settled = () => ({
      result: result ?? null,
      returnedItself: result === model,
      model: {
        ...header,
        anchors: [...entries.anchors.values()],
        references: [...entries.references.values()],
        added,
      },
    });
  };
  return {
    invoke(call) {
      try {
        const { function: name, optional }: Call = parse(call);
        if (optional && !functionNamed(name)) {
          settled = () => ({ absent: true });
          return;
        }
        const result = apply(call);
        if (result instanceof Promise) result.then(succeed, fail);
        else succeed(result);
      } catch (error) {
        fail(error);
      }
    },
    outcome: () => orThrown(settled),
    serve: (call) =>
      orThrown(() => {
        const result = apply(call);
        if (result instanceof Promise)
          throw 'A function that another file calls must return its result, and not a promise.';
        return pack(result);
      }),
    inquire(json) {
      const inquiry: ModelQuestion = parse(json);
      if (inquiry.about === 'header') return stringify(header);
      if (inquiry.about === 'function') return stringify(functionNamed(inquiry.name) !== undefined);
      return stringify(
        inquiry.name === undefined
          ? own.names(inquiry.about)
          : (own.get(inquiry.about, inquiry.name) ?? null),
      );
    },
  };
}
