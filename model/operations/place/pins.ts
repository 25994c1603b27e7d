/** Keeps an assembly's SCHEMA_POPULATION in step with its placements. */
import { Failure, noneOnFailure } from '../../failure.ts';
import { isError } from '../../p21/diagnostics.ts';
import type { PopulationEntry } from '../../p21/header.ts';
import { digestState, visitStamp } from '../../resolve/integrity.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { survey } from '../../resolve/survey.ts';
import { outermost } from '../../sources/archive-source.ts';
import { inspect } from '../inspect.ts';
import { type AssemblyFile, fileAt, filesNamedBy, type Placement } from './assembly-file.ts';

export function entryFor(assembly: AssemblyFile, file: string): PopulationEntry | undefined {
  return assembly.entries.find(({ uri }) => fileAt(assembly, uri) === file);
}

export function isPinned(assembly: AssemblyFile, file: string): boolean {
  return Boolean(entryFor(assembly, file)?.digest);
}

/** The files whose instances a placement names by number. A number is safe only under a digest. */
export function numberedFiles(assembly: AssemblyFile, { links }: Placement): string[] {
  return Object.values(links).flatMap((link) => (link && /#\d+$/.test(link) ? fileAt(assembly, link) : []));
}

export async function hasChanged(resolver: Resolver, assembly: AssemblyFile, file: string): Promise<boolean> {
  return (await digestState(resolver, file, entryFor(assembly, file)?.digest ?? null)) === 'mismatch';
}

/** Pins a file as it is now. A pin that still holds keeps its line. */
export async function pin(
  resolver: Resolver,
  assembly: AssemblyFile,
  file: string,
  address: string,
): Promise<void> {
  const old = entryFor(assembly, file);
  if ((await digestState(resolver, file, old?.digest ?? null)) === 'match') return;
  const stamp = visitStamp(await resolver.open(file));
  const digest = (await resolver.digest(file, 'sha256')).toString('base64');
  if (old) Object.assign(old, { stamp, digest });
  else assembly.entries.push({ uri: address, stamp, digest });
}

/** The files that placements bring into the population. If one cannot be read, there may be more. */
export async function filesOf(
  resolver: Resolver,
  assembly: AssemblyFile,
  placements: Placement[],
): Promise<{ files: Set<string>; isComplete: boolean }> {
  const files = new Set(placements.flatMap((placement) => filesNamedBy(assembly, placement)));
  let isComplete = true;
  for (const model of new Set(placements.map(({ model }) => fileAt(assembly, model)))) {
    const members = await survey(resolver, model).catch(noneOnFailure);
    if (!members || members.some(({ diagnostics }) => diagnostics.some(isError))) isComplete = false;
    for (const { fragment } of members ?? []) files.add(outermost(fragment.uri));
  }
  return { files, isComplete };
}

/**
 * An entry keeps its file in the population, so those of a placement that has gone must go too. An entry for a
 * file without a product stays, since it is a link file that someone has added, such as a tolerance.
 */
export async function dropUnusedEntries(
  resolver: Resolver,
  assembly: AssemblyFile,
  gone: Placement,
): Promise<void> {
  if (assembly.entries.length === 0) return;
  const [used, left] = [
    await filesOf(resolver, assembly, assembly.placements),
    await filesOf(resolver, assembly, [gone]),
  ];
  const kept: PopulationEntry[] = [];
  for (const entry of assembly.entries) {
    const file = fileAt(assembly, entry.uri);
    const isUnused =
      !used.files.has(file) &&
      (left.files.has(file) || (used.isComplete && (await isPartOrMissing(resolver, file))));
    if (!isUnused) kept.push(entry);
  }
  assembly.entries = kept;
}

async function isPartOrMissing(resolver: Resolver, uri: string): Promise<boolean> {
  try {
    return Object.hasOwn((await inspect(resolver, uri)).types ?? {}, 'PRODUCT');
  } catch (error) {
    if (error instanceof Failure) return error.code === 'no-file';
    throw error;
  }
}
