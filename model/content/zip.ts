import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import type { Entry } from 'yauzl';
import { Failure, isPassedOn, messageOf } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { type Content, derivedKey } from './content.ts';
import { decompress, type ExpansionBudget } from './expansion.ts';
import { streamedContent } from './spool.ts';

const STORED = 0;
const DEFLATED = 8;
const UNICODE_PATH_FIELD = 0x7075;
export const UNICODE_FLAG = 0x800;
/** A Windows system that uses one of these encodings for text still writes an archive's names in a DOS code page. */
const NOT_FOR_NAMES = /^(windows-125|iso-8859|utf-8)/;

/** The files of an archive by their paths. Nothing is ever extracted to disk. */
export type Members = Map<string, () => Promise<Content>>;

export interface Zip {
  members: Members;
  /** Some names are not Unicode, and no encoding was given that fits them. */
  hasGuessedNames: boolean;
}

export async function isZip(content: Content): Promise<boolean> {
  const magic = (await content.read(0, 4)).toString('hex');
  return magic === '504b0304' || magic === '504b0506';
}

function damaged(cause: string): Failure {
  return new Failure(
    'damaged-archive',
    `The archive is damaged or cut off (${cause}). Copy or download it again.`,
  );
}

/** `encoding` is that of names which the archive does not give in Unicode. Without it they are in code page 437. */
export async function openZip(
  archive: Content,
  budget: ExpansionBudget,
  limits: Limits,
  encoding?: string,
): Promise<Zip> {
  // Loaded on demand, since most files are not archives.
  const yauzl = await import('yauzl');
  class ContentReader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(
        (async function* () {
          yield await archive.read(start, end);
        })(),
        { objectMode: false },
      );
    }
  }
  const members: Members = new Map();
  const decoder = encoding && !NOT_FOR_NAMES.test(encoding) ? new TextDecoder(encoding) : undefined;
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(new ContentReader(), await sizeOf(archive), {
      autoClose: false,
      decodeStrings: false,
    });
    if (zip.entryCount > limits.archiveMembers) {
      throw new Failure(
        'limit',
        `The archive has more than ${limits.archiveMembers} members. ${raiseLimit('archiveMembers')}`,
      );
    }
    const entries = await Array.fromAsync(zip.eachEntry());
    // A short name in GBK can be valid UTF-8 by chance, so one name that is not speaks for the others.
    const hasLegacyNames = entries.some((entry) => !saysUnicode(entry) && !isUtf8(entry.fileNameRaw));
    for (const entry of entries) {
      const isLegacy = hasLegacyNames && !saysUnicode(entry);
      const name = decoder && isLegacy ? Buffer.from(decoder.decode(entry.fileNameRaw)) : entry.fileNameRaw;
      // Many tools write UTF-8 names without setting the flag that says so.
      const flags = entry.generalPurposeBitFlag | (isUtf8(name) ? UNICODE_FLAG : 0);
      const path = yauzl
        .getFileNameLowLevel(flags, name, entry.extraFields, false)
        .replace(/^\.\//, '')
        .normalize();
      if (path.endsWith('/')) continue;
      if (members.has(path))
        throw new Failure('damaged-archive', `The archive holds ${path} twice. Pack it again.`);
      let opened: Promise<Content> | undefined;
      const open = async (): Promise<Content> => {
        const header = await zip
          .readLocalFileHeaderPromise(entry, { minimal: true })
          .catch((error: unknown) => {
            throw isPassedOn(error) ? error : damaged(messageOf(error));
          });
        budget.spend(entry.uncompressedSize);
        return memberContent(archive, entry, path, header.fileDataStart);
      };
      members.set(path, () => {
        opened ??= open();
        return opened;
      });
    }
    return { members, hasGuessedNames: hasLegacyNames && !decoder };
  } catch (error) {
    throw isPassedOn(error) ? error : damaged(messageOf(error));
  }
}

function saysUnicode({ generalPurposeBitFlag: flags, fileNameRaw, extraFields }: Entry): boolean {
  return (
    ((flags & UNICODE_FLAG) !== 0 && isUtf8(fileNameRaw)) ||
    extraFields.some(({ id }) => id === UNICODE_PATH_FIELD)
  );
}

async function sizeOf(content: Content): Promise<number> {
  if (content.size !== undefined) return content.size;
  let size = 0;
  for await (const chunk of content.chunks()) size += chunk.length;
  return size;
}

function memberContent(archive: Content, entry: Entry, path: string, dataStart: number): Content {
  const { compressionMethod: method, uncompressedSize: size } = entry;
  if (entry.isEncrypted() || (method !== STORED && method !== DEFLATED)) {
    throw new Failure(
      'unsupported-archive',
      `${path} is encrypted, or not stored or deflated. Pack it again with Deflate and no password.`,
    );
  }
  async function* produce(): AsyncIterable<Buffer> {
    const stored = archive.chunks(dataStart, dataStart + entry.compressedSize);
    let produced = 0;
    let checksum = 0;
    for await (const chunk of method === STORED
      ? stored
      : decompress(stored, createInflateRaw({ chunkSize: 128 * 1024 }))) {
      produced += chunk.length;
      checksum = crc32(chunk, checksum);
      // Judged before the last chunk is given out, since a reader may stop there.
      if (produced > size || (produced === size && checksum !== entry.crc32)) {
        throw damaged(`${path} does not match its size or checksum`);
      }
      yield chunk;
    }
    if (produced < size) throw damaged(`${path} is shorter than recorded`);
  }
  return streamedContent(produce, { key: derivedKey(archive, `zip/${encodeURIComponent(path)}`), size });
}
