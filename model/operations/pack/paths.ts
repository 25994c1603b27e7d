import { percentDecoded } from '../../p21/tokens.ts';
import { MASTERS } from '../../sources/source.ts';

/**
 * A path in the archive for each address, the root's first. Files of the root's host keep their layout,
 * so that their relative links need no change. Others go under `vendor/HOST`.
 */
export function archivePaths(uris: string[]): Map<string, string> {
  const urls = uris.map((uri) => new URL(uri));
  const [root] = urls as [URL];
  const isHome = ({ protocol, host }: URL): boolean => protocol === root.protocol && host === root.host;
  const stepsOf = ({ pathname, search }: URL): string[] =>
    (pathname + search).split('/').slice(1).map(safeStep);
  const home = urls.filter(isHome).map(stepsOf);
  let shared = 0;
  while (home.every((steps) => shared < steps.length - 1 && steps[shared] === home[0]?.[shared])) shared++;

  const taken = new Set<string>();
  const paths = urls.map((url) => {
    const wanted = (
      isHome(url) ? stepsOf(url).slice(shared) : ['vendor', safeStep(url.host), ...stepsOf(url)]
    ).join('/');
    let path = wanted;
    // Capitals are ignored, so that the archive also unpacks whole on Windows and macOS.
    for (let count = 2; taken.has(path.toLowerCase()); count++)
      path = wanted.replace(/(\.[^./]*)?$/, `-${count}$1`);
    taken.add(path.toLowerCase());
    return path;
  });
  const displacesMaster = paths.slice(1).some((path) => path.toLowerCase() === MASTERS[0]?.toLowerCase());
  return new Map(uris.map((uri, at) => [uri, (displacesMaster ? 'model/' : '') + paths[at]]));
}

/** A `!` at the end would mark an archive. */
function safeStep(step: string): string {
  return percentDecoded(step)
    .normalize()
    .replace(/[\p{Cc}\\/:*?"<>|]|!$|^\.{0,2}$/gu, '_');
}
