import { otherFormat, TELLING_BYTES } from '../content/other-formats.ts';
import { type Cursor, END, NEEDS_MORE } from './cursor.ts';

/** The scanner waits for this many bytes before it reads a file's opening. */
export const SNIFF_BYTES = 512;

export const CONFLICT_MESSAGE =
  'The file holds git conflict markers. Choose one side (git checkout --ours or --theirs), or export it again.';

const IMPOSTORS: [pattern: RegExp, code: string, message: string][] = [
  [/^<{7}/, 'conflict-markers', CONFLICT_MESSAGE],
  [
    /^version https:\/\/git-lfs/,
    'lfs-pointer',
    'This is a Git LFS pointer, not the model. Fetch the model with git lfs pull.',
  ],
  [
    /^<(!doctype html|html|head|body)/i,
    'html',
    'This is an HTML page, not the model. Download the raw file instead.',
  ],
];

/** Reads up to and including `ISO-10303-21;`, or says what the file is instead. */
export function opening(cursor: Cursor): void {
  const first = cursor.position;
  if (cursor.takeLiteral('\xef\xbb\xbf')) {
    cursor.warn(
      'byte-order-mark',
      'The file starts with a byte order mark. Save it as ASCII, or as UTF-8 without one.',
      0,
    );
  }
  if (cursor.next() === END) cursor.fail('empty', 'The file is empty. Export or copy it again.', 0);
  const start = cursor.position;
  if (cursor.takeLiteral('ISO-10303-21')) {
    cursor.expect(';');
    return;
  }
  if (cursor.end - start < TELLING_BYTES && !cursor.final) throw NEEDS_MORE;
  const head = cursor.bytes.toString('latin1', start, Math.min(start + SNIFF_BYTES, cursor.end));
  for (const [pattern, code, message] of IMPOSTORS) if (pattern.test(head)) cursor.fail(code, message);
  const unknown = /^<[?!a-z]/i.test(head)
    ? 'This is XML, but neither Part 29 nor Part 21. Export the model as .stp or .ifc.'
    : 'This is not a Part 21 file: it does not start with ISO-10303-21;. Give a STEP, IFC or STEP-NC file.';
  cursor.fail('not-part-21', otherFormat(cursor.bytes.subarray(first, cursor.end))?.message ?? unknown);
}
