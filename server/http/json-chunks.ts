/** Writes JSON in pieces, because writing a large answer at once would hold up every other request. */
import { pace } from '../../model/pace.ts';

/** The values in one piece. They take a few milliseconds to write. */
const PIECE = 10_000;
const CHARACTERS_PER_VALUE = 100;

export function isOnePiece(value: unknown): boolean {
  return weightOf(value, PIECE) <= PIECE;
}

/** A short list is made at once, so that its answer can be sent whole, with a length and an ETag. */
export function listedIfShort<Member>(members: IteratorObject<Member>): Member[] | IteratorObject<Member> {
  const first: Member[] = [];
  for (let next = members.next(); !next.done; next = members.next())
    if (first.push(next.value) > PIECE / 4) return joined(first, members);
  return first;
}

function* joined<Member>(...lists: Iterable<Member>[]): Generator<Member> {
  for (const list of lists) yield* list;
}

/** Gives the text of `JSON.stringify`. An iterator is written as a list, and is gone through only as that is read. */
export async function* jsonChunks(value: unknown): AsyncIterable<Buffer> {
  let held = '';
  for (const piece of piecesOf(value)) {
    held += piece;
    if (held.length < PIECE) continue;
    yield Buffer.from(held);
    held = '';
    await pace();
  }
  yield Buffer.from(held);
}

function* piecesOf(value: unknown): Iterable<string> {
  if (typeof value !== 'object' || isOnePiece(value)) return yield JSON.stringify(value);
  const isList = Array.isArray(value) || value instanceof Iterator;
  const members: Iterable<[string, unknown]> = isList
    ? Iterator.from(value as Iterable<unknown>).map((member) => ['', member ?? null])
    : Object.entries(value as object).filter(([, member]) => member !== undefined);
  let separator = '';
  yield isList ? '[' : '{';
  for (const [name, member] of members) {
    yield isList ? separator : `${separator}${JSON.stringify(name)}:`;
    yield* piecesOf(member);
    separator = ',';
  }
  yield isList ? ']' : '}';
}

/** Counts the values in a value, and stops once they are more than `most`. */
function weightOf(value: unknown, most: number): number {
  if (typeof value === 'string') return 1 + value.length / CHARACTERS_PER_VALUE;
  if (typeof value !== 'object' || value === null) return 1;
  if (value instanceof Iterator) return Number.POSITIVE_INFINITY;
  let weight = 1;
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    weight += weightOf(member, most - weight);
    if (weight > most) break;
  }
  return weight;
}
