import { statSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { fileContent } from '../content/file.ts';
import { Failure, messageOf, systemCode } from '../failure.ts';
import { semaphore } from '../semaphore.ts';
import { encodingIn } from './git-attributes.ts';
import { MASTERS, type Source, type StoredFile } from './source.ts';
import { workTreeAttributes } from './work-tree.ts';

const OPENED_AT_ONCE = 16;

/** The local file system. A folder's address gives its master file. */
export function folderSource(): Source {
  const opening = semaphore(OPENED_AT_ONCE);
  return {
    list: async (folder) => readdir(folder).catch(() => undefined),
    async open(url) {
      try {
        return await opening(() => openPath(fileURLToPath(url)));
      } catch (error) {
        if (error instanceof Failure) throw error;
        if (systemCode(error) === 'EACCES')
          throw new Failure('refused', `${url.href} may not be read. Check its permissions.`);
        if (systemCode(error) === 'ENOENT')
          throw new Failure('no-file', `There is no file at ${url.href}. Check the name, capitals included.`);
        throw new Failure(
          'no-file',
          `${url.href} cannot be opened (${messageOf(error)}). Check the address.`,
        );
      }
    },
  };
}

async function openPath(path: string): Promise<StoredFile> {
  const found = statSync(path);
  if (found.isFile())
    return {
      uri: pathToFileURL(path).href,
      content: await fileContent(path),
      encoding: encodingIn(await workTreeAttributes(path)),
    };
  for (const master of found.isDirectory() ? MASTERS : []) {
    if ((await stat(join(path, master)).catch(() => undefined))?.isFile())
      return openPath(join(path, master));
  }
  throw new Failure(
    'no-file',
    `${path} is neither a file nor a folder with an ${MASTERS[0]}. Name a model file.`,
  );
}
