import type { Cursor } from './cursor.ts';
import { END } from './cursor.ts';

/** This many bytes are enough to tell what a file is when it is not Part 21. */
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
  [
    /^<[?!a-z]/i,
    'not-part-21',
    'This is XML, but neither Part 29 nor Part 21. Export the model as .stp or .ifc.',
  ],
  [/^PK/, 'not-part-21', 'This is a ZIP archive. Unpack it and open the model inside.'],
];

/** Reads up to and including `ISO-10303-21;`, or says what the file is instead. */
export function opening(cursor: Cursor): void {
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
  const head = cursor.bytes.toString('latin1', start, Math.min(start + SNIFF_BYTES, cursor.end));
  const [, code, message] = IMPOSTORS.find(([pattern]) => pattern.test(head)) ?? [
    undefined,
    'not-part-21',
    'This is not a Part 21 file: it does not start with ISO-10303-21;. Give a STEP, IFC or STEP-NC file.',
  ];
  cursor.fail(code, message);
}
