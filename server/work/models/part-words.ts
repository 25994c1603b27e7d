/** The words by which search finds a part or an IFC object. Both databases are given the same ones. */
import type { Sheet } from '../../../model/operations/properties/sheets.ts';
import { IDENTITY_GROUP } from '../../../model/product/properties/groups.ts';
import type { FoundPart } from '../../../storage/catalog/part-search.ts';

export type Fact = [group: string, name: string, value: string];

const LONGEST_WORD = 60;
const LONGEST_TEXT = 200;
/** The characters of one part's values and of their names. */
const FACTS_LENGTH = 4000;
/** A longer number is the result of a calculation, which nobody types. */
const LONGEST_NUMBER = 8;

/** Capitals, accents and punctuation do not count. */
export function wordsIn(text: string): string[] {
  const plain = text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
    .normalize('NFC');
  return (plain.match(/[\p{L}\p{N}\p{M}]+/gu) ?? []).map((word) =>
    word.slice(0, LONGEST_WORD).replace(/\p{Cs}/u, ''),
  );
}

/** Adds the words within words, as in `HexBolt10` and `IFCCURTAINWALL`. */
export function wordsFinding(text: string): string[] {
  const parted = text.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})/gu, ' ');
  const ofType = /^IFC((?:BUILDING|CURTAIN|FLOW|DISTRIBUTION)?([A-Z]+))$/.exec(text)?.slice(1) ?? [];
  return [...new Set([text, parted, ...ofType].flatMap(wordsIn))];
}

export function searchedAs({
  name,
  title,
  type,
  groups,
}: Sheet): Omit<FoundPart, 'searched_id' | 'place' | 'in_fragment'> {
  const [facts, seen] = [[] as Fact[], new Set<string>()];
  const all = groups.flatMap((group) =>
    Object.entries(group.values).flatMap(([label, value]) =>
      [value].flat().map((member) => ({ group: group.name, label, member })),
    ),
  );
  const texts = all.filter(({ member }) => typeof member === 'string');
  const numbers = all.filter(
    ({ member }) => typeof member === 'number' && String(member).length <= LONGEST_NUMBER,
  );
  let room = FACTS_LENGTH;
  for (const { group, label, member } of [...texts, ...numbers]) {
    const fact = [group, label, String(member)].map(storable) as Fact;
    if (fact[2] === '' || seen.size === seen.add(fact[2]).size) continue;
    room -= fact.join('').length;
    if (room >= 0) facts.push(fact);
  }
  // The pieces of an id would match nearly any short word.
  const wordsOf = ([group, label, value]: Fact): string[] =>
    group === IDENTITY_GROUP && label === 'GlobalId' ? wordsIn(value) : wordsFinding(value);
  const heading = [...wordsFinding(storable(title)), ...(type.startsWith('IFC') ? wordsFinding(type) : [])];
  return {
    name,
    title: storable(title),
    type,
    facts: JSON.stringify(facts),
    heading: heading.join(' '),
    words: [...new Set([...heading, ...facts.flatMap(wordsOf)])].join(' '),
  };
}

function storable(text: string): string {
  return text.slice(0, LONGEST_TEXT).replaceAll('\0', '').toWellFormed();
}
