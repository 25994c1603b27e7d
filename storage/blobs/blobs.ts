import type { Content } from '../../model/content/content.ts';
import type { Filler } from '../../model/content/file.ts';

export interface Blob extends Content {
  readonly size: number;
  /** The blob's path, if it is a file on this machine. */
  readonly path?: string;
  /** Copies the blob to a file, if that can be done without the bytes passing through this process. */
  readonly copyTo?: Filler;
}

/** A store of bytes by key, which can be read by range. */
export interface Blobs {
  get(key: string): Promise<Blob | undefined>;
  /** The blob appears whole and durable, or not at all: not if `chunks` throws, even after its last chunk. */
  put(key: string, chunks: AsyncIterable<Buffer>): Promise<void>;
  /** Removing a key that is absent is not an error. */
  remove(key: string): Promise<void>;
  /** Throws unless the store answers. */
  check(): Promise<void>;
}
