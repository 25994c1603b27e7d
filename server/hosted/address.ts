import { Failure } from '../../model/failure.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import { namesOf, type RepositoryName } from '../../storage/catalog/repositories.ts';
import { decodeName } from '../../storage/git/names.ts';

/** `/OWNER/REPO/at/REV/PATH`, decoded. */
export interface FileAddress {
  owner: string;
  repo: string;
  revision: string;
  path: string[];
}

/** Escapes that are not UTF-8 stand for the bytes of a name that is not. */
function decodeSegment(segment: string): string {
  const text = percentDecoded(segment);
  if (text !== segment || !/%[89a-f][0-9a-f]/i.test(segment)) return text;
  const parts = segment.split(/%([0-9a-f]{2})/i);
  return decodeName(Buffer.concat(parts.map((part, at) => Buffer.from(part, at % 2 ? 'hex' : 'utf8'))));
}

export function parseFileAddress(pathname: string): FileAddress | undefined {
  const [, owner, repo, at, revision, ...path] = pathname.split('/').map(decodeSegment);
  return owner && repo && at === 'at' && revision
    ? { owner, repo, revision, path: path.filter(Boolean) }
    : undefined;
}

export function fileUri(origin: string, { owner, repo, revision, path }: FileAddress): string {
  return [
    origin,
    ...[owner, repo, 'at', revision, ...path].map((segment) => encodeURIComponent(segment.toWellFormed())),
  ].join('/');
}

/** Whether an address is in a repository, by its present name or a former one. */
export function isIn(
  { owner, repo }: Pick<FileAddress, 'owner' | 'repo'>,
  repository: RepositoryName,
): boolean {
  return namesOf(repository).includes(`${owner}/${repo}`);
}

/** A repository's part of an address. A file has one final address, whichever name it was asked for by. */
export function presentName({ owner, name }: RepositoryName): Pick<FileAddress, 'owner' | 'repo'> {
  return { owner, repo: name };
}

/** The error is the same for an absent file and a private one, so that it does not reveal which exist. */
export function noSuchFile(uri: string): Failure {
  return new Failure(
    'no-file',
    `There is no file at ${uri}, or it is private. Check the address and your token.`,
  );
}
