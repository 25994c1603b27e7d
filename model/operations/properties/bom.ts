/** The parts list of a model, or of one assembly or storey in it. */
import { Failure } from '../../failure.ts';
import { type Diagnostic, isError } from '../../p21/diagnostics.ts';
import { compareNames } from '../../product/names.ts';
import {
  IDENTITY_GROUP,
  LOCATION_GROUP,
  MATERIAL_GROUP,
  statementIn,
} from '../../product/properties/groups.ts';
import { TYPE_OBJECT } from '../../product/properties/objects.ts';
import { Incomplete } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { countedFrom, partCounts } from '../diff/parts-list.ts';
import { PRODUCT, quantityWarnings, type Sheet } from './sheets.ts';
import { askRegister, offeredIn, subjectIn } from './subject.ts';

export interface ListedPart {
  /** The scene name of the part, or of the first of the IFC objects that are counted together. */
  name: string;
  title: string;
  count: number;
  type: string;
  number?: string;
  revision?: string;
  description?: string;
  material?: string;
  /** Where the IFC objects are. Several storeys each have their count, as in `Ground (2); Upper (1)`. */
  storey?: string;
}

export interface PartsList {
  parts: ListedPart[];
  diagnostics: Diagnostic[];
}

const inWords = new Intl.Collator('en', { numeric: true }).compare;

/** Throws `Incomplete` if a file is missing, unless `partial`. */
export function bom(
  resolver: Resolver,
  uri: string,
  { partial }: { partial?: boolean | undefined } = {},
): Promise<PartsList> {
  return askRegister(resolver, uri, async (register, name) => {
    const errors = register.diagnostics.filter(isError);
    if (errors.length > 0 && !partial) throw new Incomplete(errors);
    const all = await register.all();
    const subject = name === '' ? await offeredIn(register) : await subjectIn(register, name);
    // A file that offers the top product stands for the whole model, with any other tops.
    const isWhole = !subject || (name === '' && (await register.holdersOf(subject)).length === 0);
    const sheets = isWhole ? all : below(subject, all);
    const parts = sheets[0]?.type === PRODUCT ? countedProducts(sheets) : countedElements(sheets);
    return {
      parts: parts.sort((a, b) => inWords(a.title, b.title) || compareNames(a.name, b.name)),
      diagnostics: [...register.diagnostics, ...quantityWarnings(register.uri, sheets)],
    };
  });
}

function below(top: Sheet, all: Sheet[]): Sheet[] {
  const [byName, held] = [
    new Map(all.map((sheet) => [sheet.name, sheet])),
    Map.groupBy(all, ({ holder }) => holder),
  ];
  const names = new Set([top.name]);
  for (const name of names) {
    for (const component of byName.get(name)?.components?.keys() ?? []) names.add(component);
    for (const member of held.get(name) ?? []) names.add(member.name);
  }
  return [...names].flatMap((name) => byName.get(name) ?? []);
}

function countedProducts(sheets: Sheet[]): ListedPart[] {
  const [byName, products] = [new Map(sheets.map((sheet) => [sheet.name, sheet])), countedFrom(sheets)];
  const looped = products
    .flatMap(({ occurrences, height }) => occurrences.filter(({ product }) => product.height >= height))
    .at(0)?.product;
  if (looped)
    throw new Failure(
      'loop',
      `${looped.title} has an assembly in it that contains itself, so its parts cannot be counted. Take that occurrence out.`,
    );
  return [...partCounts({ products })].map(([{ name, title }, count]) => {
    const sheet = byName.get(name) as Sheet;
    return {
      name,
      title,
      count,
      type: PRODUCT,
      ...textsOf(sheet, {
        number: [IDENTITY_GROUP, 'Number'],
        revision: [IDENTITY_GROUP, 'Revision'],
        description: [IDENTITY_GROUP, 'Description'],
        material: [MATERIAL_GROUP, 'Name'],
      }),
    };
  });
}

/** Elements are counted together if they have one IFC type, one material, and one type object or else one name. */
function countedElements(sheets: Sheet[]): ListedPart[] {
  const rows = sheets
    .filter(({ isElement }) => isElement)
    .sort((a, b) => compareNames(a.name, b.name))
    .map((sheet) => ({
      name: sheet.name,
      title: sheet.title,
      type: sheet.type,
      ...textsOf(sheet, {
        title: [IDENTITY_GROUP, TYPE_OBJECT],
        material: [MATERIAL_GROUP, 'Name'],
        storey: [LOCATION_GROUP, 'Storey'],
      }),
    }));
  const alike = Map.groupBy(rows, ({ title, type, material }) => JSON.stringify([title, type, material]));
  return [...alike.values()].map((same) => {
    const storeys = [...Map.groupBy(same, ({ storey }) => storey || 'No storey')]
      .map(([storey, { length }]) => `${storey} (${length})`)
      .sort(inWords);
    return {
      ...(same[0] as (typeof rows)[number]),
      ...(storeys.length > 1 && { storey: storeys.join('; ') }),
      count: same.length,
    };
  });
}

function textsOf<Field extends string>(
  { groups }: Sheet,
  wanted: Record<Field, [group: string, name: string]>,
): Partial<Record<Field, string>> {
  const texts: Partial<Record<Field, string>> = {};
  for (const field in wanted) {
    const [group, name] = wanted[field];
    const value = statementIn(groups, group, name)?.value ?? null;
    if (value !== null) texts[field] = String(value);
  }
  return texts;
}
