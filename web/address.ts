/** A file or a folder at a revision. No part is percent-encoded; the root's path is empty. */
export interface RepositoryPath {
  owner: string;
  name: string;
  rev: string;
  path: string;
}

/** Matches the path of a master file, which is the root of a split model. */
export const MASTER = /(^|\/)ISO-10303(\.p21|-21\.txt)$/;

export function ownerAddress(owner: string): string {
  return `/${encodeURIComponent(owner)}`;
}

export function storageAddress(owner: string): string {
  return `/-/storage${ownerAddress(owner)}`;
}

export function repositoryAddress({ owner, name }: Pick<RepositoryPath, 'owner' | 'name'>): string {
  return `${ownerAddress(owner)}/${encodeURIComponent(name)}`;
}

/** One of a repository's own pages, such as `history`. */
export function pageOf(repository: Pick<RepositoryPath, 'owner' | 'name'>, page: string): string {
  return `${repositoryAddress(repository)}/-/${page}`;
}

/** The page of a proposal. The repository may be given as `OWNER/REPO`. */
export function proposalAddress(
  repository: string | Pick<RepositoryPath, 'owner' | 'name'>,
  number: number,
): string {
  return `${typeof repository === 'string' ? `/${repository}` : repositoryAddress(repository)}/-/proposals/${number}`;
}

/** The parameters by which the API's paths name a repository. */
export function parametersOf({ owner, name }: Pick<RepositoryPath, 'owner' | 'name'>): {
  owner: string;
  repo: string;
} {
  return { owner, repo: name };
}

/** Where a file's page shows one of its lines. */
export function lineOf(uri: string, line: number): string {
  return line > 0 ? `${uri.replace(/#.*/s, '')}?tab=source&line=${line}` : uri;
}

export function addressOf(place: RepositoryPath): string {
  const path = place.path.split('/').map(encodeURIComponent).join('/');
  return `${repositoryAddress(place)}/at/${encodeURIComponent(place.rev)}/${path}`;
}

/** The inverse of `addressOf`. It gives undefined for an address that is no file of this server. */
export function placeAt(uri: string): RepositoryPath | undefined {
  const url = followable(uri, '/');
  const [, owner, name, at, rev, ...path] = url?.pathname.split('/').map(decoded) ?? [];
  if (url?.origin !== location.origin || !owner || !name || at !== 'at' || !rev) return undefined;
  return { owner, name, rev, path: path.filter(Boolean).join('/') };
}

export function childOf(place: RepositoryPath, name: string): RepositoryPath {
  return { ...place, path: place.path ? `${place.path}/${name}` : name };
}

export function parentOf(place: RepositoryPath): RepositoryPath {
  return { ...place, path: place.path.split('/').slice(0, -1).join('/') };
}

export function baseName(place: RepositoryPath): string {
  return place.path.slice(place.path.lastIndexOf('/') + 1);
}

/** Tells an address that someone has typed from words to search for. */
export function isAddress(text: string): boolean {
  return /^(\/|https?:)/.test(text);
}

export function absolute(address: string): string {
  return new URL(address, location.origin).href;
}

/** Addresses come from anyone's files, so only web addresses become links: never `javascript:`. */
export function followable(uri: string, base: string): URL | undefined {
  try {
    const url = new URL(uri, absolute(base));
    return url.protocol === 'http:' || url.protocol === 'https:' ? url : undefined;
  } catch {
    return undefined;
  }
}

/** An address for reading: decoded, and without this server's origin. */
export function readable(uri: string): string {
  const short = uri.startsWith(`${location.origin}/`) ? uri.slice(location.origin.length) : uri;
  try {
    return decodeURI(short);
  } catch {
    return short;
  }
}

export function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
