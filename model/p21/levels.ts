import { type ExchangeStructure, type Interface, is, leavesOf, partsOf, type Value } from './value.ts';

/** Anchors and signatures need only `4;1`, but some readers refuse them below this level. */
export const PORTABLE_LEVEL = '4;2';

export function levelToWrite(file: Interface & Partial<ExchangeStructure>): string {
  const required = requiredLevel(file);
  return file.anchors.length > 0 && required < PORTABLE_LEVEL ? PORTABLE_LEVEL : required;
}

/** The lowest implementation level that has every feature in use. Levels sort as text. */
export function requiredLevel(file: Interface & Partial<ExchangeStructure>): string {
  const { header, anchors, references, data = [] } = file;
  const values: Value = [
    anchors.map(({ item, tags }) => [item, Object.values(tags)]),
    data.map(({ instances }) => instances.flatMap(partsOf).map(({ parameters }) => parameters)),
  ];
  if (references.some(({ id }) => id.startsWith('@'))) return '4;3';
  for (const leaf of leavesOf(values)) if (is(leaf, 'constant')) return '4;3';
  const has = (pattern: RegExp): boolean => header.some(({ type }) => pattern.test(type));
  if (references.length > 0 || has(/^SCHEMA_POPULATION$/)) return '4;2';
  if (anchors.length > 0 || file.data?.length === 0) return '4;1';
  return data.some(({ parameters }) => parameters.length > 0) || has(/^(FILE_POPULATION|SECTION_)/)
    ? '3;1'
    : '2;1';
}
