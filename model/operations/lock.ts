import { isDeepStrictEqual } from 'node:util';
import type { Content } from '../content/content.ts';
import { spool } from '../content/spool.ts';
import { Failure } from '../failure.ts';
import { type Diagnostic, isError } from '../p21/diagnostics.ts';
import { editInterface } from '../p21/edit.ts';
import { type PopulationEntry, schemaPopulation, withPopulation } from '../p21/header.ts';
import { settleRelease } from '../release/settle.ts';
import { Incomplete } from '../resolve/assemble.ts';
import { requireEditable, unsignedText } from '../resolve/editable.ts';
import type { Fragment } from '../resolve/fragment.ts';
import { digestState, mismatchMessage, stampState, visitStamp } from '../resolve/integrity.ts';
import { addressesIn } from '../resolve/rebase.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Member, survey } from '../resolve/survey.ts';
import { relativeAddress, withoutFragment } from '../sources/address.ts';
import { outermost } from '../sources/archive-source.ts';
import { type Population, population } from './population.ts';

export interface Locked {
  /** The file that was locked, which for a folder is its master. */
  uri: string;
  /** Undefined if the file has these stamps and digests already. */
  content: Content | undefined;
  population: Population;
}

/**
 * Records the stamp and the digest of every other file of a population in its root's header. Only the files below
 * `relativeWithin` are added by relative addresses.
 */
export async function lock(
  resolver: Resolver,
  uri: string,
  options: { dropSignatures?: boolean | undefined } = {},
  relativeWithin = '',
): Promise<Locked> {
  const root = await requireEditable(resolver, uri);
  const earlier = schemaPopulation(root.interface);
  await requireNumbersHold(resolver, root, earlier);
  const edited = (text: Content, entries: PopulationEntry[]): Promise<Content> =>
    spool(editInterface(text, root.interface, { header: withPopulation(root.interface.header, entries) }));

  const unpinned = resolver.with(
    root.uri,
    await edited(
      root.text,
      earlier.map(({ uri }) => ({ uri, stamp: null, digest: null })),
    ),
  );
  const [first, ...others] = (await survey(unpinned, root.uri)) as [Member, ...Member[]];
  const pinsBack = others.find(({ fragment }) =>
    fragment.pins.get(root.uri)?.some(({ digest }) => digest !== null),
  );
  if (pinsBack) {
    const message = `${pinsBack.fragment.uri} pins the digest of ${root.uri}. Files cannot pin each other in a circle: writing either digest changes the other. Remove that pin, and lock only the file that people start from.`;
    throw new Failure('digest-circle', message);
  }
  const faults = [first, ...others].flatMap(({ diagnostics }) => diagnostics.filter(isError));
  if (faults.length > 0) throw new Incomplete(faults, 'Mend that before locking it.');

  // An address that the root has stays as it is written. An archive is pinned whole.
  const written = [...first.named].filter(([address]) => !address.startsWith('#'));
  const named = new Set(written.map(([, { fragment }]) => outermost(fragment.uri)));
  const further = others.map(({ fragment }) => outermost(fragment.uri)).filter((file) => !named.has(file));
  const addresses = new Set([
    ...written.map(([address]) => address),
    ...further.map((file) => (file.startsWith(relativeWithin) ? relativeAddress(file, root.uri) : file)),
  ]);
  const kept = new Map(earlier.map((entry) => [entry.uri, entry]));
  const locked: PopulationEntry[] = [];
  for (const address of addresses) {
    const target = unpinned.target(first.fragment, address);
    const [fragment, digest] = [
      await unpinned.open(target),
      (await unpinned.digest(target, 'sha256')).toString('base64'),
    ];
    const old = kept.get(address);
    const current =
      old?.digest === digest && old.stamp !== null && stampState(old.stamp, fragment) !== 'stale';
    if (fragment !== first.fragment)
      locked.push(current ? old : { uri: address, stamp: visitStamp(fragment), digest });
  }
  let content: Content | undefined;
  let warnings: Diagnostic[] = [];
  if (!isDeepStrictEqual(locked, earlier)) {
    const text = await unsignedText(root, options.dropSignatures);
    // New digests must not make a release pass to a geometry that has changed.
    const intent = (await hasChangedPin(resolver, root, earlier)) ? 'doubt' : 'keep';
    const pinned = unpinned.with(root.uri, await edited(text, locked));
    const { diagnostics, ...settled } = await settleRelease(pinned, root.uri, intent);
    [content, warnings] = [await spool(editInterface(text, root.interface, settled)), diagnostics];
  }
  const found = await population(unpinned.with(root.uri, content ?? root.text), root.uri);
  return {
    uri: root.uri,
    content,
    population: { ...found, diagnostics: [...found.diagnostics, ...warnings] },
  };
}

async function hasChangedPin(
  resolver: Resolver,
  root: Fragment,
  entries: PopulationEntry[],
): Promise<boolean> {
  for (const { uri, digest } of entries)
    if ((await digestState(resolver, resolver.target(root, uri), digest)) === 'mismatch') return true;
  return false;
}

/** A new digest on a changed file would bless instance numbers that may now mean something else. */
async function requireNumbersHold(
  resolver: Resolver,
  root: Fragment,
  entries: PopulationEntry[],
): Promise<void> {
  const byNumber = new Set(
    addressesIn(root.interface)
      .filter((address) => /#\d+$/.test(address))
      .map((address) => resolver.target(root, withoutFragment(address))),
  );
  for (const { uri, digest } of byNumber.size > 0 ? entries : []) {
    const target = resolver.target(root, uri);
    if (byNumber.has(target) && (await digestState(resolver, target, digest)) === 'mismatch')
      throw new Failure('digest-mismatch', await mismatchMessage(resolver, root, target, digest));
  }
}
