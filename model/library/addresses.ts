/** Turns the paths and URLs that a program gives into the forms that the rest of the code takes. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Failure, systemCode } from '../failure.ts';
import * as core from '../sources/address.ts';
import { type Check, matching, requireArguments, textMatching } from './arguments.ts';

/**
 * A path, a URL as a string, or a `URL` object. A relative path starts from the current folder.
 *
 * @example
 * const addresses: Address[] = ['block.stp#shape', new URL('https://models.example.com/block.stp')];
 */
export type Address = string | URL;

/** One letter before the colon is a Windows drive, and not a scheme. */
const SCHEME = /^[a-z][a-z0-9+.-]+:/i;

function isUrl(given: string): boolean {
  return SCHEME.test(given) && URL.canParse(given);
}

const stringOrUrl = matching('a path or a URL', (value) => typeof value === 'string' || value instanceof URL);
const wellFormed = textMatching(
  'a path, or a URL such as https://models.example.com/block.stp',
  (given) =>
    given !== '' && !given.includes('\0') && (URL.canParse(given) || !/^[\w+.-]{2,}:\/\//.test(given)),
);
const local = textMatching('a path, or a file: URL of this machine', (given) => {
  try {
    return pathOf(given) !== '';
  } catch {
    return false;
  }
});

export const address: Check = (value) => stringOrUrl(value) ?? wellFormed(String(value));
export const localAddress: Check = (value) => address(value) ?? local(String(value));

/** The absolute URI of something to read. */
export function uriOf(given: Address): string {
  return isUrl(String(given)) ? String(given) : core.toUrl(String(given)).href;
}

/** The absolute URI of a file that is yet to be written. A `#` in a path is part of the file's name. */
export function outputUriOf(given: Address): string {
  return isUrl(String(given)) ? String(given) : pathToFileURL(String(given)).href;
}

export function pathOf(given: Address): string {
  return given instanceof URL || /^(file:\/|[\w+.-]{2,}:\/\/)/i.test(given) ? fileURLToPath(given) : given;
}

/**
 * The URL of a path or of a URL, either of which may end in a fragment such as `#shape`. A `#` that is part of
 * an existing file's name stays part of it.
 *
 * @example
 * console.log(toUrl('parts/block.stp#shape').href);
 */
export function toUrl(given: Address): URL {
  // The empty path is the current folder.
  if (given !== '') requireArguments('toUrl', { address: [given, address] });
  return given instanceof URL ? new URL(given) : core.toUrl(given);
}

/** For `catch`: turns a system error that a wrong path causes into a `Failure`. Others, such as a full disk, pass. */
export function asPathFailure(error: unknown): never {
  const path = error instanceof Error && 'path' in error ? error.path : 'The path';
  switch (systemCode(error)) {
    case 'ENOENT':
    case 'ENAMETOOLONG':
    case 'ELOOP':
      throw new Failure('no-file', `There is no file at ${path}. Check the name, capitals included.`);
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      throw new Failure('refused', `${path} may not be used. Check its permissions.`);
    case 'ENOTDIR':
    case 'EEXIST':
      throw new Failure('not-a-folder', `${path} has a file where a folder should be. Check the path.`);
    default:
      throw error;
  }
}
