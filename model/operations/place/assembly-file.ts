/** Reads and writes the files that `place` makes. Their header and anchors may hold more, which is kept. */
import { isDeepStrictEqual } from 'node:util';
import { collect } from '../../content/content.ts';
import { Failure } from '../../failure.ts';
import {
  description,
  newHeader,
  type PopulationEntry,
  schemaPopulation,
  withPopulation,
} from '../../p21/header.ts';
import { readStructure } from '../../p21/read.ts';
import { type Anchor, type Entity, is } from '../../p21/value.ts';
import { writeFile } from '../../p21/write.ts';
import { safeName } from '../../product/names.ts';
import { requireEditable, unsignedText } from '../../resolve/editable.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { absoluteAddress, lastSegment, withoutFragment } from '../../sources/address.ts';
import { MASTERS } from '../../sources/source.ts';
import {
  BLOCK_SIZE,
  FIRST_BLOCK,
  instancesOf,
  type Occurrence,
  ownAnchors,
  recordedIn,
  referencesOf,
} from './records.ts';
import { followRenames } from './renames.ts';

const MARK = 'Assembled by Anchorage';
/** AP242 takes in the shapes of AP203 and AP214, so models of all three flatten into one file. */
const SCHEMA = 'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }';

/** An occurrence, with what the tags of its anchor say about it. */
export interface Placement extends Occurrence {
  /** The file whose whole model is placed, as the assembly spells it. */
  model: string;
  /** The branch on which to look for newer revisions, if `model` is an address at a commit. */
  branch?: string | undefined;
}

export interface AssemblyFile {
  uri: string;
  title: string;
  header: Entity[];
  anchors: Anchor[];
  placements: Placement[];
  entries: PopulationEntry[];
  /** The file's text without its signatures. A new assembly has none. */
  text?: string;
}

export function newAssembly(uri: string): AssemblyFile {
  const name = lastSegment(uri);
  const folder = lastSegment(new URL('.', uri).href.replace(/\/$/, '#'));
  const title = (MASTERS.includes(name) ? folder : name.replace(/\.\w+$/, '')) || 'assembly';
  const product = safeName(title, 'assembly');
  return {
    uri,
    title,
    header: newHeader({ name, description: MARK, schemas: [SCHEMA], stamp: new Date() }),
    anchors: ownAnchors(product === 'shape' ? 'assembly' : product),
    placements: [],
    entries: [],
  };
}

/** Refuses a file that holds anything which writing it again would lose. */
export async function readAssemblyFile(resolver: Resolver, uri: string): Promise<AssemblyFile> {
  const file = await resolver.open(uri);
  // Splitting and flattening keep an assembly's description, but what they write is no assembly.
  const isDerived = hasSplitMark(file.interface.header) || file.interface.anchors.length === 0;
  if (isDerived || !description(file.interface).includes(MARK))
    throw new Failure(
      'not-an-assembly',
      `${file.uri} was not written by place, which changes no other file. Start a new assembly, and place this model in it.`,
    );
  await requireEditable(resolver, uri);
  const content = await unsignedText(file, true);
  const { header, anchors, references, data } = await readStructure(content, {
    limits: resolver.limits,
    encoding: file.encoding,
  });
  const text = (await collect(content.chunks())).toString('latin1');
  const { title, occurrences } = recordedIn(data[0]?.instances ?? [], references);
  const placements = occurrences.flatMap((occurrence): Placement[] => {
    const { item, tags: { model, branch } = {} } = file.anchor(occurrence.name) ?? {};
    const isAnchored = is(item, 'ref') && item.ref === `#${occurrence.first}` && is(model, 'uri');
    return isAnchored
      ? [{ ...occurrence, model: model.uri, branch: typeof branch === 'string' ? branch : undefined }]
      : [];
  });
  const expected = [
    referencesOf(placements),
    [{ parameters: [], instances: instancesOf(title, placements) }],
  ];
  const hasComment = text.replace(/'[^']*'|<[^>]*>/g, '').includes('/*');
  if (hasComment || !isDeepStrictEqual([references, data], expected))
    throw new Failure(
      'not-an-assembly',
      `${file.uri} has ${hasComment ? 'a comment' : 'instances, references or anchors that were changed by hand'}, which place would lose. Undo that change. Keep your own instances in a file that links to the assembly.`,
    );
  const entries = schemaPopulation({ header });
  await followRenames(resolver, placements, entries);
  return { uri: file.uri, title, header, anchors, placements, entries, text };
}

/** The file's text. The time stamp stays, so that two changes to different occurrences share no line. */
export function assemblyText({ title, header, anchors, placements, entries, text }: AssemblyFile): string {
  const named = new Map(anchors.map((anchor) => [anchor.name, anchor]));
  for (const { name, first, model, branch } of placements) {
    const { branch: _, ...others } = named.get(name)?.tags ?? {};
    const tags = { ...others, model: { uri: model }, ...(branch !== undefined && { branch }) };
    named.set(name, { name, item: { ref: `#${first}` }, tags });
  }
  const written = writeFile({
    header: withPopulation(header, entries),
    anchors: [...named.values()],
    references: referencesOf(placements),
    data: [{ parameters: [], instances: instancesOf(title, placements) }],
  });
  return text?.includes('\r\n') ? written.replaceAll('\n', '\r\n') : written;
}

export function freeBlock({ placements }: AssemblyFile): number {
  return placements.reduce((free, { first }) => Math.max(free, first + BLOCK_SIZE), FIRST_BLOCK);
}

/** The absolute address of the file that an address in the assembly names. */
export function fileAt({ uri }: Pick<AssemblyFile, 'uri'>, address: string): string {
  return withoutFragment(absoluteAddress(address, uri) ?? address);
}

/** The files that a placement names itself. Those may name more. */
export function filesNamedBy(assembly: AssemblyFile, { model, links }: Placement): string[] {
  return [model, ...Object.values(links)].flatMap((address) => (address ? fileAt(assembly, address) : []));
}
