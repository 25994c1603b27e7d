/**
 * Merges split folders. The model is merged by meaning, and then split over a folder that has each file from the
 * side that changed it. So a fragment that only one side edited keeps that side's bytes and signatures.
 */
import { createHash } from 'node:crypto';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { collect } from '../../content/content.ts';
import { Failure, systemCode } from '../../failure.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { editInterface } from '../../p21/edit.ts';
import { type PopulationEntry, schemaPopulation, withPopulation } from '../../p21/header.ts';
import { scriptEntries } from '../../p21/script-header.ts';
import { type Anchor, type Entity, type Interface, is, isSelfContained } from '../../p21/value.ts';
import { writeValue } from '../../p21/write.ts';
import { unsignedText } from '../../resolve/editable.ts';
import { JOINED } from '../../resolve/joined-lists.ts';
import { Resolver } from '../../resolve/resolver.ts';
import { SHARED } from '../../resolve/shared-copies.ts';
import { folderSource } from '../../sources/folder-source.ts';
import { plainHeader } from '../flatten.ts';
import { MASTER, namesInFolder, splitFileAt } from '../split/earlier.ts';
import { writeTogether } from '../split/write-together.ts';
import { type Draft, WHOLE_MODEL } from './draft.ts';
import type { Merged } from './merge-revisions.ts';
import { splitMerged, warningsOf } from './output.ts';
import type { SplitFolder } from './split-folder.ts';
import { mapVersions, mergeEntries, pick, type Versions } from './three-way.ts';

/** By name, the files of a folder's model. */
export type Files = Map<string, Buffer>;

const absent = (error: unknown): undefined => {
  if (!['ENOENT', 'ENOTDIR', 'EISDIR'].includes(String(systemCode(error)))) throw error;
  return undefined;
};

/** The master, and the files in the folder that it lists. */
async function filesOf(folder: string, master: Pick<Interface, 'header'>): Promise<Files> {
  const files: Files = new Map();
  const isInside = (uri: string): boolean => /^[\w-][\w./ -]*$/.test(uri) && !uri.includes('/.');
  for (const name of [
    ...schemaPopulation(master)
      .map(({ uri }) => uri)
      .filter(isInside),
    MASTER,
  ]) {
    const bytes = await readFile(join(folder, name)).catch(absent);
    if (bytes) files.set(name, bytes);
  }
  return files;
}

/** Chooses the files to split over. It adds to the draft's conflicts what people added to both sides, differently. */
export async function chooseFiles(
  resolver: Resolver,
  folders: Versions<SplitFolder>,
  draft: Draft,
): Promise<Files> {
  const { base, ours, theirs } = folders;
  const all = {
    base: await filesOf(base.path, base.master),
    ours: await filesOf(ours.path, ours.master),
    theirs: await filesOf(theirs.path, theirs.master),
  };
  const [chosen, sources] = [new Map() as Files, new Map<string, SplitFolder>()];
  for (const name of new Set([...all.ours.keys(), ...all.theirs.keys()])) {
    const versions = mapVersions(all, (files) => files.get(name));
    const disputed = (what: string): Buffer | undefined =>
      versions[draft.settle({ name, title: name }, what, draft.ours, ['changed', 'changed otherwise']).name];
    const bytes = pick(versions, () => {
      if (name === MASTER) return versions.ours;
      if (!ours.fragments.has(name) && !theirs.fragments.has(name)) return disputed('file');
      // The fragment is written anew, and keeps only the scripts of the one that is chosen.
      const scripts = mapVersions(folders, ({ fragments }) =>
        scriptEntries(fragments.get(name)?.header ?? []),
      );
      if (!versions.ours || !versions.theirs) return versions.ours ?? versions.theirs;
      const kept = pick<unknown>(scripts, () => undefined);
      return kept === undefined
        ? disputed('scripts')
        : kept === scripts.ours
          ? versions.ours
          : versions.theirs;
    });
    if (bytes) chosen.set(name, bytes);
    sources.set(name, bytes === versions.ours ? ours : theirs);
  }
  const source = sources.get(MASTER) as SplitFolder;
  const pins = mapVersions(folders, ({ master }) => schemaPopulation(master));
  const population = mergeEntries(
    pins,
    ({ uri }) => uri,
    (entries, uri) => {
      if (!sources.has(uri))
        return pick(
          entries,
          () =>
            entries[
              draft.settle({ name: uri, title: uri }, 'pin', draft.ours, [
                entries.ours?.digest ?? null,
                entries.theirs?.digest ?? null,
              ]).name
            ],
        );
      return chosen.has(uri)
        ? (pick(entries, () => entries[sources.get(uri) === ours ? 'ours' : 'theirs']) ??
            entries.ours ??
            entries.theirs)
        : undefined;
    },
  );
  return chosen.set(
    MASTER,
    await withInterface(resolver, source.path, mergeMasters(folders, source, population, draft)),
  );
}

function mergeMasters(
  folders: Versions<SplitFolder>,
  source: SplitFolder,
  population: PopulationEntry[],
  draft: Draft,
): Pick<Interface, 'header' | 'anchors'> {
  const masters = mapVersions(folders, ({ master }) => master);
  const isOwnedByPeople = ({ type }: Entity): boolean =>
    type.startsWith('!') && type !== SHARED && type !== JOINED;
  const keyOf = ({ type, parameters: [name] }: Entity): string =>
    /^!(RETIRED|SCRIPT)/.test(type) ? `${type} ${String(name)}` : type;
  const grouped = mapVersions(masters, ({ header }) =>
    [...Map.groupBy(header.filter(isOwnedByPeople), keyOf)].map(([key, entities]) => ({ key, entities })),
  );
  const entities = mergeEntries(
    grouped,
    ({ key }) => key,
    (versions, key) =>
      pick(
        versions,
        () =>
          versions[
            key.startsWith('!RETIRED')
              ? 'ours'
              : draft.settle(WHOLE_MODEL, `${key} in the header`, draft.ours, [
                  'changed',
                  'changed otherwise',
                ]).name
          ],
      ),
  ).flatMap((group) => group.entities);
  const isSame = isDeepStrictEqual(entities, source.master.header.filter(isOwnedByPeople));

  const anchors = mergeEntries(
    mapVersions(masters, (master) => master.anchors),
    ({ name }) => name,
    (versions, name): Anchor | undefined => {
      const settle = <Value>(
        what: string,
        values: Versions<Value>,
        show: (value: Value) => string | null,
      ): Value =>
        pick(
          values,
          () =>
            values[
              draft.settle({ name, title: name }, what, draft.ours, [show(values.ours), show(values.theirs)])
                .name
            ],
        );
      const shown = (value: Anchor['item'] | undefined): string | null =>
        value === undefined ? null : writeValue(value, 'anchor');
      const own = source.master.anchors.find((anchor) => anchor.name === name);
      const items = mapVersions(versions, (anchor) => anchor?.item);
      // An anchor that leads to an instance is made anew by the split, and only lends its tags.
      const isValue = [items.ours, items.theirs].every((item) => item === undefined || isSelfContained(item));
      const item = isValue ? settle('value', items, shown) : (own?.item ?? pick(items, () => undefined));
      if (item === undefined || (!own && is(item, 'ref'))) return undefined;
      const tags = mergeEntries(
        mapVersions(versions, (anchor) =>
          Object.entries(anchor?.tags ?? {}).map(([tag, value]) => ({ tag, value })),
        ),
        ({ tag }) => tag,
        (entries, tag) => settle(`tag ${tag}`, entries, (entry) => shown(entry?.value)),
      );
      return { name, item, tags: Object.fromEntries(tags.map(({ tag, value }) => [tag, value])) };
    },
  );
  const header = isSame
    ? source.master.header
    : [...source.master.header.filter((entity) => !isOwnedByPeople(entity)), ...entities];
  return { header: withPopulation(header, population), anchors };
}

/** A folder's master with these sections. It keeps its bytes, and so its signatures, if they are the same. */
async function withInterface(
  { limits }: Resolver,
  folder: string,
  sections: Partial<Pick<Interface, 'header' | 'anchors'>>,
): Promise<Buffer> {
  const master = await new Resolver({ limits, source: folderSource() }).open(
    pathToFileURL(resolve(folder, MASTER)).href,
  );
  const edited = await collect(editInterface(master.text, master.interface, sections));
  const isSame = edited.equals(await readFile(join(folder, MASTER)));
  return isSame
    ? edited
    : collect(editInterface(await unsignedText(master, true), master.interface, sections));
}

export interface WrittenFolder {
  /** Paths of the files that are new or changed in the output, and of those that were removed from it. */
  written: string[];
  removed: string[];
  diagnostics: Diagnostic[];
}

const asFiles = (files: Iterable<[string, Buffer]>): Parameters<typeof writeTogether>[1] =>
  [...files].map(([name, bytes]) => ({ name, chunks: () => [bytes] }));

export async function writeFolder(
  resolver: Resolver,
  merged: Merged,
  chosen: Files,
  output: string,
  isInput: boolean,
  tolerance: number | undefined,
): Promise<WrittenFolder> {
  const staging = await mkdtemp(join(tmpdir(), 'anchorage-merge-'));
  try {
    await writeTogether(staging, asFiles(chosen), []);
    const masterOf = async (folder: string): Promise<Interface> =>
      (await splitFileAt(join(folder, MASTER), resolver)) as Interface;
    const staged = await masterOf(staging);
    const pinned = new Set(schemaPopulation(staged).flatMap(({ uri, digest }) => (digest ? uri : [])));
    const { diagnostics } = await splitMerged(
      resolver,
      merged,
      staging,
      plainHeader({ root: { interface: staged }, schemas: merged.schemas }),
      tolerance,
    );
    const master = await masterOf(staging);
    const files = await filesOf(staging, master);
    const repinned = (entry: PopulationEntry): PopulationEntry => {
      const bytes = pinned.has(entry.uri) && !entry.digest && files.get(entry.uri);
      return bytes ? { ...entry, digest: createHash('sha256').update(bytes).digest('base64') } : entry;
    };
    files.set(
      MASTER,
      await withInterface(resolver, staging, {
        header: withPopulation(master.header, schemaPopulation(master).map(repinned)),
      }),
    );

    const [from, to] = [staging, resolve(output)].map((folder) => pathToFileURL(folder).href) as [
      string,
      string,
    ];
    const moved = diagnostics.map((each) => ({ ...each, uri: each.uri.replace(from, to) }));
    return {
      ...(await replaceFiles(resolver, output, files, isInput)),
      diagnostics: [...warningsOf(merged, to), ...moved],
    };
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

/** Where the output is none of the inputs, only files that split wrote may be replaced. */
async function replaceFiles(
  resolver: Resolver,
  output: string,
  files: Files,
  isInput: boolean,
): Promise<Omit<WrittenFolder, 'diagnostics'>> {
  const isFragment = async (name: string): Promise<boolean> =>
    (await splitFileAt(join(output, name), resolver)) !== undefined;
  const master = (await namesInFolder(output)).has(MASTER)
    ? await splitFileAt(join(output, MASTER), resolver)
    : undefined;
  const earlier = await filesOf(output, master ?? { header: [] });
  const [changed, removed] = [new Map() as Files, [] as string[]];
  for (const [name, bytes] of files) {
    const present = await readFile(join(output, name)).catch(absent);
    if (present?.equals(bytes)) continue;
    if (present && !(isInput && earlier.has(name)) && !(await isFragment(name)))
      throw new Failure(
        'not-a-fragment',
        `${join(output, name)} is in the way, and split did not write it. Move it, or merge into another folder.`,
      );
    changed.set(name, bytes);
  }
  for (const name of earlier.keys())
    if (!files.has(name) && (await isFragment(name))) removed.push(join(output, name));
  await writeTogether(output, asFiles(changed), removed);
  return { written: [...changed.keys()].map((name) => join(output, name)), removed };
}
