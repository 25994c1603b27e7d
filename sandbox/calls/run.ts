import { Failure } from '../../model/failure.ts';
import type { Argument } from '../../model/p21/call-record.ts';
import { describeFinding, isError } from '../../model/p21/diagnostics.ts';
import { scriptEntries } from '../../model/p21/script-header.ts';
import { standingOf } from '../../model/release/standing.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { rebase } from '../../model/resolve/rebase.ts';
import type { Resolver } from '../../model/resolve/resolver.ts';
import { requirePins } from '../../model/resolve/trace.ts';
import type { Runner } from '../isolate/pool.ts';
import type { Call } from '../protocol.ts';
import { changedInterface, writeChanged } from './changes.ts';
import { Host } from './host.ts';

export interface FunctionCall {
  uri: string;
  function: string;
  /** JSON, or `{model: uri}`. */
  args: unknown[];
  /** The URL at which the changed file is to be kept. */
  output?: string | undefined;
}

export type Failed = { error: string; logs: string[] };

export function isModelArgument(arg: unknown): arg is { model: string } {
  return (
    typeof arg === 'object' &&
    arg !== null &&
    Object.keys(arg).length === 1 &&
    'model' in arg &&
    typeof arg.model === 'string'
  );
}

export function argumentOf(arg: unknown): Argument {
  return isModelArgument(arg) ? arg : { json: arg };
}

export async function runFunction(
  sandbox: Runner,
  resolver: Resolver,
  call: FunctionCall,
): Promise<Failed | { result: unknown; logs: string[]; file?: AsyncIterable<Buffer> | Iterable<Buffer> }> {
  const own = await resolver.open(call.uri);
  const outcome = await callModel(sandbox, resolver, own, call.function, call.args.map(argumentOf));
  if ('error' in outcome) return outcome;
  const { result, logs } = outcome;
  const after = await catchingFailure(logs, () =>
    changedInterface(own, outcome.model, resolver.limits.nesting),
  );
  if ('error' in after) return after;
  return {
    result,
    logs,
    ...(call.output && {
      file: await writeChanged(own, rebase(after, own.uri, call.output), after.added, resolver.limits),
    }),
  };
}

export async function catchingFailure<Result>(
  logs: string[],
  work: () => Promise<Result>,
): Promise<Result | Failed> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Failure) return { error: error.message, logs };
    throw error;
  }
}

/** `model` is the script's own as it left it, not yet checked: see `changedInterface`. It is undefined if an `optional` function is absent. */
export async function callModel(
  sandbox: Runner,
  resolver: Resolver,
  own: Fragment,
  name: string,
  args: Argument[],
  { optional = false } = {},
): Promise<Failed | { result: unknown; returnedItself: boolean; logs: string[]; model: unknown }> {
  const models = [own];
  const passed: Call['args'] = [];
  for (const arg of args) {
    const model = 'model' in arg ? await resolver.open(arg.model) : undefined;
    if (model && !models.includes(model)) models.push(model);
    passed.push(model ? { model: models.indexOf(model) } : (arg as { json: unknown }));
  }
  for (const model of models) {
    // A damaged anchor is left out of the model, and a script must not judge without it.
    const damage = model.interface.findings.find(isError);
    if (damage) throw new Failure('unreadable', `${model.uri}, ${describeFinding(damage)}`);
  }
  const host = new Host(resolver, sandbox.limits, models);
  const first = await catchingFailure([], async () => {
    for (const model of models) await requirePins(resolver, models, model.uri, model);
    // Checking a release may read a whole model, which must not count against the script's time.
    for (const model of models) await standingOf(resolver, model);
    return host.contextSetup(0);
  });
  if ('error' in first) return first;
  const job = {
    first,
    models: models.map(({ uri, interface: { header } }) => ({
      uri,
      scripted: scriptEntries(header).length > 0,
    })),
    call: { function: name, args: passed, optional },
  };
  const outcome = JSON.parse(await sandbox.run(job, (request) => host.answer(request))) ?? {};
  const { logs, tampering } = host;
  if (tampering || typeof outcome.error === 'string') return { error: tampering ?? outcome.error, logs };
  return {
    result: outcome.result ?? null,
    returnedItself: outcome.returnedItself === true,
    logs,
    model: outcome.model,
  };
}
