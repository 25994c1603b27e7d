/** How a fragment that `split` would write stands to the one in the folder. */
import { createHash } from 'node:crypto';
import { borrowChunks, type Content, rangedContent } from '../../content/content.ts';
import { fileContent } from '../../content/file.ts';
import type { SplitFile } from './fragments.ts';

/** Room for dozens of signatures with their certificates. */
const TAIL_BYTES = 256 * 1024;

/** The name and the time stamp in FILE_NAME, and the level, which `lock` and `sign` raise. */
const STAMP = /'\d;\d'\);\s*FILE_NAME\(('[^']*')+,('[^']*')+/;
/** All that a header says of the export: by whom, when and with what. */
const EXPORT_NOTES = /^.*?^(?=FILE_SCHEMA\()/ms;

async function digestOf(chunks: Iterable<Buffer> | AsyncIterable<Buffer>, ignored: RegExp): Promise<string> {
  const hash = createHash('sha256');
  let first = true;
  for await (const chunk of chunks) {
    const blind = (): string => chunk.toString('latin1').replace(ignored, '');
    hash.update(first ? Buffer.from(blind(), 'latin1') : chunk);
    first = false;
  }
  return hash.digest('hex');
}

async function withoutSignatures(content: Content): Promise<Content | undefined> {
  const start = Math.max(0, (content.size as number) - TAIL_BYTES);
  const end = /END-ISO-10303-21;\s*(?=(\/\*\s*)?SIGNATURE)/.exec(
    (await content.read(start, start + TAIL_BYTES)).toString('latin1'),
  );
  return end ? rangedContent(start + end.index + end[0].length, content.read) : undefined;
}

export async function compare(
  file: SplitFile,
  path: string,
  ignoresExportNotes: boolean,
): Promise<'same' | 'differs' | 'voids-signatures'> {
  const ignored = ignoresExportNotes ? EXPORT_NOTES : STAMP;
  const [wanted, content] = [await digestOf(file.chunks(true), ignored), await fileContent(path)];
  if (wanted === (await digestOf(borrowChunks(content), ignored))) return 'same';
  const unsigned = await withoutSignatures(content);
  if (!unsigned) return 'differs';
  return wanted === (await digestOf(unsigned.chunks(), ignored)) ? 'same' : 'voids-signatures';
}
