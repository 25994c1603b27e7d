/** The careful reader of single statements. Each function is named for the production it reads. */
import { raiseLimit } from '../limits.ts';
import { Abandon, type Cursor } from './cursor.ts';
import type { Span } from './layout.ts';
import {
  isNumbered,
  percentDecoded,
  readBinary,
  readEnumerationOrReal,
  readKeyword,
  readName,
  readNumber,
  readResource,
  readString,
  readTagName,
  startsBadNumber,
  startsKeyword,
} from './tokens.ts';
import { type Anchor, type Entity, type Instance, is, type Reference, type Value } from './value.ts';

type ValueContext = 'data' | 'interface';

/** Reads one statement, and once more with lenient quotes if `\S\'` may be why it failed. */
export function statement<Result>(cursor: Cursor, read: (cursor: Cursor) => Result): Result {
  const start = cursor.position;
  cursor.beginStatement(start);
  try {
    return read(cursor);
  } catch (thrown) {
    if (!(thrown instanceof Abandon && cursor.ambiguousQuote)) throw thrown;
    cursor.beginStatement(start);
    cursor.lenientQuotes = true;
    const message = 'A quote after \\S\\ is not used as the standard says. Write a plain backslash as \\\\.';
    cursor.warn('ambiguous-quote', message, cursor.offset);
    return read(cursor);
  } finally {
    cursor.lenientQuotes = false;
  }
}

function parameter(cursor: Cursor, place: ValueContext, depth: number): Value {
  const byte = cursor.next();
  const start = cursor.offset;
  switch (String.fromCharCode(byte)) {
    case '$':
      cursor.position++;
      return null;
    case '*':
      cursor.position++;
      return { derived: true };
    case "'":
      return readString(cursor);
    case '"':
      return readBinary(cursor);
    case '.':
      return readEnumerationOrReal(cursor);
    case '(':
      return list(cursor, place, depth + 1);
    case '#':
    case '@': {
      const ref = readName(cursor);
      cursor.uses.push([ref, start]);
      return { ref };
    }
    case '<':
      if (place === 'data') {
        cursor.warn(
          'uri-in-data',
          'A URI is not allowed here. Bind it to a name in the REFERENCE section.',
          start,
        );
      }
      return { uri: readResource(cursor) };
    default:
      return startsKeyword(byte) && !startsBadNumber(cursor)
        ? typedParameter(cursor, place, depth)
        : readNumber(cursor);
  }
}

function typedParameter(cursor: Cursor, place: ValueContext, depth: number): Value {
  const start = cursor.offset;
  const type = readKeyword(cursor);
  const [value, ...rest] = list(cursor, place, depth + 1);
  if (value === undefined || rest.length > 0) {
    cursor.fail(
      'syntax',
      `${type}(…) inside a parameter takes one value. Give an entity a name of its own.`,
      start,
    );
  }
  return { type, value };
}

export function list(cursor: Cursor, place: ValueContext, depth = 1): Value[] {
  if (depth > cursor.limits.nesting) {
    cursor.fail(
      'limit',
      `Lists are nested more than ${cursor.limits.nesting} deep. ${raiseLimit('nesting')}`,
    );
  }
  cursor.expect('(');
  const members: Value[] = [];
  if (cursor.take(')')) return members;
  do members.push(parameter(cursor, place, depth));
  while (cursor.take(','));
  cursor.expect(')', '"," or ")"');
  return members;
}

function simpleRecord(cursor: Cursor): Entity {
  return { type: readKeyword(cursor), parameters: list(cursor, 'data') };
}

/** Gives the place of each parameter too, so that one can be edited without rewriting the others. */
export function headerEntity(cursor: Cursor): [Entity, Span[]] {
  const type = readKeyword(cursor);
  const parameters: Value[] = [];
  const spans: Span[] = [];
  cursor.expect('(');
  if (!cursor.take(')')) {
    do {
      cursor.next();
      const start = cursor.offset;
      parameters.push(parameter(cursor, 'data', 1));
      spans.push({ start, end: cursor.offset });
      // The 2013 draft puts semicolons between a population's entries.
    } while (cursor.take(',') || (type === 'SCHEMA_POPULATION' && cursor.take(';')));
    cursor.expect(')', '"," or ")"');
  }
  cursor.expect(';');
  return [{ type, parameters }, spans];
}

function draftDialect(cursor: Cursor, what: string, offset: number): void {
  cursor.warn(
    'draft-dialect',
    `${what} belongs to the 2013 draft of Edition 3. Rewrite the file with anchorage convert.`,
    offset,
  );
}

export function definedName(cursor: Cursor): string {
  cursor.next();
  const start = cursor.offset;
  const id = readName(cursor);
  if (!isNumbered(id)) draftDialect(cursor, `A name with letters, such as ${id},`, start);
  else if (id.slice(1) === '0')
    cursor.warn('zero-name', 'Instance numbers start at 1. Renumber this one.', start);
  return id;
}

/** Reads the part of an entity instance that follows its name. */
export function entityInstance(cursor: Cursor, id: string): Instance {
  cursor.expect('=');
  if (cursor.next() === 0x26 && cursor.takeLiteral('&SCOPE')) {
    const message = `${id} has a scope (&SCOPE), which only Edition 1 of Part 21 allows and which is not read. Export the model again without scopes.`;
    cursor.fail('edition-1-scope', message, cursor.offset - '&SCOPE'.length);
  }
  let instance: Instance;
  if (cursor.take('(')) {
    const parts = [simpleRecord(cursor)];
    while (!cursor.take(')')) parts.push(simpleRecord(cursor));
    instance = { id, parts };
  } else {
    instance = { id, ...simpleRecord(cursor) };
  }
  cursor.expect(';');
  return instance;
}

function anchorTags(cursor: Cursor, tags: Map<string, Value>): void {
  while (cursor.take('{')) {
    const start = cursor.offset;
    const name = readTagName(cursor);
    cursor.expect(':');
    // Two verdicts such as {status:'released'}{status:'withdrawn'} must not be settled by their order.
    if (tags.has(name)) cursor.fail('duplicate-tag', `The tag "${name}" is given twice. Keep one.`, start);
    tags.set(name, parameter(cursor, 'interface', 0));
    cursor.expect('}');
  }
}

/** Reads `= item {tags};`, or `{tags} = item;` as the 2013 draft has it. */
function binding(cursor: Cursor): Pick<Anchor, 'item' | 'tags'> {
  const tags = new Map<string, Value>();
  const start = cursor.offset;
  anchorTags(cursor, tags);
  if (tags.size > 0) draftDialect(cursor, 'A tag before "="', start);
  cursor.expect('=');
  const item = parameter(cursor, 'interface', 0);
  anchorTags(cursor, tags);
  cursor.expect(';');
  return { item, tags: tags.size > 0 ? Object.fromEntries(tags) : {} };
}

export function anchor(cursor: Cursor): Anchor {
  const start = cursor.offset;
  const name = percentDecoded(readResource(cursor));
  if (/^\d*$/.test(name)) {
    cursor.warn('anchor-name', 'An anchor needs a name that is not all digits. Rename it.', start);
  }
  return { name, ...binding(cursor) };
}

export function reference(cursor: Cursor): Reference {
  const start = cursor.offset;
  const entry = { id: definedName(cursor), ...binding(cursor) };
  if (!is(entry.item, 'uri')) draftDialect(cursor, 'A reference to anything but a URI', start);
  if (Object.keys(entry.tags).length > 0) draftDialect(cursor, 'A tag on a reference', start);
  return entry;
}
