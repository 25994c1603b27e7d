import { Readable, Transform } from 'node:stream';
import type { Content } from './content.ts';
import { UNICODE_FLAG } from './zip.ts';

/** This is in local time, as ZIP keeps it, so that an archive's bytes do not depend on the time zone. */
const FIXED = { mtime: new Date(2000, 0, 1, 12), forceDosTimestamp: true, mode: 0o100644 };

/** The two records that name a member, and where in them its flags and its name are. */
const LOCAL_HEADER = { magic: 0x04034b50, flagsAt: 6, nameAt: 30 };
const DIRECTORY_ENTRY = { magic: 0x02014b50, flagsAt: 8, nameAt: 46 };

/** Without ZIP's Unicode flag, unpacking garbles a name that is not ASCII. */
export function needsUnicodeFlag(path: string): boolean {
  return /\P{ASCII}/u.test(path);
}

/** A deflated archive that depends on nothing but its members and their order. */
export async function* writeZip(members: [path: string, content: Content][]): AsyncIterable<Buffer> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const output = withoutNeedlessFlags(members.map(([path]) => path));
  zip.outputStream = output;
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

/**
 * Some readers of Part 21 refuse a member with the Unicode flag, and yazl sets it on all. It writes
 * each record as one chunk, in a known order, so the flag is cleared as they pass.
 */
function withoutNeedlessFlags(paths: string[]): Transform {
  const records = [LOCAL_HEADER, DIRECTORY_ENTRY].flatMap((kind) => paths.map((path) => ({ ...kind, path })));
  let next = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      const record = records[next];
      if (
        record &&
        chunk.toString('utf8', record.nameAt, record.nameAt + Buffer.byteLength(record.path)) ===
          record.path &&
        chunk.readUInt32LE(0) === record.magic
      ) {
        if (!needsUnicodeFlag(record.path))
          chunk.writeUInt16LE(chunk.readUInt16LE(record.flagsAt) & ~UNICODE_FLAG, record.flagsAt);
        next++;
      }
      done(null, chunk);
    },
  });
}
