import { Failure } from '../model/failure.ts';
import type { Fragment } from '../model/link/fragment.ts';
import { rebase } from '../model/link/rebase.ts';
import type { Resolver } from '../model/link/resolver.ts';
import { describeFinding, isError } from '../model/p21/diagnostics.ts';
import { editInterface } from '../model/p21/edit.ts';
import { scripts } from '../model/p21/header.ts';
import type { Interface } from '../model/p21/value.ts';
import { Host } from './host.ts';
import type { Sandbox } from './pool.ts';
import type { Call } from './protocol.ts';
import { changedAnchors, wireModel } from './wire.ts';

export interface FunctionCall {
  uri: string;
  function: string;
  /** JSON, or `{model: uri}`. */
  args: unknown[];
  /** The URL at which the changed file is to be kept. */
  output?: string | undefined;
}

type Failed = { error: string; logs: string[] };

export function isModelArgument(arg: unknown): arg is { model: string } {
  return (
    typeof arg === 'object' &&
    arg !== null &&
    Object.keys(arg).length === 1 &&
    'model' in arg &&
    typeof arg.model === 'string'
  );
}

export async function runFunction(
  sandbox: Sandbox,
  resolver: Resolver,
  call: FunctionCall,
): Promise<Failed | { result: unknown; logs: string[]; file?: AsyncIterable<Buffer> }> {
  const own = await resolver.open(call.uri);
  const outcome = await callModel(sandbox, resolver, own, call.function, call.args);
  if ('error' in outcome) return outcome;
  const { result, logs, after } = outcome;
  return {
    result,
    logs,
    ...(call.output && { file: editInterface(own.text, own.interface, rebase(after, own.uri, call.output)) }),
  };
}

/** `after` is the model's interface as the script left it. */
export async function callModel(
  sandbox: Sandbox,
  resolver: Resolver,
  own: Fragment,
  name: string,
  args: unknown[],
): Promise<Failed | { result: unknown; returnedItself: boolean; logs: string[]; after: Interface }> {
  const models = [own];
  const passed: Call['args'] = [];
  for (const arg of args)
    passed.push(
      isModelArgument(arg) ? { model: models.push(await resolver.open(arg.model)) - 1 } : { json: arg },
    );
  for (const { uri, interface: file } of models) {
    // A damaged anchor is left out of the model, and a script must not judge without it.
    const damage = file.findings.find(isError);
    if (damage) throw new Failure('unreadable', `${uri}, ${describeFinding(damage)}`);
  }
  const host = new Host(resolver, sandbox.limits, models);
  const job = {
    call: { models: models.map(wireModel), function: name, args: passed },
    scripts: scripts(own.interface),
  };
  const outcome = JSON.parse(await sandbox.run(job, (question) => host.answer(question))) ?? {};
  const { logs } = host;
  if (typeof outcome.error === 'string') return { error: outcome.error, logs };
  try {
    const anchors = changedAnchors(own.interface.anchors, outcome.anchors, resolver.limits.nesting);
    return {
      result: outcome.result ?? null,
      returnedItself: outcome.returnedItself === true,
      logs,
      after: { ...own.interface, anchors },
    };
  } catch (error) {
    if (error instanceof Failure) return { error: error.message, logs };
    throw error;
  }
}
