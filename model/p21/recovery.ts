import { type Cursor, NEEDS_MORE } from './cursor.ts';

/** An entry (`#1=`, `<a>=`, `FILE_NAME(`) or a section's end, at the start of a line or after a semicolon. */
const DATA_RESTART = /(?<=^|[;\r\n])[ \t]{0,80}(#[\w-]{1,80}\s{0,80}=|ENDSEC\s{0,80};|END-ISO|<{7}|={7})/gi;
const INTERFACE_RESTART =
  /(?<=^|[;\r\n])[ \t]{0,80}(([#@][\w-]{1,80}|<[^<>]{1,160}>)\s{0,80}[={]|(!|FILE_|SCHEMA_|SECTION_)\w{1,80}\s{0,80}\(|(ENDSEC|DATA)\s{0,80};|END-ISO|<{7}|={7})/gi;
/** Searches overlap by more than the longest match, so that none is missed between two of them. */
const OVERLAP = 512;

/**
 * Where to go on after an error in the statement at `start`; the cursor stands at the error. A missing
 * quote swallows the statements after it, so the search starts at the latest string.
 */
export function restartPosition(cursor: Cursor, start: number, inData: boolean): number {
  const pattern = inData ? DATA_RESTART : INTERFACE_RESTART;
  const from = Math.max(start + 1, cursor.lastQuote >= 0 ? cursor.lastQuote : cursor.position);
  for (let at = from; at < cursor.end; at += OVERLAP) {
    // One byte of context lets the pattern see what precedes the first candidate.
    const text = cursor.bytes.toString('latin1', at - 1, Math.min(at + 2 * OVERLAP, cursor.end));
    if (at + 2 * OVERLAP > cursor.end && !cursor.final) break;
    pattern.lastIndex = 1;
    const match = pattern.exec(text);
    if (match && match.index <= OVERLAP) return at - 1 + match.index;
  }
  if (cursor.final) return cursor.end;
  throw NEEDS_MORE;
}
