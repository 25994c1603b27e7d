/** The operations by which several people work on one model. */
import * as checkingIn from '../operations/checkout/checkin.ts';
import * as checkingOut from '../operations/checkout/checkout.ts';
import * as merging from '../operations/merge/merge.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Address, address, asPathFailure, localAddress, pathOf, uriOf } from './addresses.ts';
import { amount, matching, recordOf, requireArguments, shape } from './arguments.ts';
import { checkedUri, type ResultOf } from './operation.ts';

const SETTINGS = {
  take: recordOf(matching("'ours' or 'theirs'", (value) => value === 'ours' || value === 'theirs')),
  tolerance: amount,
};

/**
 * Gives one part, sub-assembly or storey as a plain file that opens alone.
 *
 * @example
 * const bolt = await checkout(resolver, 'assembly#bolt');
 * await fs.writeFile('bolt.stp', bolt.chunks());
 */
export async function checkout(resolver: Resolver, piece: Address): ResultOf<typeof checkingOut.checkout> {
  return checkingOut.checkout(resolver, checkedUri('checkout', resolver, piece, {}, {}));
}

/**
 * Puts a file, as a CAD system saved it, in the place of one piece of a split folder. With `base`, the file as it
 * was checked out, what others have changed since is merged. On a conflict, `merged` is false and nothing is written.
 *
 * @example
 * await fs.writeFile('edited.stp', (await checkout(resolver, 'assembly#bolt')).chunks());
 * const { written } = await checkin(resolver, 'edited.stp', 'assembly#bolt');
 */
export async function checkin(
  resolver: Resolver,
  file: Address,
  piece: Address,
  options: Omit<checkingIn.CheckinOptions, 'base'> & { base?: Address | undefined } = {},
): ResultOf<typeof checkingIn.checkin> {
  const uri = checkedUri('checkin', resolver, file, options, { base: address, ...SETTINGS });
  requireArguments('checkin', { piece: [piece, address] });
  const base = options.base === undefined ? undefined : uriOf(options.base);
  return checkingIn.checkin(resolver, uri, uriOf(piece), { ...options, base }).catch(asPathFailure);
}

/**
 * Merges two revisions of a base by meaning, and writes the result to `output`. All three are plain files, or all
 * are split folders. On a conflict, `merged` is false and nothing is written. `take` settles conflicts by name.
 *
 * @example
 * const { conflicts } = await merge(resolver, 'old.stp', 'old.stp', 'new.stp', { output: 'merged.stp' });
 */
export async function merge(
  resolver: Resolver,
  base: Address,
  ours: Address,
  theirs: Address,
  options: Omit<merging.MergeOptions, 'output'> & { output: Address },
): ResultOf<typeof merging.merge> {
  const uri = checkedUri('merge', resolver, base, options, { output: localAddress, ...SETTINGS });
  requireArguments('merge', {
    ours: [ours, address],
    theirs: [theirs, address],
    options: [options, shape({ output: localAddress })],
  });
  const uris = { base: uri, ours: uriOf(ours), theirs: uriOf(theirs) };
  return merging.merge(resolver, uris, { ...options, output: pathOf(options.output) }).catch(asPathFailure);
}
