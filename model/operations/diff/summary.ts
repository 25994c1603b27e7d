import { analyse } from '../../graph/analysis.ts';
import { hexOf } from '../../graph/hash.ts';
import { loosenNumbers } from '../../graph/loosen.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { type Entity, is, type Value } from '../../p21/value.ts';
import { isBuilding } from '../../product/building.ts';
import { assemble } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { schemaName } from '../../resolve/schemas.ts';
import { modelHeader } from '../flatten.ts';
import { hasSplitMark } from '../split/mark.ts';
import { objectSubjects, productSubjects, type Subjects } from './subjects.ts';

/** All that a diff needs of a model. It is small, so two large models are never in memory together. */
export interface Summary extends Omit<Subjects, 'identities' | 'marks'> {
  marks: Set<string>;
  /** Its anchors are those that `split` makes. */
  isSplit: boolean;
  instances: number;
  /** Of all instances, whatever their order. */
  total: string;
  /** The deep hash of every instance, as two halves. */
  halves: Int32Array;
  /** Header fields that mean something to the model, and those that only tell of its export. */
  meaning: Map<string, string>;
  notes: Map<string, string>;
  anchors: Map<string, AnchorSummary>;
  diagnostics: Diagnostic[];
}

export interface AnchorSummary {
  target: string;
  /** For an instance that has no identity beyond its content. */
  content?: { type: string; hash: [number, number] };
  mark?: string | undefined;
  tags: string;
}

const FILE_NAME_FIELDS = [
  'name',
  '',
  'author',
  'organization',
  'preprocessor',
  'originating system',
  'authorization',
];

export async function summarise(resolver: Resolver, uri: string, shallow: boolean): Promise<Summary> {
  const model = await assemble(resolver, uri, { shallow, partial: true, comparing: true });
  const { graph, root } = model;
  loosenNumbers(graph);
  const analysis = analyse(graph);
  const { hashes } = analysis;
  const { identities, marks, ...subjects } = (isBuilding(model.schemas) ? objectSubjects : productSubjects)(
    analysis,
  );
  let [instances, first, second] = [0, 0, 0];
  for (let node = 0; node < graph.size; node++) {
    if (graph.types[node] === 0) continue;
    instances++;
    first = (first + (hashes.halves[node * 2] as number)) | 0;
    second = (second + (hashes.halves[node * 2 + 1] as number)) | 0;
  }

  const spell = (value: Value | undefined): string =>
    JSON.stringify(value ?? null, (key, member) => {
      if (key === 'ref') return identities.get(Number(member)) ?? hashes.hex(Number(member));
      return typeof member === 'bigint'
        ? Number.isSafeInteger(Number(member))
          ? Number(member)
          : `${member}n`
        : member;
    });
  const anchors = new Map<string, AnchorSummary>();
  for (const { name, item, tags } of root.interface.anchors) {
    const target = await model.resolve(item);
    const node = is(target, 'ref') && !identities.has(Number(target.ref)) ? Number(target.ref) : undefined;
    const tagValues: Value[] = [];
    for (const tag of Object.keys(tags).sort()) tagValues.push(tag, await model.resolve(tags[tag] ?? null));
    anchors.set(name, {
      target: spell(target),
      ...(node !== undefined && { content: { type: graph.typeOf(node), hash: hashes.get(node) } }),
      mark: is(target, 'ref') ? marks.get(Number(target.ref)) : undefined,
      tags: spell(tagValues),
    });
  }

  const header = modelHeader(model);
  const parametersOf = (wanted: (type: string) => boolean): Value[][] =>
    header.filter(({ type }: Entity) => wanted(type)).map(({ parameters }) => parameters);
  const [[description] = [], fileName = []] = parametersOf(
    (type) => type === 'FILE_DESCRIPTION' || type === 'FILE_NAME',
  );
  const listed = shallow ? schemaPopulation(root.interface).map(({ uri, digest }) => `${uri} ${digest}`) : [];
  return {
    ...subjects,
    marks: new Set(marks.values()),
    isSplit: hasSplitMark(root.interface.header),
    instances,
    total: hexOf([first, second]),
    halves: hashes.halves,
    meaning: new Map([
      ['schema', model.schemas.map(schemaName).sort().join()],
      ['scripts', spell(parametersOf((type) => type.startsWith('!SCRIPT')))],
      ['population', listed.sort().join()],
    ]),
    notes: new Map([
      ['description', spell(description)],
      ...FILE_NAME_FIELDS.flatMap((field, at): [string, string][] =>
        field ? [[field, spell(fileName[at])]] : [],
      ),
    ]),
    anchors,
    diagnostics: model.diagnostics,
  };
}
