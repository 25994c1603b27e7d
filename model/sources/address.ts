import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { percentDecoded } from '../p21/tokens.ts';

/** A path or a URL, either with a fragment. A `#` that is part of an existing file's name stays so. */
export function toUrl(address: string): URL {
  if (/^[a-z][a-z0-9+.-]+:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  const mark = existsSync(address) ? -1 : address.lastIndexOf('#');
  const url = pathToFileURL(mark < 0 ? address : address.slice(0, mark));
  if (mark >= 0) url.hash = address.slice(mark);
  return url;
}

export function withoutFragment(uri: string): string {
  return uri.replace(/#.*/s, '');
}

export function lastSegment(uri: string): string {
  return percentDecoded(new URL(uri).pathname.replace(/.*\//, ''));
}

export function encodedPath(path: string): string {
  return path.toWellFormed().split('/').map(encodeURIComponent).join('/');
}

/** An address as written in the file at `base`, made absolute. Undefined if it is no URI. */
export function absoluteAddress(address: string, base: string): string | undefined {
  return URL.canParse(address, base) ? new URL(address, base).href : undefined;
}

/** How the file at `base` spells `target`: relative if they share a host. */
export function relativeAddress(target: string, base: string): string {
  const [to, from] = [new URL(target), new URL(base)];
  if (to.protocol !== from.protocol || to.host !== from.host) return target;
  if (to.hash && withoutFragment(to.href) === withoutFragment(from.href)) return to.hash;
  const steps = to.pathname.split('/');
  const folders = from.pathname.split('/').slice(0, -1);
  let shared = 0;
  while (shared < folders.length && shared < steps.length - 1 && steps[shared] === folders[shared]) shared++;
  const path = '../'.repeat(folders.length - shared) + steps.slice(shared).join('/');
  // A colon in the first segment would read as a scheme, and an empty one as this file or the root.
  return (/^([^/]*:|\/|$)/.test(path) ? `./${path}` : path) + to.search + to.hash;
}
