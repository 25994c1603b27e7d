import type { Content } from '../content/content.ts';

/** Where files come from. */
export interface Source {
  /** Throws a `Failure` whose code is `no-file`, `unreachable` or `refused`. */
  open(url: URL): Promise<StoredFile>;
  /**
   * The names in a folder, whose address ends in a slash, if the source can tell them. They serve to find a
   * file whose name a CAD system spelled in other capitals.
   */
  list?(folder: URL): Promise<string[] | undefined>;
  /** For a source with a budget, such as a deadline: each resolver asks for one of its own. */
  forOperation?(): Source;
  /**
   * Tells which version of a file `open` would give, without reading it, or gives undefined if it cannot tell. A
   * source that wraps another and gives other bytes must not pass this on.
   */
  versionOf?(url: URL): Promise<Version | undefined>;
  /** Does the same for all the files that lie directly in a folder. */
  listingOf?(url: URL): Promise<Listing | undefined>;
}

export interface Version {
  /** The final address, as `open` would give it. */
  uri: string;
  /** Files with equal keys read the same. */
  key: string;
  /** Where the file is kept, such as a repository. What is derived from the file is kept, and removed, by scope. */
  scope: string;
}

/** A folder's files in groups, of which a change to one file changes only one. */
export interface Listing {
  scope: string;
  groups: FileGroup[];
}

export interface FileGroup {
  /** Groups with equal keys have the same files. */
  key: string;
  /** Gives the key of each file, by the file's name. */
  files(): Promise<Map<string, string>>;
}

export interface StoredFile {
  /** The final address, from which the file's relative addresses start. */
  uri: string;
  content: Content;
  /** The encoding of raw text in the file, if the source knows it. */
  encoding?: string | undefined;
}

/** The published name of the file that stands for a folder or an archive. */
export const MASTER = 'ISO-10303.p21';
/** That name, and then the 2013 draft's. */
export const MASTERS = [MASTER, 'ISO-10303-21.txt'];
