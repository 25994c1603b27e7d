import { Failure } from '../../model/failure.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';

/** `/OWNER/REPO/at/REV/PATH`, decoded. */
export interface FileAddress {
  owner: string;
  repo: string;
  revision: string;
  path: string[];
}

export function parseFileAddress(pathname: string): FileAddress | undefined {
  const [, owner, repo, at, revision, ...path] = pathname.split('/').map(percentDecoded);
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

/** The same for a file that is absent and one that is not the caller's to see. */
export function noSuchFile(uri: string): Failure {
  return new Failure(
    'no-file',
    `There is no file at ${uri}, or it is private. Check the address and your token.`,
  );
}
