import { byteClass, type Cursor, END, NEEDS_MORE } from './cursor.ts';

export interface SignatureSection {
  /** The signature covers the file up to here. */
  start: number;
  end: number;
  /** What stands between the keyword and ENDSEC, without white space. */
  text: string;
}

const PADDING = byteClass(/[^ -\xff\r\n]/);
const SIGNATURE_BODY = byteClass(/[^;\r\n]/);

/** Reads all that follows `END-ISO-10303-21;`: signatures, and whatever a tool or an editor left there. */
export function trailer(cursor: Cursor): SignatureSection[] {
  if (!cursor.final) throw NEEDS_MORE;
  const signatures: SignatureSection[] = [];
  for (;;) {
    while (cursor.takeLiteral(' ') || cursor.takeLiteral('\t'));
    const start = cursor.offset;
    // buildingSMART wraps the section in a comment, so that readers of older editions pass over it.
    const commented = cursor.takeLiteral('/*');
    const signature = commented ? commentedSignature(cursor, start) : signatureSection(cursor);
    if (signature) signatures.push(signature);
    else if (commented || cursor.takeLiteral('\\N\\') || cursor.takeLiteral('\\F\\')) continue;
    else if (cursor.takeWhile(PADDING)) {
      cursor.warn(
        'trailing-bytes',
        'NUL or other control bytes follow the end of the file. Remove them.',
        start,
      );
    } else {
      if (cursor.peek() !== END) trailingText(cursor);
      return signatures;
    }
  }
}

function trailingText(cursor: Cursor): void {
  const start = cursor.offset;
  // Reading only the first of two joined files would silently lose half a model.
  if (cursor.bytes.subarray(cursor.position, cursor.end).includes('ISO-10303-21;')) {
    cursor.fail('joined-files', 'A second file follows the end of this one. Save each by itself.', start);
  }
  cursor.warn('trailing-text', 'Text follows END-ISO-10303-21; and is not read. Remove it.', start);
}

function signatureSection(cursor: Cursor): SignatureSection | undefined {
  cursor.peek();
  const start = cursor.offset;
  if (!cursor.takeLiteral('SIGNATURE')) return undefined;
  while (cursor.takeLiteral(' '));
  cursor.takeLiteral(';');
  const body = cursor.takeWhile(SIGNATURE_BODY).replace(/\s/g, '');
  if (!cursor.takeLiteral(';') || !/ENDSEC$/i.test(body)) {
    cursor.warn(
      'signature-form',
      'This signature has no ENDSEC;. Replace it with anchorage sign --drop-signatures.',
      start,
    );
  }
  return { start, end: cursor.offset, text: body.replace(/ENDSEC$/i, '') };
}

function commentedSignature(cursor: Cursor, start: number): SignatureSection | undefined {
  while (cursor.takeLiteral(' '));
  const body = cursor.position;
  cursor.position = start - cursor.base;
  cursor.takeLiteral('/*');
  cursor.skipComment();
  const comment = cursor.bytes.toString('latin1', body, cursor.position).replace(/\s/g, '');
  const text = /^SIGNATURE;?([\w+/=]+)ENDSEC;\*\/$/.exec(comment)?.[1];
  return text === undefined ? undefined : { start, end: cursor.offset, text };
}
