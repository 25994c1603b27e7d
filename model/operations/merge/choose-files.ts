/**
 * Split folders are merged by meaning, and the result is split over a folder that has each file from the side
 * that changed it. So a fragment that only one side edited keeps that side's bytes and signatures.
 */
import { type PopulationEntry, schemaPopulation, withPopulation } from '../../p21/header.ts';
import { scriptEntries } from '../../p21/script-header.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { MASTER } from '../../sources/source.ts';
import type { Draft, SideName } from './draft.ts';
import { mergeAnchors, mergeHeaders } from './master-sections.ts';
import { editedMaster, type Files, filesOf, type SplitFolder } from './split-folder.ts';
import { mapVersions, mergeEntries, pick, pickOrSettle, type Versions } from './three-way.ts';

/** What people have added to both sides, differently, becomes a conflict of the draft. */
export async function chooseFiles(
  resolver: Resolver,
  folders: Versions<SplitFolder>,
  draft: Draft,
): Promise<Files> {
  const read = ({ path, master }: SplitFolder): Promise<Files> => filesOf(path, master);
  const all = {
    base: await read(folders.base),
    ours: await read(folders.ours),
    theirs: await read(folders.theirs),
  };
  const [chosen, sides] = [new Map() as Files, new Map<string, SideName>()];
  for (const name of new Set([...all.ours.keys(), ...all.theirs.keys()])) {
    const versions = mapVersions(all, (files) => files.get(name));
    const bytes = pick(versions, () => chooseAmongChanged(draft, folders, name, versions));
    if (bytes) chosen.set(name, bytes);
    sides.set(name, bytes === versions.ours ? 'ours' : 'theirs');
  }

  function mergeEntry(
    entries: Versions<PopulationEntry | undefined>,
    uri: string,
  ): PopulationEntry | undefined {
    const side = sides.get(uri);
    if (!side) return pickOrSettle(draft, { name: uri, title: uri }, 'pin', entries, ({ digest }) => digest);
    return chosen.has(uri)
      ? (pick(entries, () => entries[side]) ?? entries.ours ?? entries.theirs)
      : undefined;
  }
  const masters = mapVersions(folders, ({ master }) => master);
  const { path, master } = folders[sides.get(MASTER) ?? 'ours'];
  const population = mergeEntries(mapVersions(masters, schemaPopulation), ({ uri }) => uri, mergeEntry);
  const header = mergeHeaders(
    draft,
    mapVersions(masters, (each) => each.header),
    master.header,
  );
  const anchors = mergeAnchors(
    draft,
    mapVersions(masters, (each) => each.anchors),
    master.anchors,
  );
  return chosen.set(
    MASTER,
    await editedMaster(resolver, path, { header: withPopulation(header, population), anchors }),
  );
}

function chooseAmongChanged(
  draft: Draft,
  folders: Versions<SplitFolder>,
  name: string,
  versions: Versions<Buffer | undefined>,
): Buffer | undefined {
  const party = { name, title: name };
  if (name === MASTER) return versions.ours;
  if (!folders.ours.fragments.has(name) && !folders.theirs.fragments.has(name))
    return pickOrSettle(draft, party, 'file', versions);
  if (!versions.ours || !versions.theirs) return versions.ours ?? versions.theirs;
  // The fragment is written anew, and keeps only the scripts of the one that is chosen.
  const scripts = mapVersions(folders, ({ fragments }) => scriptEntries(fragments.get(name)?.header ?? []));
  return pickOrSettle(draft, party, 'scripts', scripts) === scripts.ours ? versions.ours : versions.theirs;
}
