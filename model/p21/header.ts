import { type Entity, type Interface, leavesOf, type Value } from './value.ts';

type WithHeader = Pick<Interface, 'header'>;

export interface PopulationEntry {
  uri: string;
  stamp: string | null;
  digest: string | null;
}

/** The header's entities in the order that the standard gives them. User-defined ones come last. */
export const HEADER_ORDER = [
  'FILE_DESCRIPTION',
  'FILE_NAME',
  'FILE_SCHEMA',
  'SCHEMA_POPULATION',
  'FILE_POPULATION',
  'SECTION_LANGUAGE',
  'SECTION_CONTEXT',
];

function parametersOf({ header }: WithHeader, type: string): Value[] {
  return header.find((entity) => entity.type === type)?.parameters ?? [];
}

function text(value: Value | undefined): string {
  return typeof value === 'string' ? value : '';
}

function texts(value: Value | undefined): string[] {
  return leavesOf(value ?? null).filter((leaf) => typeof leaf === 'string');
}

export function description(file: WithHeader): string[] {
  return texts(parametersOf(file, 'FILE_DESCRIPTION')[0]);
}

export function fileName(file: WithHeader): string {
  return text(parametersOf(file, 'FILE_NAME')[0]);
}

export function timeStamp(file: WithHeader): string {
  return text(parametersOf(file, 'FILE_NAME')[1]);
}

export function schemas(file: WithHeader): string[] {
  return texts(parametersOf(file, 'FILE_SCHEMA')[0]);
}

/** The implementation level, such as `2;1` or `4;2`. */
export function level(file: WithHeader): string {
  return text(parametersOf(file, 'FILE_DESCRIPTION')[1]);
}

/** Reads the published form, one list of triples, and the draft's, a parameter per triple. */
export function schemaPopulation({ header }: WithHeader): PopulationEntry[] {
  const entries = (value: Value): PopulationEntry[] => {
    if (!Array.isArray(value)) return [];
    const [uri, stamp, digest] = value;
    if (typeof uri !== 'string') return value.flatMap(entries);
    return [{ uri, stamp: text(stamp) || null, digest: text(digest) || null }];
  };
  return header
    .filter(({ type }) => type === 'SCHEMA_POPULATION')
    .flatMap(({ parameters }) => entries(parameters));
}

function stampText(stamp: Date): string {
  return stamp.toISOString().replace(/\.\d+Z$/, 'Z');
}

/** The three required entities. The writer sets the level. */
export function newHeader(file: {
  name: string;
  description: string;
  schemas: string[];
  stamp: Date;
}): Entity[] {
  return [
    { type: 'FILE_DESCRIPTION', parameters: [[file.description], '2;1'] },
    { type: 'FILE_NAME', parameters: [file.name, stampText(file.stamp), [''], [''], 'Anchorage', '', ''] },
    { type: 'FILE_SCHEMA', parameters: [file.schemas.length > 0 ? file.schemas : ['']] },
  ];
}

/** Replaces the entities of one standard type, keeping the standard's order. */
function withEntity(header: Entity[], type: string, parameters: Value[] | undefined): Entity[] {
  const others = header.filter((entity) => entity.type !== type);
  if (!parameters) return others;
  const earlier = HEADER_ORDER.slice(0, HEADER_ORDER.indexOf(type));
  return others.toSpliced(others.findLastIndex((entity) => earlier.includes(entity.type)) + 1, 0, {
    type,
    parameters,
  });
}

export function withPopulation(header: Entity[], entries: PopulationEntry[]): Entity[] {
  const triples = entries.map(({ uri, stamp, digest }) => [uri, stamp, digest]);
  return withEntity(header, 'SCHEMA_POPULATION', triples.length > 0 ? [triples] : undefined);
}

/** Sets the name in FILE_NAME. The time stamp stays as it is unless one is given. */
export function withFileName(header: Entity[], name: string, stamp?: Date): Entity[] {
  const rest = parametersOf({ header }, 'FILE_NAME').slice(2);
  return withEntity(header, 'FILE_NAME', [
    name,
    stamp ? stampText(stamp) : timeStamp({ header }),
    ...(rest.length > 0 ? rest : [[''], [''], '', '', '']),
  ]);
}

export function withSchemas(header: Entity[], names: string[]): Entity[] {
  return withEntity(header, 'FILE_SCHEMA', [names.length > 0 ? names : ['']]);
}

export function withDescription(header: Entity[], lines: string[]): Entity[] {
  return withEntity(header, 'FILE_DESCRIPTION', [lines.length > 0 ? lines : [''], level({ header })]);
}

export function withLevel(header: Entity[], newLevel: string): Entity[] {
  const [description = ['']] = parametersOf({ header }, 'FILE_DESCRIPTION');
  return withEntity(header, 'FILE_DESCRIPTION', [description, newLevel]);
}
