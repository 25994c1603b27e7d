import type { Call, Outcome } from '../protocol.ts';
import type { defineModels } from './model.ts';
import type { Ask, defineValues } from './wrappers.ts';

/** What the child calls in the isolate after the scripts have run. */
export interface Guest {
  invoke(): void;
  /** JSON of an `Outcome`. Asked for separately, so that a returned promise has had its turn. */
  outcome(): string;
}

/** Makes the global object the file's model, which gives scripts their `this`. This function's text runs in the isolate. */
export function startGuest(
  send: (json: string) => string,
  callJson: string,
  values: typeof defineValues,
  models: typeof defineModels,
): Guest {
  const { parse, stringify } = JSON;
  const call: Call = parse(callJson);
  const ask: Ask = (question) => parse(send(stringify(question)));
  const types = values(ask, call.models[0]?.uri ?? '');
  const makeModel = models(types);
  const made = call.models.map((file, at) => makeModel(file, at === 0 ? globalThis : undefined));
  const model = made[0] as Record<string, unknown>;
  const text = (value: unknown): string =>
    typeof value === 'string' || value instanceof Error ? `${value}` : stringify(value);
  const log = (...parts: unknown[]): void => void ask({ log: parts.map(text).join(' ') });
  // Its memory lies outside the isolate's limit.
  Reflect.deleteProperty(globalThis, 'WebAssembly');
  for (const [name, value] of Object.entries({
    P21: types.P21,
    model,
    console: { log, info: log, warn: log, error: log },
  })) {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
  const builtIn = new Set(
    Object.getOwnPropertyNames(globalThis).map((name) => Reflect.get(globalThis, name)),
  );

  let settled: () => Outcome = () => ({ error: `${call.function} returned a promise that never settles.` });
  const fail = (error: unknown): void => {
    const place =
      error instanceof Error
        ? /\(?([^\s(]+:\d+):\d+/.exec(
            error.stack
              ?.replace(/^.*<isolated-vm.*$/gm, '')
              .split('\n    at ')
              .slice(1)
              .join('\n') ?? '',
          )?.[1]
        : undefined;
    settled = () => ({ error: place ? `${text(error)} (${place})` : text(error) });
  };
  const succeed = (result: unknown): void => {
    settled = () => ({
      result: result ?? null,
      returnedItself: result === model,
      anchors: call.models[0]?.anchors ?? [],
    });
  };
  return {
    invoke() {
      const found: unknown = Object.hasOwn(model, call.function) ? model[call.function] : undefined;
      try {
        if (typeof found !== 'function' || builtIn.has(found))
          throw `The file has no interface function "${call.function}". Check its !SCRIPT.`;
        const result = found.apply(
          model,
          call.args.map((arg) => ('model' in arg ? made[arg.model] : arg.json)),
        );
        if (result instanceof Promise) result.then(succeed, fail);
        else succeed(result);
      } catch (error) {
        fail(error);
      }
    },
    outcome: () => stringify(settled()),
  };
}
