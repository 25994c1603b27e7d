import { Readable } from 'node:stream';
import type { Content } from './content.ts';

/** In local time, as ZIP keeps it, so that the bytes do not depend on the zone. */
const FIXED = { mtime: new Date(2000, 0, 1, 12), forceDosTimestamp: true, mode: 0o100644 };

/** A deflated archive that depends on nothing but its members and their order. */
export async function* writeZip(members: [path: string, content: Content][]): AsyncIterable<Buffer> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error): void => void output.destroy(error);
  zip.on('error', fail);
  for (const [path, content] of members) {
    const options = { ...FIXED, ...(content.size !== undefined && { size: content.size }) };
    zip.addReadStreamLazy(path, options, (start) =>
      start(null, Readable.from(content.chunks(), { objectMode: false }).on('error', fail)),
    );
  }
  zip.end();
  yield* output;
}
