/** Compares the headers and the anchors of two models. */
import { schemaPopulation } from '../../p21/header.ts';
import { is, leavesOf, type Value } from '../../p21/value.ts';
import { nodesByName } from '../../product/identity/inventory.ts';
import type { Model } from '../../resolve/assemble.ts';
import { schemaName } from '../../resolve/schemas.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { modelHeader } from '../flatten.ts';
import type { Difference } from './difference.ts';
import type { Sides } from './subjects.ts';

/** By name, an anchor's item and its tags, with nodes for instances. */
export type Anchors = Map<string, { item: Value; tags: Value[] }>;

const FILE_NAME_FIELDS = [
  'name',
  '',
  'author',
  'organization',
  'preprocessor',
  'originating system',
  'authorization',
];

function spell(value: Value | undefined, nodeText: (node: number) => unknown = String): string {
  return JSON.stringify(value ?? null, (key, member) => {
    if (key === 'ref') return nodeText(Number(member));
    if (typeof member !== 'bigint') return member;
    return Number.isSafeInteger(Number(member)) ? Number(member) : `${member}n`;
  });
}

/** The fields that mean something to the model, and those that only tell of its export. */
function headerOf(model: Model, shallow: boolean): Record<'meaning' | 'notes', Map<string, string>> {
  const header = modelHeader(model);
  const parametersOf = (type: RegExp): Value[][] =>
    header.filter((entity) => type.test(entity.type)).map(({ parameters }) => parameters);
  const [[description] = [], fileName = []] = parametersOf(/^FILE_(DESCRIPTION|NAME)$/);
  const listed = shallow
    ? schemaPopulation(model.root.interface).map(({ uri, digest }) => `${uri} ${digest}`)
    : [];
  return {
    meaning: new Map([
      ['schema', model.schemas.map(schemaName).sort().join()],
      ['scripts', spell(parametersOf(/^!SCRIPT/))],
      ['population', listed.sort().join()],
    ]),
    notes: new Map([
      ['description', spell(description)],
      ...FILE_NAME_FIELDS.flatMap((field, at): [string, string][] =>
        field ? [[field, spell(fileName[at])]] : [],
      ),
    ]),
  };
}

export function compareHeaders(a: Model, b: Model, shallow: boolean): Record<'meaning' | 'notes', string[]> {
  const [before, after] = [headerOf(a, shallow), headerOf(b, shallow)];
  const differing = (part: 'meaning' | 'notes'): string[] =>
    [...before[part]].filter(([field, text]) => after[part].get(field) !== text).map(([field]) => field);
  return { meaning: differing('meaning'), notes: differing('notes') };
}

/** A plain export and its own split are one model, so between those two no anchor counts. */
export async function anchorsToCompare(a: Model, b: Model): Promise<[Anchors, Anchors]> {
  const interfaces = [a, b].map(({ root }) => root.interface);
  const count = !(
    interfaces.some(({ header }) => hasSplitMark(header)) &&
    interfaces.some(({ anchors }) => anchors.length === 0)
  );
  const read = async ({ root, resolve }: Model): Promise<Anchors> => {
    const anchors: Anchors = new Map();
    for (const { name, item, tags } of count ? root.interface.anchors : []) {
      const values: Value[] = [];
      for (const tag of Object.keys(tags).sort()) values.push(tag, await resolve(tags[tag] ?? null));
      anchors.set(name, { item: await resolve(item), tags: values });
    }
    return anchors;
  };
  return [await read(a), await read(b)];
}

export function anchoredNodes(anchors: Anchors): number[] {
  return [...anchors.values()].flatMap(({ item, tags }) =>
    [...leavesOf([item, tags])].flatMap((leaf) => (is(leaf, 'ref') ? Number(leaf.ref) : [])),
  );
}

export function compareAnchors(sides: Sides, before: Anchors, after: Anchors): Difference['anchors'] {
  const { alignment, versions, match } = sides;
  const { graph, firstOld } = versions;
  const [oldNames, newNames] = [sides.before, sides.after].map(
    (revision) => new Map([...nodesByName(revision)].map(([name, node]) => [node, name])),
  );
  // What a product is made of changes with the product, which is reported as that.
  const isOfProduct = (node: number): boolean =>
    newNames?.has(node) || graph.is(node, /^PRODUCT_DEFINITION_SHAPE$|SHAPE_REPRESENTATION$/);

  function verdict(old: Value, now: Value): 'retargeted' | 'changed' | undefined {
    if (spell(old, () => '') !== spell(now, () => '')) return 'retargeted';
    const [olds, news] = [old, now].map((item) => anchoredNodes(new Map([['', { item, tags: [] }]])));
    const verdicts = (news ?? []).map((node, at) => {
      const earlier = olds?.[at] as number;
      if (newNames?.has(node))
        return match.pairs.get(newNames.get(node) as string) === (oldNames?.get(earlier) ?? '')
          ? undefined
          : 'retargeted';
      if (alignment.comparer.same(earlier + firstOld, node)) return undefined;
      if (alignment.partners[node] !== earlier + firstOld) return 'retargeted';
      return isOfProduct(node) ? undefined : 'changed';
    });
    return verdicts.find((each) => each === 'retargeted') ?? verdicts.find(Boolean);
  }

  const found: Difference['anchors'] = {
    added: [],
    removed: [...before.keys()].filter((name) => !after.has(name)),
    retargeted: [],
    changed: [],
  };
  for (const [name, { item, tags }] of after) {
    const old = before.get(name);
    const how = old ? (verdict(old.item, item) ?? (verdict(old.tags, tags) && 'changed')) : 'added';
    if (how) found[how].push(name);
  }
  return found;
}
