/**
 * What is true of a whole revision of a split model, put together from its fragments' summaries. The fragments are
 * summed up in groups, and each sum is kept. So after a change to one fragment, only that one is read, and only its
 * group is summed up again.
 */
import { hash } from 'node:crypto';
import { serialize } from 'node:v8';
import { noneOnFailure } from '../failure.ts';
import { is } from '../p21/value.ts';
import { jointScale, NO_SCALE, type Scale } from '../product/sameness/precision.ts';
import { type Resolver, settingsOf } from '../resolve/resolver.ts';
import { semaphore } from '../semaphore.ts';
import { withoutFragment } from '../sources/address.ts';
import type { FileGroup, Listing, Version } from '../sources/source.ts';
import { type Facts, factsKind, type Outline } from './facts.ts';
import { interning } from './interning.ts';
import { forwardsOf, type Master, type MasterSummary, masterAt, masterSummary } from './master.ts';
import { sharingOf } from './sharing.ts';
import { type Structure, structureOf } from './structure.ts';
import { NO_SCOPE, remember, summarise, versionOf } from './summarise.ts';

/** One revision of a split model, of which no fragment has been parsed. */
export interface ListedModel {
  master: Master;
  summary: MasterSummary;
  /** It may have files that the master does not list. */
  listing: Listing;
}

export interface Census extends ListedModel {
  /** As many as the whole model has, once its copies are merged and its lists joined. */
  instances: number;
  scale: Scale;
  structure: Structure;
  /** Gives undefined for a file that the master does not list. */
  factsOf(file: string): Promise<Facts | undefined>;
  /** Those of all the fragments, at a cost that follows their number. */
  outlines(): Promise<Map<string, Outline>>;
}

/** Raise it when a sum or the structure comes to be something else, or `factsKind` gets a new version. */
const VERSION = 3;
const GROUP_SIZE = 128;
const FILES_AT_ONCE = 8;

/** Gives undefined if the master has anything that only a reading of the whole model can judge, such as a pin. */
export async function listedModel(resolver: Resolver, master: Master): Promise<ListedModel | undefined> {
  const summary = await masterSummary(resolver, master);
  if (!summary.isPlain || summary.pins.length > 0) return undefined;
  const { source } = settingsOf(resolver);
  const listing =
    (await source.listingOf?.(new URL('.', master.uri))) ??
    (await listingByVersions(resolver, master, summary));
  return listing && { master, summary, listing };
}

/** The fragments that two revisions have in different versions, or of which their masters say different things. */
export async function changedFragments(before: ListedModel, after: ListedModel): Promise<Set<string>> {
  const onlyIn = async ({ listing }: ListedModel, other: ListedModel): Promise<Map<string, string>> => {
    const common = new Set(other.listing.groups.map(({ key }) => key));
    const own = await Promise.all(
      listing.groups.flatMap((group) => (common.has(group.key) ? [] : group.files())),
    );
    return new Map(own.flatMap((files) => [...files]));
  };
  const [olds, news] = await Promise.all([onlyIn(before, after), onlyIn(after, before)]);
  const [had, has] = [sharingOf(before.summary).places, sharingOf(after.summary).places];
  const changed = [...olds.keys(), ...news.keys()].filter(
    (file) => olds.get(file) !== news.get(file) && (had.has(file) || has.has(file)),
  );
  if (before.master.key === after.master.key) return new Set(changed);
  const [oldEntries, newEntries] = [entriesIn(before.summary), entriesIn(after.summary)];
  const restated = [...oldEntries, ...newEntries].flatMap(([entry, file]) =>
    oldEntries.has(entry) && newEntries.has(entry) ? [] : file,
  );
  return new Set([...changed, ...restated]);
}

/** Each fragment that a master lists, and each of its anchors that leads into one, with the name of that fragment. */
function entriesIn(summary: MasterSummary): Map<string, string> {
  const entries = new Map(summary.files.map((file) => [file, file]));
  for (const { name, file, anchor } of forwardsOf(summary)) entries.set(`${name} ${file} ${anchor}`, file);
  for (const anchor of summary.anchors)
    if (is(anchor.item, 'uri'))
      entries.set(serialize(anchor).toString('latin1'), withoutFragment(anchor.item.uri));
  return entries;
}

/** Gives undefined if reading the whole model would have anything to report, or would not be as plain as `split` makes it. */
export async function censusOf(resolver: Resolver, model: ListedModel): Promise<Census | undefined> {
  const { master, summary, listing } = model;
  const sharing = sharingOf(summary);
  const factsAt = (file: string, version?: Version): Promise<Facts> =>
    summarise(resolver, factsKind(sharing.copiesIn(file)), addressOf(master, file), version);
  const factsIn = (group: FileGroup): Promise<[string, Facts][]> =>
    eachListed(model, group, (version, file) => factsAt(file, version));

  async function outlines(): Promise<Map<string, Outline>> {
    const [all, interned] = [new Map<string, Outline>(), interning()];
    for (const group of listing.groups)
      for (const [file, facts] of await factsIn(group)) {
        // These are most of an outline, and are the same in most fragments.
        const outline = facts.outline as Outline;
        const { schemas, placed, copies } = outline;
        all.set(file, { ...outline, ...interned({ schemas, placed, copies }) });
      }
    return all;
  }

  const sums: Sum[] = [];
  for (const group of listing.groups) {
    const parts = ['sum', VERSION, master.key, group.key];
    const sum = await remember(resolver, listing.scope, parts, async () => sumOf(await factsIn(group))).catch(
      noneOnFailure,
    );
    if (!sum?.isPlain) return undefined;
    sums.push(sum);
  }
  if (sums.reduce((total, { files }) => total + files, 0) !== summary.files.length) return undefined;
  const parts = [
    'structure',
    VERSION,
    master.key,
    ...sums.flatMap(({ files, outlines }) => (files > 0 ? outlines : [])),
  ];
  const structure = await remember(resolver, listing.scope, parts, async () =>
    structureOf(resolver, summary, await outlines()),
  ).catch(noneOnFailure);
  return (
    structure && {
      ...model,
      instances: sums.reduce((total, { instances }) => total + instances, structure.instances),
      scale: sums.map(({ scale }) => scale).reduce(jointScale, structure.scale),
      structure,
      outlines,
      factsOf: async (file) => (sharing.places.has(file) ? factsAt(file) : undefined),
    }
  );
}

/** Works on each file of a group that the master lists, a few at a time. */
export async function eachListed<Result>(
  { master, summary, listing: { scope } }: ListedModel,
  group: FileGroup,
  work: (version: Version, file: string) => Promise<Result>,
): Promise<[file: string, Result][]> {
  const [{ places }, reading] = [sharingOf(summary), semaphore(FILES_AT_ONCE)];
  return Promise.all(
    [...(await group.files())].flatMap(([file, key]) =>
      places.has(file)
        ? reading(
            async (): Promise<[string, Result]> => [
              file,
              await work({ uri: addressOf(master, file), key, scope }, file),
            ],
          )
        : [],
    ),
  );
}

function addressOf(master: Master, file: string): string {
  return master.uri.slice(0, master.uri.lastIndexOf('/') + 1) + file;
}

interface Sum {
  files: number;
  instances: number;
  scale: Scale;
  isPlain: boolean;
  /** A hash of the files' names and outlines. */
  outlines: string;
}

function sumOf(all: [file: string, Facts][]): Sum {
  return {
    files: all.length,
    instances: all.reduce((total, [, { instances }]) => total + instances, 0),
    scale: all.map(([, { scale }]) => scale).reduce(jointScale, NO_SCALE),
    isPlain: all.every(([, { outline }]) => outline),
    outlines: hash('sha256', String(all.map(([file, { outlineHash }]) => [file, outlineHash])), 'base64'),
  };
}

/** For a source that cannot list a folder, each listed file is asked for. Gives undefined if one cannot be opened. */
async function listingByVersions(
  resolver: Resolver,
  master: Master,
  { files }: MasterSummary,
): Promise<Listing | undefined> {
  const [{ source }, groups, scopes] = [settingsOf(resolver), [] as FileGroup[], new Set<string>()];
  for (let first = 0; first < files.length; first += GROUP_SIZE) {
    const keys = new Map<string, string>();
    for (const file of files.slice(first, first + GROUP_SIZE)) {
      const version = await versionOf(source, addressOf(master, file)).catch(noneOnFailure);
      if (!version) return undefined;
      keys.set(file, version.key);
      scopes.add(version.scope);
    }
    groups.push({ key: hash('sha256', String([...keys]), 'base64'), files: async () => keys });
  }
  return scopes.size > 1 ? undefined : { scope: [...scopes][0] ?? NO_SCOPE, groups };
}

/** Makes the summaries that comparing and merging will need, if the model has at most `most` fragments. */
export async function summariseModel(resolver: Resolver, uri: string, most: number): Promise<void> {
  const master = await masterAt(resolver, uri);
  const model = master && (await listedModel(resolver, master));
  if (model && model.summary.files.length <= most) await censusOf(resolver, model);
}
