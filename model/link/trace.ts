import { Failure } from '../failure.ts';
import { raiseLimit } from '../limits.ts';
import { describeFinding, type Finding } from '../p21/diagnostics.ts';
import { canonicalId, isNumbered, percentDecoded } from '../p21/tokens.ts';
import { type Instance, is, type Tags, type Value } from '../p21/value.ts';
import { withoutFragment } from './address.ts';
import type { Fragment } from './fragment.ts';
import { digestState, mismatchMessage } from './integrity.ts';
import type { Resolver } from './resolver.ts';

const REASONS = [
  'no-fragment',
  'no-file',
  'no-anchor',
  'no-instance',
  'open',
  'loop',
  'wrong-kind',
  'unreachable',
  'refused',
] as const;
export type Reason = (typeof REASONS)[number];

export type Ending =
  | ({ holder: Fragment; via: string[]; tags: Tags } & ({ instance: Instance } | { value: Value }))
  | { reason: Reason; message: string; via: string[] };

export function reasonOf(failure: Failure): Reason {
  return REASONS.find((reason) => reason === failure.code) ?? 'refused';
}

function requireUsable(uri: string, fatal: Finding | undefined): void {
  if (fatal) throw new Failure('unreadable', `${uri}, ${describeFinding(fatal)}`);
}

/** Follows an item of `holder`, or an absolute `{uri}`, through every forwarding. It loops, so no chain is too deep. */
export async function trace(resolver: Resolver, start: Value, startHolder?: Fragment): Promise<Ending> {
  const via: string[] = [];
  const passed = new Set<string>();
  const pass = (place: string): void => {
    if (passed.has(place))
      throw new Failure('loop', `The links return to ${place} and never end. Point one at an instance.`);
    if (passed.add(place).size > resolver.limits.forwards) {
      throw new Failure(
        'refused',
        `The link is forwarded more than ${resolver.limits.forwards} times. ${raiseLimit('forwards')}`,
      );
    }
  };
  /** The latest import of each kind that was passed, by its sigil. */
  const imports = new Map<string, string>();
  const requireKind = (found: 'an instance' | 'a value'): void => {
    const clash = imports.get(found === 'a value' ? '#' : '@');
    if (clash)
      throw new Failure(
        'wrong-kind',
        `${clash} leads to ${found}. Import instances with # and values with @.`,
      );
  };
  let [holder, item, tags]: [Fragment | undefined, Value, Tags] = [startHolder, start, {}];
  try {
    for (;;) {
      if (is(item, 'uri')) {
        const { hash } = new URL(holder ? resolver.target(holder, item.uri) : item.uri);
        if (hash === '') throw new Failure('no-fragment', `<${item.uri}> names a file only. Add #ANCHOR.`);
        holder = holder ? await follow(resolver, holder, item.uri) : await resolver.open(item.uri);
        requireUsable(holder.uri, holder.interface.fatal);
        via.push(holder.uri + hash);
        pass(holder.uri + hash);
        const name = percentDecoded(hash.slice(1));
        const anchor = holder.anchor(name);
        if (!anchor && !isNumbered(`#${name}`)) {
          throw new Failure(
            'no-anchor',
            `${holder.uri} has no anchor <${name}>, or defines it twice. Run anchorage inspect to list its anchors.`,
          );
        }
        item = anchor ? anchor.item : { ref: canonicalId(`#${name}`) };
        tags = { ...anchor?.tags, ...tags };
        continue;
      }
      if (!holder) throw new TypeError('An item that is not a URI needs its holder');
      if (item === null)
        throw new Failure('open', `${via.at(-1) ?? holder.uri} is an open slot ($). Link it first.`);
      if (!is(item, 'ref')) {
        requireKind(is(item, 'constant') && item.constant.startsWith('#') ? 'an instance' : 'a value');
        return { holder, via, tags, value: item };
      }
      const reference = holder.reference(item.ref);
      if (!reference) {
        const instance = await instanceOf(holder, item.ref);
        requireKind('an instance');
        return { holder, via, tags, instance };
      }
      pass(`${reference.id} in ${holder.uri}`);
      // The 2013 draft uses # for values too.
      if (is(reference.item, 'uri') && isNumbered(reference.id))
        imports.set(reference.id.charAt(0), `${reference.id} in ${holder.uri}`);
      item = reference.item;
      tags = { ...reference.tags, ...tags };
    }
  } catch (error) {
    if (error instanceof Failure) return { reason: reasonOf(error), message: error.message, via };
    throw error;
  }
}

async function follow(resolver: Resolver, holder: Fragment, address: string): Promise<Fragment> {
  const uri = withoutFragment(resolver.target(holder, address));
  const target = await resolver.open(uri);
  for (const { digest } of holder.pins.get(uri) ?? []) {
    if ((await digestState(resolver, uri, digest)) === 'mismatch')
      throw new Failure('refused', mismatchMessage(holder, target));
  }
  return target;
}

async function instanceOf(holder: Fragment, id: string): Promise<Instance> {
  const data = await holder.data();
  requireUsable(holder.uri, data.fatal);
  const instance = await data.instance(id);
  if (instance) return instance;
  throw new Failure(
    'no-instance',
    `${holder.uri} has no readable instance ${id}. Run anchorage check on it, or correct the number.`,
  );
}
