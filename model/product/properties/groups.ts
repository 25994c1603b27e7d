/** Named values in named groups, which is how both STEP and IFC say what a thing is. */
import { decodeDirectives } from '../../p21/strings.ts';

type SingleValue = string | number | boolean | null;
export type PropertyValue = SingleValue | SingleValue[];

export interface PropertyGroup {
  name: string;
  /** As the file states them. */
  values: Record<string, PropertyValue>;
  /** The symbol of the unit of each value that has one. */
  units?: Record<string, string>;
  /** The names of the values that come from an IFC object's type. */
  inherited?: string[];
}

export interface Statement {
  name: string;
  value: PropertyValue;
  unit?: string | undefined;
  isInherited?: boolean;
}

/** The groups that are made from attributes and relationships, and are no property sets of the file. */
export const [IDENTITY_GROUP, MATERIAL_GROUP, LOCATION_GROUP] = ['Identity', 'Material', 'Location'];

/**
 * Gives no group if nothing is stated. Where one name has several values, the later ones get a number. They are
 * sorted for that, so that the numbering of a file's instances does not matter.
 */
export function groupOf(name: string, statements: Statement[]): PropertyGroup[] {
  const byName = Map.groupBy(statements, (statement) => statement.name);
  const named = [...byName].flatMap(([base, alike]): Statement[] => {
    if (alike.length === 1) return alike;
    const distinct = new Map(alike.map((each) => [JSON.stringify([each.value, each.unit]), each]));
    let number = 1;
    const nextName = (): string => {
      while (byName.has(`${base} (${++number})`));
      return `${base} (${number})`;
    };
    return [...distinct.keys()]
      .sort()
      .map((key, at) => ({ ...(distinct.get(key) as Statement), name: at === 0 ? base : nextName() }));
  });
  if (named.length === 0) return [];
  const units = named.flatMap((each) => (each.unit ? [[each.name, each.unit]] : []));
  const inherited = named.flatMap((each) => (each.isInherited ? each.name : [])).sort();
  return [
    {
      name,
      values: Object.fromEntries(named.map((each) => [each.name, each.value])),
      ...(units.length > 0 && { units: Object.fromEntries(units) }),
      ...(inherited.length > 0 && { inherited }),
    },
  ];
}

/** A statement for each text that is not empty. */
export function statementsOf(texts: Record<string, string>): Statement[] {
  return Object.entries(texts).flatMap(([name, value]) => (value === '' ? [] : { name, value }));
}

/** Gives undefined if no such value is stated. */
export function statementIn(groups: PropertyGroup[], group: string, name: string): Statement | undefined {
  const { values = {}, units = {} } = groups.find((each) => each.name === group) ?? {};
  if (!Object.hasOwn(values, name)) return undefined;
  return {
    name,
    value: values[name] as PropertyValue,
    unit: Object.hasOwn(units, name) ? units[name] : undefined,
  };
}

/** What any of the file's own sets states under a name. Where they disagree, the value is a list. */
export function statementInSets(groups: PropertyGroup[], name: string): Statement | undefined {
  const all = groups
    .filter((group) => ![IDENTITY_GROUP, MATERIAL_GROUP, LOCATION_GROUP].includes(group.name))
    .flatMap((group) => statementIn([group], group.name, name) ?? []);
  const [first, ...others] = new Map(all.map((each) => [JSON.stringify(each), each])).values();
  if (!first || others.length === 0) return first;
  const isOneUnit = others.every(({ unit }) => unit === first.unit);
  return {
    name,
    value: [first, ...others].flatMap(({ value, unit }) => (isOneUnit || !unit ? value : `${value} ${unit}`)),
    unit: isOneUnit ? first.unit : undefined,
  };
}

const TOKEN = /[A-Z]\w*\(|(?:'[^']*')+|\.\w+\.|"\w*"|[-+\d][\w.+-]*|\$/g;
const LOGICALS = new Map([
  ['T', true],
  ['F', false],
  ['U', null],
]);

/** An attribute's spelling as a value without its type. Lists within a list are joined. */
export function valueSpelled(spelling: string): PropertyValue {
  const members = (spelling.match(TOKEN) ?? []).filter((token) => !token.endsWith('(')).map(singleValue);
  return /^(\w+\()?\(/.test(spelling) ? members : (members[0] ?? null);
}

function singleValue(token: string): SingleValue {
  const inner = token.slice(1, -1);
  if (token === '$') return null;
  if (token.startsWith("'")) return decodeDirectives(inner.replaceAll("''", "'")).value;
  if (token.startsWith('.')) return LOGICALS.has(inner) ? (LOGICALS.get(inner) as boolean | null) : inner;
  const number = Number(token);
  // A long serial number would lose its last digits as a number.
  return (token.includes('.') ? Number.isFinite(number) : Number.isSafeInteger(number)) ? number : token;
}
