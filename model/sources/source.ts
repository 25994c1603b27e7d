import type { Content } from '../content/content.ts';

/** Where files come from. */
export interface Source {
  /** Throws a `Failure` whose code is `no-file`, `unreachable` or `refused`. */
  open(url: URL): Promise<StoredFile>;
  /** For a source with a budget, such as a deadline: each resolver asks for one of its own. */
  forOperation?(): Source;
}

export interface StoredFile {
  /** The final address, from which the file's relative addresses start. */
  uri: string;
  content: Content;
  /** The encoding of raw text in the file, if the source knows it. */
  encoding?: string | undefined;
}

/** The file that stands for a folder or an archive: the published name, then the 2013 draft's. */
export const MASTERS = ['ISO-10303.p21', 'ISO-10303-21.txt'];
