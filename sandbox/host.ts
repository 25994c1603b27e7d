import { Failure } from '../model/failure.ts';
import { raiseLimit } from '../model/limits.ts';
import { absoluteAddress, withoutFragment } from '../model/link/address.ts';
import type { Fragment } from '../model/link/fragment.ts';
import type { Resolver } from '../model/link/resolver.ts';
import { trace } from '../model/link/trace.ts';
import { is, leavesOf, partsOf } from '../model/p21/value.ts';
import type { ScriptLimits } from './limits.ts';
import type { Answer } from './protocol.ts';
import { fromWire, malformed, toWire } from './wire.ts';

/** Answers what one run of a script asks. */
export class Host {
  readonly logs: string[] = [];
  readonly #resolver: Resolver;
  readonly #limits: ScriptLimits;
  /** The models that the script was given, and those that their links have led to. */
  readonly #reached: Map<string, Fragment>;
  #logChars = 0;
  #reads = 0;

  constructor(resolver: Resolver, limits: ScriptLimits, models: Fragment[]) {
    this.#resolver = resolver;
    this.#limits = limits;
    this.#reached = new Map(models.map((model) => [model.uri, model]));
  }

  async answer(json: string): Promise<string> {
    try {
      const { log, read, base } = JSON.parse(json) ?? {};
      return JSON.stringify(typeof log === 'string' ? this.#log(log) : await this.#read(read, base));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return JSON.stringify({ error: error.message });
    }
  }

  #log(line: string): null {
    const room = this.#limits.scriptLogChars - this.#logChars;
    this.#logChars += line.length + 1;
    if (line.length < room) this.logs.push(line);
    else if (room >= 0)
      this.logs.push(`${line.slice(0, room)}… The log is cut here. ${raiseLimit('scriptLogChars')}`);
    return null;
  }

  async #read(wire: unknown, base: string): Promise<Answer> {
    const { scriptReads } = this.#limits;
    if (++this.#reads > scriptReads)
      throw new Failure(
        'limit',
        `The script read more than ${scriptReads} instances. ${raiseLimit('scriptReads')}`,
      );
    const holder = this.#reached.get(base) ?? malformed();
    const item = fromWire(wire, 1);
    if (is(item, 'uri')) this.#requireReachable(holder, item.uri);
    const ending = await trace(this.#resolver, item, holder);
    if ('reason' in ending) {
      // What is absent reads as $. What may exist but could not be had is an error.
      return ending.reason === 'refused' || ending.reason === 'unreachable'
        ? { error: ending.message }
        : null;
    }
    this.#reached.set(ending.holder.uri, ending.holder);
    if ('value' in ending) return { base: ending.holder.uri, value: toWire(ending.value) };
    const parts = partsOf(ending.instance).map(({ type, parameters }) => ({
      type,
      parameters: parameters.map(toWire),
    }));
    return { base: ending.holder.uri, id: ending.instance.id, parts };
  }

  /** An address that a script made up could carry what it has read to another host. */
  #requireReachable(holder: Fragment, address: string): void {
    if (this.#reached.has(withoutFragment(absoluteAddress(address, holder.uri) ?? ''))) return;
    for (const { item, tags } of holder.interface.anchors) {
      for (const leaf of leavesOf([item, Object.values(tags)]))
        if (is(leaf, 'uri') && leaf.uri === address) return;
    }
    throw new Failure(
      'refused',
      `<${address}> is not a link of any model that the script was given. Pass that file as an argument.`,
    );
  }
}
