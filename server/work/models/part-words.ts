/** The words by which search finds a part or an IFC object. Both databases are given the same ones. */
import type { Sheet } from '../../../model/operations/properties/sheets.ts';
import { IDENTITY_GROUP, LOCATION_GROUP, MATERIAL_GROUP } from '../../../model/product/properties/groups.ts';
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
function wordsFinding(text: string): string[] {
  const parted = text.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})/gu, ' ');
  const ofType = /^IFC((?:BUILDING|CURTAIN|FLOW|DISTRIBUTION)?([A-Z]+))$/.exec(text)?.slice(1) ?? [];
  return [...new Set([text, parted, ...ofType].flatMap(wordsIn))];
}

/** Nearly everything has the names in the other groups, such as `Name` and `Storey`, so those would find it all. */
function isOwnSet(group: string): boolean {
  return ![IDENTITY_GROUP, LOCATION_GROUP, MATERIAL_GROUP].includes(group);
}

export function wordsOfFact([group, label, value]: Fact): string[] {
  // The pieces of an id would match nearly any short word.
  if (group === IDENTITY_GROUP && label === 'GlobalId') return wordsIn(value);
  return [...(isOwnSet(group) ? wordsFinding(label) : []), ...wordsFinding(value)];
}

export function searchedAs({
  name,
  title,
  type,
  groups,
}: Sheet): Omit<FoundPart, 'searched_id' | 'place' | 'in_fragment'> {
  const facts = factsOf(groups);
  const heading = [...wordsFinding(storable(title)), ...(type.startsWith('IFC') ? wordsFinding(type) : [])];
  return {
    name,
    title: storable(title),
    type,
    facts: JSON.stringify(facts),
    heading: heading.join(' '),
    // They keep their order, since words that follow each other as they were typed rank higher.
    words: [...heading, ...facts.flatMap(wordsOfFact)].join(' '),
  };
}

/** Each value comes once, the texts first. Any room that is left goes to the other properties, for their names. */
function factsOf(groups: Sheet['groups']): Fact[] {
  const all = groups.flatMap((group) =>
    Object.entries(group.values).flatMap(([label, value]) =>
      [value].flat().map((member) => ({ group: group.name, label, member })),
    ),
  );
  const [valued, named, seen] = [[] as Fact[], new Map<string, Fact>(), new Set([''])];
  const isText = ({ member }: (typeof all)[number]): number => Number(typeof member === 'string');
  for (const { group, label, member } of all.sort((a, b) => isText(b) - isText(a))) {
    const fact = [group, label, textOf(member)].map(storable) as Fact;
    if (typeof member !== 'boolean' && seen.size < seen.add(fact[2]).size) valued.push(fact);
    else if (isOwnSet(group)) named.set(`${label} ${fact[2]}`, fact);
  }
  let room = FACTS_LENGTH;
  return [...valued, ...named.values()].filter((fact) => {
    room -= fact.join('').length;
    return room >= 0;
  });
}

function textOf(value: string | number | boolean | null): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  return typeof value === 'number' && String(value).length > LONGEST_NUMBER ? '' : String(value ?? '');
}

function storable(text: string): string {
  return text.slice(0, LONGEST_TEXT).replaceAll('\0', '').toWellFormed();
}
