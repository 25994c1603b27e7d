import type { Content } from '../../model/content/content.ts';
import type { Filler } from '../../model/content/file.ts';

export interface Blob extends Content {
  readonly size: number;
  /** Where it is a file of this machine. */
  readonly path?: string;
  /** Where it can be copied to a file without passing through this process. */
  readonly copyTo?: Filler;
}

/** Bytes by key, readable by range. */
export interface Blobs {
  get(key: string): Promise<Blob | undefined>;
  /** The blob appears whole and durable, or not at all: not if `chunks` throws, even after its last chunk. */
  put(key: string, chunks: AsyncIterable<Buffer>): Promise<void>;
  /** A key that is absent is no fault. */
  remove(key: string): Promise<void>;
  /** Throws unless the store answers. */
  check(): Promise<void>;
}
