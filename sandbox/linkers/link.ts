import { Failure } from '../../model/failure.ts';
import { type Argument, withLinkArguments } from '../../model/p21/call-record.ts';
import {
  type PopulationEntry,
  schemaPopulation,
  withFileName,
  withPopulation,
} from '../../model/p21/header.ts';
import { scriptEntries } from '../../model/p21/script-header.ts';
import type { Interface } from '../../model/p21/value.ts';
import { releaseRecord, withUsedSeals } from '../../model/release/record.ts';
import type { Seal } from '../../model/release/seal.ts';
import { standingOf } from '../../model/release/standing.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { visitStamp } from '../../model/resolve/integrity.ts';
import { addressesIn, mapAddresses, rebase } from '../../model/resolve/rebase.ts';
import type { Resolver } from '../../model/resolve/resolver.ts';
import { lastSegment, withoutFragment } from '../../model/sources/address.ts';
import { outermost } from '../../model/sources/archive-source.ts';
import { changedInterface, writeChanged } from '../calls/changes.ts';
import { argumentOf, callModel, catchingFailure } from '../calls/run.ts';
import type { Runner } from '../isolate/pool.ts';
import { requireSoundLinks } from './soundness.ts';
import { isStockLinker, openStock, STOCK_LINKERS } from './stock.ts';

export interface LinkRequest {
  /** The name of a stock linker, or the address of a file with a `link` function. By default, `workplan`. */
  linker?: string | undefined;
  /** JSON, or `{model: uri}`. */
  args: unknown[];
  /** The URL that the link file will have. */
  output: string;
  /** Which targets may be written as relative addresses. By default, all that can be. */
  relative?: ((target: string) => boolean) | undefined;
  /** Pins the digest of each file that is linked to, at the lasting address that this gives for it. */
  pin?: ((uri: string) => Promise<string>) | undefined;
}

export type Verdict = { logs: string[] } & (
  | { linked: true; bytes: Buffer }
  | { linked: false; reason: string }
);

/** A linker accepts by returning its model, and refuses by logging why and returning anything else. */
export async function judge(
  sandbox: Runner,
  resolver: Resolver,
  linker: Fragment,
  args: Argument[],
): Promise<{ logs: string[] } & ({ model: unknown } | { reason: string })> {
  const outcome = await callModel(sandbox, resolver, linker, 'link', args);
  const { logs } = outcome;
  if ('error' in outcome) return { reason: outcome.error, logs };
  return outcome.returnedItself
    ? { model: outcome.model, logs }
    : { reason: logs.at(-1) ?? 'The linker gave no reason. To accept, it must return its own model.', logs };
}

/** Runs a linker. The link file is the linker's own file, as its `link` function leaves it. */
export async function link(sandbox: Runner, resolver: Resolver, request: LinkRequest): Promise<Verdict> {
  const { linker: name = 'workplan', output } = request;
  const linker = await (isStockLinker(name) ? openStock(STOCK_LINKERS[name]) : resolver.open(name));
  const args = request.args.map(argumentOf);
  const judged = await judge(sandbox, resolver, linker, args);
  const { logs } = judged;
  if ('reason' in judged) return { linked: false, reason: judged.reason, logs };

  const written = await catchingFailure(logs, async () => {
    const changed = await changedInterface(linker, judged.model, resolver.limits.nesting);
    const after = rebase(changed, linker.uri, output, () => false);
    const visible = await withArchiveAddresses(resolver, after, args);
    await requireSoundLinks(resolver, visible);
    const pinned = request.pin ? await withPins(resolver, visible, request.pin) : visible;
    // The arguments stay unpinned, so that an audit asks about the models as they then are.
    const called = withLinkArguments(withFileName(pinned.header, lastSegment(output), new Date()), args);
    const header = withUsedSeals(called, await sealsOf(resolver, args));
    const file = await writeChanged(
      linker,
      rebase({ ...pinned, header }, output, output, request.relative),
      changed.added,
      resolver.limits,
    );
    return { bytes: Buffer.concat(await Array.fromAsync(file)) };
  });
  return 'error' in written
    ? { linked: false, reason: written.error, logs }
    : { linked: true, bytes: written.bytes, logs };
}

/** The seals of the arguments that are released, by their places. */
async function sealsOf(resolver: Resolver, args: Argument[]): Promise<Map<number, Seal>> {
  const seals = new Map<number, Seal>();
  for (const [at, arg] of args.entries()) {
    const file = 'model' in arg ? await resolver.open(arg.model) : undefined;
    const seal = file && releaseRecord(file.interface.header)?.seal;
    if (file && seal && (await standingOf(resolver, file)).state === 'released') seals.set(at, seal);
  }
  return seals;
}

/** An archive's root is visible from outside only under the archive's own address. */
async function withArchiveAddresses(
  resolver: Resolver,
  file: Interface,
  args: Argument[],
): Promise<Interface> {
  const given = new Map<string, string>();
  for (const arg of args) {
    const opened = 'model' in arg ? await resolver.open(arg.model) : undefined;
    if (opened && outermost(opened.uri) !== opened.uri) given.set(opened.uri, outermost(opened.uri));
  }
  return mapAddresses(file, (address) => {
    const visible = address.replace(/^[^#]+/, (target) => given.get(target) ?? target);
    if (outermost(withoutFragment(visible)) === withoutFragment(visible)) return visible;
    throw new Failure(
      'refused',
      `The link would name ${visible}, which is not visible from outside its archive. Unpack that, or use its root's anchors.`,
    );
  });
}

/** Pins the digest of each linked file. `file` has absolute addresses, except those within itself. */
async function withPins(
  resolver: Resolver,
  file: Interface,
  lasting: (uri: string) => Promise<string>,
): Promise<Interface> {
  const entries = new Map<string, PopulationEntry>(schemaPopulation(file).map((entry) => [entry.uri, entry]));
  const linked = addressesIn({ ...file, header: [] })
    .filter((address) => address.indexOf('#') > 0)
    .map(withoutFragment);
  const moves = new Map<string, string>();
  for (const uri of new Set([...entries.keys(), ...linked])) {
    const digest = (await resolver.digest(uri, 'sha256')).toString('base64');
    entries.set(uri, { uri, stamp: visitStamp(await resolver.open(uri)), digest });
    moves.set(uri, await lasting(uri));
  }
  // A referenced script has its digest already, so only its address changes.
  for (const script of scriptEntries(file.header))
    if ('address' in script) moves.set(script.address, await lasting(script.address));
  const header = withPopulation(file.header, [...entries.values()]);
  return mapAddresses({ ...file, header }, (address) =>
    address.replace(/^[^#]+/, (target) => moves.get(target) ?? target),
  );
}
