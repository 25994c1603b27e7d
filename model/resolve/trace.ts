import { Failure } from '../failure.ts';
import { LINK_CODES } from '../failure-codes.ts';
import { raiseLimit } from '../limits.ts';
import { describeFinding, type Finding } from '../p21/diagnostics.ts';
import { canonicalId, isNumbered, percentDecoded } from '../p21/tokens.ts';
import { type Instance, is, type Tags, type Value } from '../p21/value.ts';
import { pace } from '../pace.ts';
import { withoutFragment } from '../sources/address.ts';
import { outermost } from '../sources/archive-source.ts';
import type { Fragment } from './fragment.ts';
import { digestState, mismatchMessage } from './integrity.ts';
import type { Resolver } from './resolver.ts';

export type Reason = (typeof LINK_CODES)[number];

/** Why a link leads nowhere. `tampered` is set if a pinned digest does not match. */
type Unresolved = { reason: Reason; message: string; tampered?: true };

/** Where a link ends. */
export type End = ({ holder: Fragment } & ({ id: string } | { value: Value })) | Unresolved;

/** The ends of the places passed so far. With it, following every link of a chain takes linear time. */
export type KnownEnds = Map<string, End>;

export type Ending =
  | ({ holder: Fragment; via: string[]; tags: Tags } & ({ instance: Instance } | { value: Value }))
  | (Unresolved & { via: string[] });

export function reasonOf(failure: Failure): Reason {
  return LINK_CODES.find((reason) => reason === failure.code) ?? 'refused';
}

function requireUsable(uri: string, fatal: Finding | undefined): void {
  if (fatal) throw new Failure('unreadable', `${uri}, ${describeFinding(fatal)}`);
}

/** Follows an item of `holder`, or an absolute `{uri}`, through every forwarding, and reads what it finds. The digests that `pinners` pin count too. */
export async function trace(
  resolver: Resolver,
  start: Value,
  holder?: Fragment,
  pinners: Fragment[] = [],
): Promise<Ending> {
  const path = new Path(resolver, undefined, pinners);
  const end = await path.follow(start, holder);
  const { via, tags } = path;
  if ('reason' in end) return { ...end, via };
  if ('value' in end) return { ...end, via, tags };
  try {
    const instance = (await (await end.holder.data()).instance(end.id)) as Instance;
    return { holder: end.holder, via, tags, instance };
  } catch (error) {
    return { ...unresolved(error), via };
  }
}

export function isInstanceEnd(end: { id: string } | { value: Value }): boolean {
  return 'id' in end || (is(end.value, 'constant') && end.value.constant.startsWith('#'));
}

export function endOf(
  resolver: Resolver,
  start: Value,
  holder: Fragment | undefined,
  known?: KnownEnds,
): Promise<End> {
  return new Path(resolver, known).follow(start, holder);
}

class Tampered extends Failure {
  constructor(message: string) {
    super('refused', message);
  }
}

function unresolved(error: unknown): Unresolved {
  if (error instanceof Tampered) return { reason: 'refused', message: error.message, tampered: true };
  if (error instanceof Failure) return { reason: reasonOf(error), message: error.message };
  throw error;
}

class Path {
  readonly via: string[] = [];
  tags: Tags = {};
  readonly #resolver: Resolver;
  readonly #known: KnownEnds | undefined;
  readonly #passed = new Set<string>();
  /** The files passed that pin others. A survey checks every pin itself, and its ends must not depend on the way. */
  readonly #pinners: Set<Fragment>;
  /** The latest import of each kind that was passed, by its sigil. */
  readonly #imports = new Map<string, string>();

  constructor(resolver: Resolver, known?: KnownEnds, pinners: Fragment[] = []) {
    this.#pinners = new Set(pinners);
    this.#resolver = resolver;
    this.#known = known;
  }

  async follow(start: Value, holder: Fragment | undefined): Promise<End> {
    // Every loop over many links comes through here, and with the files at hand it would never wait.
    await pace();
    const end = await this.#walk(start, holder).catch(unresolved);
    for (const place of this.#passed) this.#known?.set(place, end);
    if ('reason' in end) return end;
    const isInstance = isInstanceEnd(end);
    const clash = this.#imports.get(isInstance ? '@' : '#');
    if (!clash) return end;
    const message = `${clash} leads to ${isInstance ? 'an instance' : 'a value'}. Import instances with # and values with @.`;
    return { reason: 'wrong-kind', message };
  }

  /** Follows a link to its end. It loops instead of recursing, so no chain is too deep. */
  async #walk(start: Value, startHolder: Fragment | undefined): Promise<End> {
    const resolver = this.#resolver;
    for (let [holder, item] = [startHolder, start]; ; ) {
      let place: string;
      let binding: { item: Value; tags: Tags };
      if (is(item, 'uri')) {
        const target = holder ? resolver.target(holder, item.uri) : item.uri;
        const { hash } = new URL(target);
        if (hash === '') throw new Failure('no-fragment', `<${item.uri}> names a file only. Add #ANCHOR.`);
        if (holder?.pinsDigests) this.#pinners.add(holder);
        const pinners = this.#known && holder ? [holder] : this.#pinners;
        holder = await (holder ? resolver.follow(holder, item.uri) : resolver.open(target));
        await requirePins(resolver, pinners, withoutFragment(target), holder);
        requireUsable(holder.uri, holder.interface.fatal);
        place = holder.uri + hash;
        this.via.push(place);
        binding = bindingOf(holder, percentDecoded(hash.slice(1)));
      } else {
        if (!holder) throw new TypeError('An item that is not a URI needs its holder');
        if (item === null)
          throw new Failure('open', `${this.via.at(-1) ?? holder.uri} is an open slot ($). Link it first.`);
        if (!is(item, 'ref')) return { holder, value: item };
        const reference = holder.reference(item.ref);
        if (!reference) return { holder, id: await requireInstance(holder, item.ref) };
        place = `${reference.id} in ${holder.uri}`;
        // The 2013 draft uses # for values too.
        if (is(reference.item, 'uri') && isNumbered(reference.id))
          this.#imports.set(reference.id.charAt(0), place);
        binding = reference;
      }
      const known = this.#known?.get(place);
      if (known) return known;
      this.#pass(place);
      item = binding.item;
      this.tags = { ...binding.tags, ...this.tags };
    }
  }

  #pass(place: string): void {
    const { forwards } = this.#resolver.limits;
    if (this.#passed.has(place))
      throw new Failure('loop', `The links return to ${place} and never end. Point one at an instance.`);
    if (this.#passed.add(place).size > forwards)
      throw new Failure(
        'refused',
        `The link is forwarded more than ${forwards} times. ${raiseLimit('forwards')}`,
      );
  }
}

function bindingOf(holder: Fragment, name: string): { item: Value; tags: Tags } {
  const anchor = holder.linkedAnchor(name);
  if (anchor) return anchor;
  // `id-10` is Part 29's way to say instance 10.
  const id = `#${name.replace(/^id-/, '')}`;
  if (isNumbered(id)) return { item: { ref: canonicalId(id) }, tags: {} };
  throw new Failure(
    'no-anchor',
    `${holder.uri} has no anchor <${name}>, or defines it twice. Run anchorage inspect to list its anchors.`,
  );
}

/** Refuses a file that does not match a digest pinned on it, under the address used or under its own. */
export async function requirePins(
  resolver: Resolver,
  pinners: Iterable<Fragment>,
  address: string,
  target: Fragment,
): Promise<void> {
  for (const pinner of pinners) {
    if (!pinner.pinsDigests) continue;
    for (const uri of new Set([address, target.uri, outermost(target.uri)])) {
      for (const { digest } of pinner.pins.get(uri) ?? []) {
        if ((await digestState(resolver, uri, digest)) === 'mismatch')
          throw new Tampered(await mismatchMessage(resolver, pinner, uri, digest));
      }
    }
  }
}

async function requireInstance(holder: Fragment, id: string): Promise<string> {
  const data = await holder.data();
  requireUsable(holder.uri, data.fatal);
  if ((await data.offsetOf(id)) !== undefined) return id;
  throw new Failure(
    'no-instance',
    `${holder.uri} has no readable instance ${id}. Run anchorage check on it, or correct the number.`,
  );
}
