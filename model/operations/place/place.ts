import { memoryContent } from '../../content/content.ts';
import { Failure } from '../../failure.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { is, leavesOf } from '../../p21/value.ts';
import { Incomplete } from '../../resolve/assemble.ts';
import { unsignedText } from '../../resolve/editable.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { commonSchemas } from '../../resolve/schemas.ts';
import { surveyFrom } from '../../resolve/survey.ts';
import {
  type AssemblyFile,
  assemblyText,
  fileAt,
  freeBlock,
  newAssembly,
  type Placement,
  readAssemblyFile,
} from './assembly-file.ts';
import type { Component } from './component.ts';
import { ModelLinks } from './model-links.ts';
import { dropUnusedEntries, isPinned, numberedFiles } from './pins.ts';
import { type Position, positionOf, type WantedPosition } from './position.ts';
import { BLOCK_SIZE } from './records.ts';

export interface UnplaceOptions {
  dropSignatures?: boolean | undefined;
}

export interface PlaceOptions extends WantedPosition, UnplaceOptions {
  name: string;
  /** Pins the digest of each file of the model. If it is left out, an occurrence that was pinned stays so. */
  pin?: boolean | undefined;
}

/** What a server knows about the addresses of hosted files. */
export interface Hosting {
  /** Only the files below this address are linked by relative addresses. */
  relativeWithin?: string | undefined;
  /** The branch from which the model's commit was taken. */
  branch?: string | undefined;
}

export interface PlacedOccurrence extends Position {
  name: string;
  /** The address of the file whose model is placed. */
  model: string;
  pinned: boolean;
  /** The branch on which newer revisions appear, if a server pinned the model at a commit. */
  branch?: string;
}

export interface AssemblyChange {
  /** The assembly's file, which for a folder is its master. */
  uri: string;
  /** The file's new text. It is undefined if nothing has to change. */
  text: string | undefined;
  occurrences: PlacedOccurrence[];
}

export interface Placed extends AssemblyChange {
  change: 'added' | 'moved' | 'replaced' | 'updated' | 'unchanged';
  /** The name of the placed product. */
  title: string;
  diagnostics: Diagnostic[];
}

/** Puts the product at `address` into the assembly at `uri`, which need not exist. Nothing is written. */
export async function place(
  resolver: Resolver,
  uri: string,
  address: string,
  options: PlaceOptions & Hosting,
): Promise<Placed> {
  const position = positionOf(options);
  const assembly = await openOrStart(resolver, uri);
  const old = assembly.placements.find(({ name }) => name === options.name);
  if (!old) requireFreeName(assembly, options.name);
  const links = new ModelLinks(resolver, assembly, options.relativeWithin);
  const component = await links.find(address);
  const placement: Placement = {
    name: options.name,
    first: old?.first ?? freeBlock(assembly),
    ...position,
    ...links.spelled(component),
    branch: options.branch,
  };
  const isReplaced = old !== undefined && fileAt(assembly, old.model) !== component.model;
  const wasPinned = old !== undefined && isPinned(assembly, fileAt(assembly, old.model));
  if (old && !isReplaced) placement.branch ??= old.branch;
  assembly.placements = old
    ? assembly.placements.map((each) => (each === old ? placement : each))
    : [...assembly.placements, placement];

  if (options.pin === false && wasPinned) await links.unpin(component);
  // The pin that a plain export needs was not asked for, so it does not pass to the model that replaces it.
  const keepsPin = wasPinned && !(isReplaced && numberedFiles(assembly, old).length > 0);
  const renewed = await links.settle(placement, component, options.pin ?? keepsPin);
  if (old && (isReplaced || renewed.length > 0)) await dropUnusedEntries(resolver, assembly, old);

  const result = await finish(resolver, assembly, options);
  if (result.text)
    await requireOneSchema(resolver.with(assembly.uri, memoryContent(result.text)), assembly, component);
  const isMoved = old && String([old.at, old.z, old.x]) !== String([position.at, position.z, position.x]);
  const kept = isMoved ? 'moved' : result.text ? 'updated' : 'unchanged';
  return {
    ...result,
    change: old ? (isReplaced ? 'replaced' : kept) : 'added',
    title: component.title,
    diagnostics: [...component.diagnostics, ...renewed],
  };
}

/** Takes an occurrence out of the assembly at `uri`. Its model need not be within reach. Nothing is written. */
export async function unplace(
  resolver: Resolver,
  uri: string,
  name: string,
  options: UnplaceOptions = {},
): Promise<AssemblyChange> {
  const assembly = await readAssemblyFile(resolver, uri);
  const gone = assembly.placements.find((placement) => placement.name === name);
  if (!gone) {
    const names = assembly.placements.map((placement) => placement.name).join(', ');
    throw new Failure(
      'no-anchor',
      `${assembly.uri} has no occurrence ${name}. ${names ? `Give one of ${names}.` : 'It is empty.'}`,
    );
  }
  assembly.placements = assembly.placements.filter((placement) => placement !== gone);
  assembly.anchors = assembly.anchors.filter((anchor) => anchor.name !== name);
  requireNoOtherAnchor(assembly, gone);
  await dropUnusedEntries(resolver, assembly, gone);
  return finish(resolver, assembly, options);
}

export function occurrencesOf(assembly: AssemblyFile): PlacedOccurrence[] {
  return assembly.placements.map(({ name, model: written, at, z, x, branch }) => {
    const model = fileAt(assembly, written);
    return {
      name,
      model,
      at,
      z,
      x,
      pinned: isPinned(assembly, model),
      ...(branch !== undefined && { branch }),
    };
  });
}

function openOrStart(resolver: Resolver, uri: string): Promise<AssemblyFile> {
  return readAssemblyFile(resolver, uri).catch((error: unknown) => {
    if (error instanceof Failure && error.code === 'no-file') return newAssembly(uri);
    throw error;
  });
}

function requireFreeName({ uri, anchors }: AssemblyFile, name: string): void {
  if (/^\d*$|^\s|\s$|\p{Cc}/u.test(name) || !name.isWellFormed())
    throw new Failure(
      'invalid-name',
      `${JSON.stringify(name)} cannot name an occurrence. Give a name such as bolt_1, which is not all digits and has no space at either end.`,
    );
  if (anchors.some((anchor) => anchor.name === name))
    throw new Failure(
      'invalid-name',
      `${uri} has an anchor ${name} that is no occurrence. Choose another name.`,
    );
}

function requireNoOtherAnchor({ uri, anchors }: AssemblyFile, { name, first }: Placement): void {
  const isInBlock = (id: string): boolean =>
    Number(id.slice(1)) >= first && Number(id.slice(1)) < first + BLOCK_SIZE;
  const user = anchors.find(({ item, tags }) =>
    [...leavesOf([item, ...Object.values(tags)])].some((leaf) => is(leaf, 'ref') && isInBlock(leaf.ref)),
  );
  if (user)
    throw new Failure(
      'not-an-assembly',
      `The anchor ${user.name} of ${uri} names an instance of ${name}. Remove that anchor first.`,
    );
}

async function finish(
  resolver: Resolver,
  assembly: AssemblyFile,
  { dropSignatures }: UnplaceOptions,
): Promise<AssemblyChange> {
  const text = assemblyText(assembly);
  const isSame = text.trimEnd() === assembly.text?.trimEnd();
  // This refuses a signed file, unless its signatures are given up.
  if (!isSame && assembly.text !== undefined)
    await unsignedText(await resolver.open(assembly.uri), dropSignatures);
  return { uri: assembly.uri, text: isSame ? undefined : text, occurrences: occurrencesOf(assembly) };
}

/** A model of a protocol that the assembly's does not take in would keep the whole from being flattened. */
async function requireOneSchema(
  resolver: Resolver,
  { uri }: AssemblyFile,
  { files }: Component,
): Promise<void> {
  const { clashes } = commonSchemas(
    await surveyFrom(resolver, [await resolver.open(uri), ...files], { shallow: true }),
  );
  if (clashes.length > 0) throw new Incomplete(clashes, 'Until then it cannot be placed.');
}
