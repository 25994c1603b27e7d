import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Content, collect } from '../../model/content/content.ts';
import { fileContent, writeWhole } from '../../model/content/file.ts';
import { Failure, noneOnFailure } from '../../model/failure.ts';
import type { Limits } from '../../model/limits.ts';
import type { FolderChanges } from '../../model/operations/merge/staged.ts';
import type { Diagnostic } from '../../model/p21/diagnostics.ts';
import { type FileInterface, readInterface } from '../../model/p21/read.ts';
import { Incomplete } from '../../model/resolve/assemble.ts';
import { hasSplitMark } from '../../model/resolve/split-mark.ts';
import type { Source } from '../../model/sources/source.ts';
import { MASTER } from '../../model/sources/source.ts';
import type { NewContent } from '../../storage/git/commit.ts';
import { hasModelName } from '../link-index/model-file.ts';

/** The folder that holds a path. The top of the repository is the empty path. */
export function folderOf(path: string): string {
  return path.replace(/\/?[^/]*$/, '');
}

export function pathIn(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

/** What an operation on an extract would do to a folder, by path in the repository. */
export function changesIn(
  folder: string,
  { files }: FolderChanges,
  scratch: string,
): Map<string, NewContent> {
  const onDisk = (bytes: Uint8Array): NewContent => {
    const path = join(scratch, randomUUID());
    writeFileSync(path, bytes);
    return { onDisk: path };
  };
  return new Map([...files].map(([name, bytes]) => [pathIn(folder, name), bytes && onDisk(bytes)]));
}

/** A copy of a repository's folder on the server's disk, for a change that takes the whole of a split model. */
export class LaidOutFolder {
  readonly onDisk: string;
  /** The address of the copy's master file. */
  readonly master: string;
  readonly #folder: string;
  readonly #address: string;
  readonly #names: string[] = [];

  /** `folder` is the path in the repository, and `address` is where it is hosted. */
  constructor(scratch: string, folder: string, address: string) {
    this.onDisk = join(scratch, randomUUID());
    this.master = pathToFileURL(join(this.onDisk, MASTER)).href;
    this.#folder = folder;
    this.#address = address.replace(/\/$/, '');
  }

  add(name: string, content: Content): Promise<void> {
    this.#names.push(name);
    return writeWhole(join(this.onDisk, name), content.chunks());
  }

  /** A source that has the copy's master too. No other file on the disk can be opened through it. */
  over(source: Source): Source {
    return {
      list: async (folder) => source.list?.(folder),
      open: async (url) =>
        url.href === this.master
          ? { uri: this.master, content: await fileContent(join(this.onDisk, MASTER)) }
          : source.open(url),
    };
  }

  /** What an operation did to the copy, by path in the repository. */
  changes({ written, removed }: Record<'written' | 'removed', string[]>): Map<string, NewContent> {
    const pathOf = (onDisk: string): string => pathIn(this.#folder, relative(this.onDisk, onDisk));
    return new Map<string, NewContent>([
      ...written.map((onDisk) => [pathOf(onDisk), { onDisk }] as const),
      ...removed.map((onDisk) => [pathOf(onDisk), null] as const),
    ]);
  }

  /** Names the hosted folder wherever a message names the copy. */
  hosted(text: string): string {
    return text
      .replaceAll(pathToFileURL(this.onDisk).href, () => this.#address)
      .replaceAll(this.onDisk, () => this.#folder || '.');
  }

  /** Does the same for an error. */
  hostedError(error: unknown): unknown {
    if (error instanceof Incomplete)
      return new Incomplete(
        error.diagnostics.map((each) => this.hostedDiagnostic(each)),
        'Mend that first.',
      );
    return error instanceof Failure ? new Failure(error.code, this.hosted(error.message)) : error;
  }

  hostedDiagnostic(diagnostic: Diagnostic): Diagnostic {
    return { ...diagnostic, uri: this.hosted(diagnostic.uri), message: this.hosted(diagnostic.message) };
  }

  /** The copy is read without git's attributes, so a fragment's text in the encoding that they name would be garbled. */
  async requireUtf8(
    encodingOf: (path: string) => Promise<string | undefined>,
    { limits }: { limits: Limits },
  ): Promise<void> {
    for (const name of this.#names.filter(hasModelName)) {
      const path = pathIn(this.#folder, name);
      const [encoding, content] = [await encodingOf(path), await fileContent(join(this.onDisk, name))];
      if (encoding === undefined || isUtf8(await collect(content.chunks()))) continue;
      if (await splitInterface(content, limits))
        throw new Failure(
          'not-mergeable',
          `${path} belongs to a split model, and has raw text in ${encoding}. Save it as UTF-8.`,
        );
    }
  }
}

/** Undefined for a file that `split` did not write. */
export async function splitInterface(content: Content, limits: Limits): Promise<FileInterface | undefined> {
  const file = await readInterface(content, { limits }).catch(noneOnFailure);
  return file && hasSplitMark(file.header) ? file : undefined;
}
