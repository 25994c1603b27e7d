/** The entry point `anchorage/sandbox`, which runs the scripts of files, and linkers. */
import '../model/library/older-node.ts';
import type { X509Certificate } from 'node:crypto';
import { Failure, Outage } from '../model/failure.ts';
import { type Address, address, outputUriOf, uriOf } from '../model/library/addresses.ts';
import {
  exactly,
  flag,
  isObject,
  listOf,
  matching,
  optional,
  requireArguments,
  shape,
  text,
  wholeLimitsOf,
} from '../model/library/arguments.ts';
import { trust } from '../model/library/integrity.ts';
import { checkedUri } from '../model/library/operation.ts';
import { aResolver } from '../model/library/resolver.ts';
import type { Ask } from '../model/nc/decisions.ts';
import type { Resolver } from '../model/resolve/resolver.ts';
import { survey } from '../model/resolve/survey.ts';
import { runFunction } from './calls/run.ts';
import * as pool from './isolate/pool.ts';
import { defaultScriptLimits, type ScriptLimits } from './limits.ts';
import { link, type Verdict } from './linkers/link.ts';
import { auditWithLinkers } from './linkers/recheck.ts';
import { isStockLinker } from './linkers/stock.ts';
import { askingScripts } from './linkers/workplan.ts';

export {
  /**
   * The limits on scripts that apply unless others are given. `docs/limits.md` explains each.
   *
   * @example
   * const patient = new Sandbox({ limits: { scriptMs: 5 * defaultScriptLimits.scriptMs } });
   */
  defaultScriptLimits,
  /**
   * Bounds on the time, memory and reading of one call of a script.
   *
   * @example
   * const limits: Partial<ScriptLimits> = { scriptMemoryMb: 256 };
   */
  type ScriptLimits,
} from './limits.ts';
export type {
  /**
   * What a linker decided: the bytes of the link file, or the reason for its refusal.
   *
   * @example
   * const describe = (verdict: Verdict): string => (verdict.linked ? 'Linked.' : verdict.reason);
   */
  Verdict,
} from './linkers/link.ts';

/**
 * A call of a function in a file's script.
 *
 * @example
 * const call: ScriptCall = { function: 'fits', args: [{ model: 'block.stp' }, 0.01] };
 */
export interface ScriptCall {
  function: string;
  /** Each is JSON, or `{ model: address }` for a model. */
  args?: unknown[] | undefined;
  /** Asks for the file as the function leaves it, with its relative links starting from this address. */
  output?: Address | undefined;
}

/**
 * What a call of a script gave. A script that throws or exceeds a limit gives an `error`.
 *
 * @example
 * const outcome: ScriptOutcome = await sandbox.run(resolver, 'block.stp', { function: 'mass' });
 */
export type ScriptOutcome = Awaited<ReturnType<typeof runFunction>>;

/**
 * A call of a linker.
 *
 * @example
 * const call: LinkCall = { linker: 'tool', args: [{ model: 'holder.stp' }, { model: 'insert.stp' }], output: 'tool.stp' };
 */
export interface LinkCall {
  /** The name of a stock linker, or the address of a file with a `link` function. The default is `workplan`. */
  linker?: Address | undefined;
  /** Each is JSON, or `{ model: address }` for a model. */
  args: unknown[];
  /** Where you will keep the link file. Its relative links start from there. */
  output: Address;
  /** Pins the digest of each file that is linked to. */
  pin?: boolean | undefined;
}

function namesModel(arg: unknown): arg is { model: Address } {
  return isObject(arg) && Object.keys(arg).join() === 'model';
}

const json = matching('JSON, or { model: address }', (value) => {
  try {
    return JSON.stringify(value) !== undefined;
  } catch {
    return false;
  }
});
const args = listOf((arg) => (namesModel(arg) ? shape({ model: address })(arg) : json(arg)));

function withUris(given: unknown[]): unknown[] {
  return given.map((arg) => (namesModel(arg) ? { model: uriOf(arg.model) } : arg));
}

/**
 * Runs scripts in isolates, inside confined child processes that start when they are first needed. A script
 * reads only the models that it is given and what they link to. Close the sandbox, or your program will not
 * end.
 *
 * @example
 * const linking = new Sandbox();
 * try {
 *   const args = [{ model: 'workplan.stp' }, { model: 'block.stp' }, 'to-be'];
 *   const verdict = await linking.link(resolver, { args, output: 'job.stp' });
 *   if (verdict.linked) await fs.writeFile('job.stp', verdict.bytes);
 * } finally {
 *   linking.close();
 * }
 */
export class Sandbox {
  readonly #pool: pool.Sandbox;
  #closed = false;

  constructor(options: { limits?: Partial<ScriptLimits> | undefined } = {}) {
    requireArguments('Sandbox', {
      options: [options, exactly<typeof options>({ limits: optional(wholeLimitsOf(defaultScriptLimits)) })],
    });
    this.#pool = new pool.Sandbox(options);
  }

  /** Calls a function of a file's script, as `anchorage run` does. It writes nothing. */
  async run(resolver: Resolver, model: Address, call: ScriptCall): Promise<ScriptOutcome> {
    const uri = checkedUri('Sandbox.run', resolver, model, {}, {});
    requireArguments('Sandbox.run', {
      call: [call, exactly<ScriptCall>({ function: text, args: optional(args), output: optional(address) })],
    });
    return runFunction(this.#openPool(), resolver, {
      uri,
      function: call.function,
      args: withUris(call.args ?? []),
      output: call.output && outputUriOf(call.output),
    });
  }

  /** Runs a linker, as `anchorage link` does. It gives the bytes of the link file, and writes nothing. */
  async link(resolver: Resolver, call: LinkCall): Promise<Verdict> {
    requireArguments('Sandbox.link', {
      resolver: [resolver, aResolver],
      call: [
        call,
        exactly<LinkCall>({ linker: optional(address), args, output: address, pin: optional(flag) }),
      ],
    });
    const { linker = 'workplan' } = call;
    return link(this.#openPool(), resolver, {
      linker: typeof linker === 'string' && isStockLinker(linker) ? linker : uriOf(linker),
      args: withUris(call.args),
      output: outputUriOf(call.output),
      pin: call.pin ? async (uri) => uri : undefined,
    });
  }

  /** Audits a population, and asks the linker of each link file whether it would still make that link. */
  async audit(
    resolver: Resolver,
    model: Address,
    options: { trust?: X509Certificate[] | undefined } = {},
  ): ReturnType<typeof auditWithLinkers> {
    const uri = checkedUri('Sandbox.audit', resolver, model, options, { trust });
    return auditWithLinkers(this.#openPool(), resolver, await survey(resolver, uri), options.trust ?? []);
  }

  /** The option `ask` for one call of `runWorkplan`, which lets scripts decide steps and corrections. */
  ask(resolver: Resolver): Ask {
    requireArguments('Sandbox.ask', { resolver: [resolver, aResolver] });
    return askingScripts(this.#openPool(), resolver);
  }

  /** Ends the child processes, and with them any script that is still running. */
  close(): void {
    this.#closed = true;
    this.#pool.close();
  }

  #openPool(): pool.Runner {
    if (this.#closed) throw new Failure('no-sandbox', 'This sandbox has been closed. Make a new one.');
    // A program has only `Failure` to catch.
    const asFailure = (error: unknown): never => {
      throw error instanceof Outage ? new Failure(error.code, error.message) : error;
    };
    return {
      limits: this.#pool.limits,
      run: (work, answer) => this.#pool.run(work, answer).catch(asFailure),
    };
  }
}
