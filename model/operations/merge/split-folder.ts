/** A split model on this machine, read for merging or for checking in. */
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { collect } from '../../content/content.ts';
import { Failure, systemCode } from '../../failure.ts';
import { isError } from '../../p21/diagnostics.ts';
import { editInterface } from '../../p21/edit.ts';
import { schemaPopulation } from '../../p21/header.ts';
import type { Interface } from '../../p21/value.ts';
import { Incomplete } from '../../resolve/assemble.ts';
import { unsignedText } from '../../resolve/editable.ts';
import { Resolver } from '../../resolve/resolver.ts';
import type { Revision } from '../../resolve/revision.ts';
import { folderSource } from '../../sources/folder-source.ts';
import { MASTER } from '../../sources/source.ts';
import { type EarlierSplit, namesInFolder, readEarlierSplit } from '../split/earlier.ts';

export interface SplitFolder extends EarlierSplit {
  path: string;
  revision: Revision;
}

/** It refuses a folder that is not whole, since what is missing would count as removed. */
export async function readSplitFolder(resolver: Resolver, path: string): Promise<SplitFolder> {
  const split = await readEarlierSplit(resolver, path, await namesInFolder(path));
  if (!split?.revision)
    throw new Failure(
      'not-a-split',
      `${path} holds no model that split wrote. Name the folder of a split model.`,
    );
  if (split.lost.length > 0)
    throw new Failure(
      'not-a-split',
      `${path} lacks ${split.lost.slice(0, 5).join(', ')}, or they are damaged. Restore them first.`,
    );
  const errors = split.revision.model.diagnostics.filter(isError);
  if (errors.length > 0) throw new Incomplete(errors, 'Mend that first.');
  return { ...split, path, revision: split.revision };
}

/** By name, the files of a folder's model. */
export type Files = Map<string, Buffer>;

/** Undefined if there is no such file. */
export function bytesAt(path: string): Promise<Buffer | undefined> {
  return readFile(path).catch((error: unknown) => {
    if (!['ENOENT', 'ENOTDIR', 'EISDIR'].includes(String(systemCode(error)))) throw error;
    return undefined;
  });
}

/** The files in the folder that the master lists, and then the master. */
export async function filesOf(folder: string, master: Pick<Interface, 'header'>): Promise<Files> {
  const files: Files = new Map();
  const isInside = (uri: string): boolean => /^[\w-][\w./ -]*$/.test(uri) && !uri.includes('/.');
  const listed = schemaPopulation(master).map(({ uri }) => uri);
  for (const name of [...listed.filter(isInside), MASTER]) {
    const bytes = await bytesAt(join(folder, name));
    if (bytes) files.set(name, bytes);
  }
  return files;
}

/** A folder's master with these sections. It keeps its bytes, and so its signatures, if they are the same. */
export async function editedMaster(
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
