import { isDeepStrictEqual } from 'node:util';
import type { Content } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { describeFinding } from './diagnostics.ts';
import { level, withLevel } from './header.ts';
import type { EntrySpan, SectionLayout, Span } from './layout.ts';
import { levelToWrite, requiredLevel } from './levels.ts';
import type { FileInterface } from './read.ts';
import type { Entity, Interface } from './value.ts';
import { requireUniqueNames, writeAnchor, writeHeaderEntity, writeReference, writeValue } from './write.ts';

/** These have a line per entry, which only writing them whole gives. */
const LAID_OUT = ['!SCRIPT', 'SCHEMA_POPULATION'];

type Splice = Span & { text: string };

/**
 * The file with parts of its interface replaced. Only entries that differ are written anew, and the
 * level is raised if they need it; every other byte stays. Invalid changes throw before any is given.
 */
export function editInterface(
  text: Content,
  before: FileInterface,
  changes: Partial<Interface>,
): AsyncIterable<Buffer> {
  if (before.fatal)
    throw new Failure('unreadable', `The file cannot be edited: ${describeFinding(before.fatal)}`);
  const { header = before.header, anchors = before.anchors, references = before.references } = changes;
  const after = { header, anchors, references };
  requireUniqueNames(after);
  // An edit that changes nothing must not void a signature for the sake of other readers.
  const isIdle = isDeepStrictEqual(
    [header, anchors, references],
    [before.header, before.anchors, before.references],
  );
  const required = isIdle ? requiredLevel(after) : levelToWrite(after);
  if (required > '2;1' && required > level(after)) after.header = withLevel(header, required);
  const { layout } = before;
  return spliced(text, [
    ...sectionSplices(
      'HEADER',
      layout.header,
      before.header,
      after.header,
      ({ type }) => type,
      writeHeaderEntity,
      headerSplices,
    ),
    ...sectionSplices('ANCHOR', layout.anchors, before.anchors, anchors, ({ name }) => name, writeAnchor),
    ...sectionSplices(
      'REFERENCE',
      layout.references,
      before.references,
      references,
      ({ id }) => id,
      writeReference,
    ),
  ]);
}

/** Only the parameters that differ: the others may hold raw text whose encoding was a guess. */
function headerSplices(span: EntrySpan, old: Entity, entity: Entity): Splice[] {
  if (span.parameters?.length !== entity.parameters.length || LAID_OUT.includes(entity.type)) {
    return [{ ...span, text: writeHeaderEntity(entity) }];
  }
  return span.parameters.flatMap((place, at) => {
    const value = entity.parameters[at] ?? null;
    return isDeepStrictEqual(value, old.parameters[at])
      ? []
      : [{ ...place, text: writeValue(value, 'record') }];
  });
}

function sectionSplices<Entry>(
  keyword: string,
  { entries: spans, start, close }: SectionLayout,
  before: Entry[],
  after: Entry[],
  nameOf: (entry: Entry) => string,
  write: (entry: Entry) => string,
  rewrite = (span: EntrySpan, _old: Entry, entry: Entry): Splice[] => [{ ...span, text: write(entry) }],
): Splice[] {
  const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });
  const lines = (entries: Entry[]): string => entries.map((entry) => `${write(entry)}\n`).join('');
  if (close === undefined)
    return after.length > 0 ? [insertion(start, `${keyword};\n${lines(after)}ENDSEC;\n`)] : [];

  const splices: Splice[] = [];
  const wanted = new Map(after.map((entry, at) => [nameOf(entry), at] as const).reverse());
  let next = 0;
  before.forEach((old, at) => {
    const span = spans[at] as Span;
    // Header entities may share a name, so the next in line is tried before the first of that name.
    const upcoming = after[next];
    const match =
      upcoming !== undefined && nameOf(upcoming) === nameOf(old) ? next : (wanted.get(nameOf(old)) ?? -1);
    const entry = match >= next ? after[match] : undefined;
    if (entry === undefined) {
      splices.push({ ...span, text: '' });
      return;
    }
    if (match > next) splices.push(insertion(span.start, lines(after.slice(next, match))));
    if (!isDeepStrictEqual(entry, old)) splices.push(...rewrite(span, old, entry));
    next = match + 1;
  });
  return [...splices, insertion(close, lines(after.slice(next)))];
}

async function* spliced(text: Content, splices: Splice[]): AsyncIterable<Buffer> {
  const headEnd = splices.at(-1)?.end ?? 0;
  const head = await text.read(0, headEnd);
  const lineEnd = head.includes('\r\n') ? '\r\n' : '\n';
  const parts: Buffer[] = [];
  let position = 0;
  for (const splice of splices) {
    parts.push(head.subarray(position, splice.start), Buffer.from(splice.text.replaceAll('\n', lineEnd)));
    position = splice.end;
  }
  yield Buffer.concat(parts);
  yield* text.chunks(headEnd);
}
