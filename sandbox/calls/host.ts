import { Failure, noneOnFailure } from '../../model/failure.ts';
import { raiseLimit } from '../../model/limits.ts';
import { type Outline, outlineOf } from '../../model/nc/outline.ts';
import { runWorkplan } from '../../model/nc/run.ts';
import { summarize } from '../../model/nc/summary.ts';
import { type Anchor, is, partsOf, typeNameOf } from '../../model/p21/value.ts';
import { claimsRelease, standingOf, withLapse } from '../../model/release/standing.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { digestState } from '../../model/resolve/integrity.ts';
import { addressesIn } from '../../model/resolve/rebase.ts';
import type { Resolver } from '../../model/resolve/resolver.ts';
import { trace } from '../../model/resolve/trace.ts';
import { loadScripts } from '../../model/script/load.ts';
import { absoluteAddress, withoutFragment } from '../../model/sources/address.ts';
import type { ScriptLimits } from '../limits.ts';
import type { Answer, ContextSetup, ModelQuestion, Pin, ReadResult, Request } from '../protocol.ts';
import { highestNumberIn } from './additions.ts';
import { fromWire, malformed, toWire, wireAnchor, wireHeader, wireModel, wireReference } from './wire.ts';

/** Answers what one run of a script asks, with the rights of the resolver and no more. */
export class Host {
  readonly logs: string[] = [];
  /** Why the run must fail even if its script has caught the error: a pinned digest did not match. */
  tampering: string | undefined;
  readonly #resolver: Resolver;
  readonly #limits: ScriptLimits;
  readonly #models: Fragment[];
  /** Per model, the files that its scripts' reads have led to. */
  readonly #reached: Map<string, Fragment>[];
  readonly #written = new Map<Fragment, Set<string>>();
  readonly #outlines = new Map<Fragment, Promise<Outline>>();
  #logChars = 0;
  #reads = 0;
  #readChars = 0;

  constructor(resolver: Resolver, limits: ScriptLimits, models: Fragment[]) {
    this.#resolver = resolver;
    this.#limits = limits;
    this.#models = models;
    this.#reached = models.map(() => new Map());
  }

  async contextSetup(index: number): Promise<ContextSetup> {
    const model = this.#models[index] ?? malformed();
    const { scriptEntries } = this.#limits;
    if (model.entries.anchors.length + model.entries.references.length > scriptEntries)
      throw new Failure(
        'limit',
        `${model.uri} has more than ${scriptEntries} anchors and references, and a script is given them all. ${raiseLimit('scriptEntries')}`,
      );
    const anchors = await this.#shown(model, model.interface.anchors);
    return { model: wireModel(model, anchors), scripts: await loadScripts(this.#resolver, model) };
  }

  /** A release that does not hold is shown as such, so that every script refuses it, however old. */
  async #shown(model: Fragment, anchors: Anchor[]): Promise<Anchor[]> {
    if (!claimsRelease(anchors)) return anchors;
    const standing = await standingOf(this.#resolver, model);
    return 'reason' in standing ? withLapse(anchors, standing) : anchors;
  }

  /** Takes the JSON of a `Request`, and gives that of an `Answer`. */
  async answer(json: string): Promise<string> {
    try {
      const request: Request = JSON.parse(json);
      const text = JSON.stringify({
        answer: await ('open' in request ? this.contextSetup(request.open) : this.#answer(request)),
      } satisfies Answer);
      const { scriptReadChars } = this.#limits;
      this.#readChars += text.length;
      if (this.#readChars <= scriptReadChars) return text;
      throw new Failure(
        'limit',
        `The script read more than ${scriptReadChars} characters. ${raiseLimit('scriptReadChars')}`,
      );
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error.code === 'digest-mismatch') this.tampering ??= error.message;
      return JSON.stringify({ error: error.message } satisfies Answer);
    }
  }

  /** The question is as a script made it, so nothing about it is assumed. */
  async #answer({ asker, granted, question }: Extract<Request, { asker: number }>): Promise<unknown> {
    const { log, read, pin, base, digest, model, inquiry, highestNumber, workplan } = question as Record<
      string,
      unknown
    >;
    if (typeof log === 'string') return this.#log(log);
    if (typeof model === 'number')
      return this.#inquire(this.#models[model] ?? malformed(), inquiry as ModelQuestion);

    const { scriptReads } = this.#limits;
    if (++this.#reads > scriptReads)
      throw new Failure(
        'limit',
        `The script read more than ${scriptReads} instances. ${raiseLimit('scriptReads')}`,
      );
    if (highestNumber) return highestNumberIn(this.#models[asker] ?? malformed());
    const reached = this.#reached[asker] ?? malformed();
    for (const file of granted.flatMap((index) => this.#models[index] ?? [])) reached.set(file.uri, file);
    const holder = reached.get(base as string);
    if (!holder)
      throw new Failure(
        'refused',
        'That value belongs to a file that the script was not given. Pass its model too.',
      );
    if (workplan) return this.#workplan(holder);
    return typeof pin === 'string'
      ? this.#pin(holder, pin, typeof digest === 'string' ? digest : null, reached)
      : this.#read(holder, read, reached);
  }

  #log(line: string): null {
    const room = this.#limits.scriptLogChars - this.#logChars;
    this.#logChars += line.length + 1;
    if (line.length < room) this.logs.push(line);
    else if (room >= 0)
      this.logs.push(`${line.slice(0, room)}… The log is cut here. ${raiseLimit('scriptLogChars')}`);
    return null;
  }

  async #read(holder: Fragment, wire: unknown, reached: Map<string, Fragment>): Promise<ReadResult> {
    const item = fromWire(wire, 1);
    if (is(item, 'uri')) this.#requireReachable(holder, item.uri, reached);
    const ending = await trace(this.#resolver, item, holder, this.#models);
    if ('reason' in ending) {
      // What is absent reads as $. What may exist but could not be had is an error.
      if (ending.reason !== 'refused' && ending.reason !== 'unreachable') return null;
      throw new Failure(ending.tampered ? 'digest-mismatch' : ending.reason, ending.message);
    }
    reached.set(ending.holder.uri, ending.holder);
    if ('value' in ending) return { base: ending.holder.uri, value: toWire(ending.value) };
    const schema = await this.#resolver.schemaOf(ending.holder).catch(noneOnFailure);
    const names = schema?.shapeOf(typeNameOf(ending.instance), 'parts' in ending.instance)?.attributeNames();
    const parts = partsOf(ending.instance).map(({ type, parameters }, at) => ({
      type,
      parameters: parameters.map(toWire),
      ...(names?.[at]?.length === parameters.length && { names: names[at] }),
    }));
    return { base: ending.holder.uri, id: ending.instance.id, parts };
  }

  /** Each file is read once, and only if a script could have read as much itself. */
  #workplan(holder: Fragment): Promise<Outline> {
    const graphBytes = Math.min(this.#limits.scriptReadChars, this.#resolver.limits.graphBytes);
    const outline =
      this.#outlines.get(holder) ??
      Array.fromAsync(runWorkplan(this.#resolver, holder.uri, { graphBytes }))
        .then(summarize)
        .then(outlineOf);
    this.#outlines.set(holder, outline);
    return outline;
  }

  async #pin(
    holder: Fragment,
    address: string,
    pinned: string | null,
    reached: Map<string, Fragment>,
  ): Promise<Pin> {
    this.#requireReachable(holder, address, reached);
    const uri = this.#resolver.target(holder, address);
    return {
      matches: (await digestState(this.#resolver, uri, pinned)) === 'match',
      digest: (await this.#resolver.digest(uri, 'sha256')).toString('base64'),
    };
  }

  /** An address that a script made up could carry what it has read to another host. */
  #requireReachable(holder: Fragment, address: string, reached: Map<string, Fragment>): void {
    const fileOf = (written: string): string => withoutFragment(absoluteAddress(written, holder.uri) ?? '');
    if (reached.has(fileOf(address))) return;
    if (!this.#written.has(holder))
      this.#written.set(holder, new Set(addressesIn(holder.interface).map(fileOf)));
    if (this.#written.get(holder)?.has(fileOf(address))) return;
    throw new Failure(
      'refused',
      `<${address}> is not a link of any model that the script was given. Pass that file as an argument.`,
    );
  }

  /** Answers a question about another model. Only the answer enters the isolate, so the model may be of any size. */
  async #inquire(model: Fragment, inquiry: ModelQuestion | undefined): Promise<unknown> {
    if (inquiry?.about === 'header') return wireHeader(model);
    const { anchors, references } = model.interface;
    if (inquiry?.name === undefined)
      return inquiry?.about === 'anchors'
        ? anchors.map(({ name }) => name)
        : references.map(({ id }) => id.slice(1));
    if (typeof inquiry.name !== 'string') malformed();
    if (inquiry.about !== 'anchors') {
      const reference = model.reference(`#${inquiry.name}`);
      return reference ? wireReference(reference) : null;
    }
    const anchor = model.anchor(inquiry.name);
    return anchor ? (await this.#shown(model, [anchor])).map(wireAnchor)[0] : null;
  }
}
