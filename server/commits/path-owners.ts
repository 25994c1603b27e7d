import { gitPattern } from '../../model/sources/git-pattern.ts';
import { folded } from '../../model/sources/spellings.ts';

/** Whether any path could match it. A rule that cannot would look like protection, and give none. */
export function isOwnersPattern(pattern: string): boolean {
  const names = pattern.replace(/^\/|\/$/g, '').split('/');
  return (
    !/^[!#]|\\/.test(pattern) &&
    names.every((name) => name === name.trim() && !['', '.', '..'].includes(name))
  );
}

/**
 * Gives a test of whether a pattern names a file or a folder above it. Capitals and Unicode forms are alike, since on
 * some systems a file that differs only in those would be checked out in the place of the owned one.
 */
export function ownedBy(pattern: string): (path: string) => boolean {
  // A bracket is far likelier to be part of a file's name than the start of a set.
  const matches = gitPattern(folded(pattern).replace(/\/$/, '').replaceAll('[', '\\['));
  return (path) => {
    const names = folded(path).split('/');
    return names.some((_, at) => matches(names.slice(0, at + 1)));
  };
}
