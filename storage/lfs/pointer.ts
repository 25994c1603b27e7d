/** What git holds in place of a file that is in Git LFS. */
export interface Pointer {
  /** The file's SHA-256, in hexadecimal. */
  oid: string;
  size: number;
}

/** The specification keeps a pointer below this. */
export const POINTER_BYTES = 1024;
const VERSION = 'version https://git-lfs.github.com/spec/v1';
/** With `ext-` lines the object is not the file, but what a program on the client made of it. */
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\noid sha256:([0-9a-f]{64})\r?\nsize (\d{1,15})\s*$/;

export function parsePointer(bytes: Buffer): Pointer | undefined {
  const [, oid, size] = (bytes.length < POINTER_BYTES && POINTER.exec(bytes.toString('latin1'))) || [];
  return oid ? { oid, size: Number(size) } : undefined;
}

export function pointerText({ oid, size }: Pointer): Buffer {
  return Buffer.from(`${VERSION}\noid sha256:${oid}\nsize ${size}\n`);
}
