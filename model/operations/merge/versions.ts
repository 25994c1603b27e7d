/** Makes one version of each instance that either side has changed. */
import { parametersOf } from '../../graph/records.ts';
import { attributeNameAt } from '../../product/attribute-names.ts';
import { plainValue } from '../diff/details.ts';
import type { DetailValue } from '../diff/difference.ts';
import { firstDifference, kindOf, nameOf } from './describe.ts';
import type { Draft } from './draft.ts';
import { shownPlaces } from './places.ts';
import { addRecord, type Parameter, parametersIn, setOf } from './records.ts';

/** The parameters of these, and of subjects, do not depend on each other. Any other instance is taken whole. */
const DIVISIBLE =
  /^(PRODUCT(_DEFINITION_FORMATION\w*)?|ITEM_DEFINED_TRANSFORMATION|\w*_?REPRESENTATION|DRAUGHTING_MODEL|IFC(PROPERTYSET|ELEMENTQUANTITY))$/;
/** A set has at most one of these for each name. */
const NAMED =
  /^IFC(PROPERTY|QUANTITY|COMPLEXPROPERTY|PHYSICALCOMPLEXQUANTITY|ELEMENTQUANTITY)|^(DESCRIPTIVE|MEASURE|VALUE)_REPRESENTATION_ITEM$/;

/** Adds to `versions`, by base node, the node that holds its merged version. */
export function mergeVersions(draft: Draft, versions: Map<number, number>): void {
  const { graph, ours, theirs } = draft;
  for (const node of new Set([...ours.changed.keys(), ...theirs.changed.keys()])) {
    if (draft.isGone(node)) continue;
    const [our = node, their = node] = [ours.changed.get(node), theirs.changed.get(node)];
    const isDivisible =
      !graph.isComplex(node) && (graph.is(node, DIVISIBLE) || draft.subjects.withHead(node) !== undefined);
    const isUsable = (version: number): boolean =>
      version !== node && !graph.linksOf(version).some((used) => draft.isGone(used));
    if (isDivisible) versions.set(node, mergeParameters(draft, node, our, their));
    else if (!isUsable(our) || !isUsable(their)) versions.set(node, [our, their].find(isUsable) ?? node);
    else if (draft.comparer.same(our, their)) versions.set(node, our);
    else {
      const owner = kindOf(draft, node) === 'placement' ? draft.ownerOf(node) : undefined;
      const values =
        owner && owner.subject.kind !== 'product'
          ? shownPlaces(draft, owner.head)
          : firstDifference(draft, our, their).values;
      versions.set(
        node,
        draft.settle(draft.partyOf(node), kindOf(draft, node), ours, values) === ours ? our : their,
      );
    }
  }
}

function mergeParameters(draft: Draft, node: number, our: number, their: number): number {
  const { graph, noise } = draft;
  const [before = [], ours = [], theirs = []] = [node, our, their].map((each) => parametersIn(graph, each));
  if (ours.length !== before.length || theirs.length !== before.length) return our === node ? their : our;
  const hasHistory = [node, our, their].some((each) => noise.historyOf(each) !== undefined);
  const same = (a: number, b: number, at: number, first: Parameter, second: Parameter): boolean =>
    first.links.length === second.links.length &&
    first.links.every((used, place) => draft.same(used, second.links[place] as number)) &&
    (first.text === second.text || !draft.comparer.differsAt(a, b, at));
  const merged = before.map((old, at): Parameter => {
    const [own, other] = [ours[at] as Parameter, theirs[at] as Parameter];
    if (hasHistory && at === 1) return our === node ? other : own;
    // An optional set that has no members is `$`.
    if (
      [old, own, other].some(({ isSet }) => isSet) &&
      [old, own, other].every(({ isSet, text }) => isSet || text === '$')
    ) {
      const members = mergeSets(draft, node, old.links, own.links, other.links);
      return members.length > 0
        ? setOf(members)
        : ([own, other, old].find(({ links }) => links.length === 0) ?? setOf([]));
    }
    const isNews = (version: number, parameter: Parameter): boolean =>
      !same(node, version, at, old, parameter) && !parameter.links.some((used) => draft.isGone(used));
    if (!isNews(their, other)) return isNews(our, own) ? own : old;
    if (!isNews(our, own)) return other;
    if (same(our, their, at, own, other)) return own;
    const [a, b] = [own.links[0], other.links[0]];
    const values: [DetailValue, DetailValue] =
      a !== undefined && b !== undefined
        ? firstDifference(draft, a, b).values
        : [plainValue(own.text), plainValue(other.text)];
    return draft.settle(draft.partyOf(node), attributeNameAt(graph, node, at), draft.ours, values) ===
      draft.ours
      ? own
      : other;
  });
  return addRecord(graph, node, merged);
}

/** Both sides have given one object a new property set of one name, perhaps in place of an `earlier` one. */
export function mergePropertySets(
  draft: Draft,
  earlier: number | undefined,
  our: number,
  their: number,
): number {
  const membersOf = (node: number | undefined): number[] =>
    node === undefined ? [] : (parametersIn(draft.graph, node).find(({ isSet }) => isSet)?.links ?? []);
  const members = mergeSets(draft, our, membersOf(earlier), membersOf(our), membersOf(their));
  return addRecord(
    draft.graph,
    our,
    parametersIn(draft.graph, our).map((each) => (each.isSet ? setOf(members) : each)),
  );
}

function mergeSets(
  draft: Draft,
  holder: number,
  before: number[],
  ours: number[],
  theirs: number[],
): number[] {
  const { graph } = draft;
  const keyOf = (node: number): string | number => {
    const name = graph.is(node, NAMED) ? nameOf(draft, node) : '';
    return name || (draft.isValue(node) ? `\0${draft.comparer.hashes.hex(node)}` : draft.finalOf(node));
  };
  const [olds, own, other] = [before, ours, theirs].map((members) =>
    Map.groupBy(
      members.filter((node) => !draft.dropped.has(node)),
      keyOf,
    ),
  );
  const same = (a: number[], b: number[]): boolean =>
    a.length === b.length && a.every((node, at) => draft.same(node, b[at] as number));
  const keys = new Set([olds, own, other].flatMap((members) => [...(members?.keys() ?? [])]));
  const merged = [...keys].flatMap((key) => {
    const old = olds?.get(key) ?? [];
    const kept = old.filter((node) => draft.restored.has(node));
    const [our = kept, their = kept] = [own?.get(key), other?.get(key)];
    if (same(old, their) || same(our, their)) return our;
    if (same(old, our) || typeof key === 'number') return their;
    const what = [nameOf(draft, holder), key].filter(Boolean).join('.');
    return draft.settle(draft.partyOf(holder), what, draft.ours, [
      valueIn(draft, our),
      valueIn(draft, their),
    ]) === draft.ours
      ? our
      : their;
  });
  return merged.filter((node) => !draft.isGone(node));
}

function valueIn({ graph }: Draft, [property]: number[]): DetailValue {
  if (property === undefined) return 'removed';
  const at = graph.is(property, /^IFCQUANTITY/) ? 3 : graph.typeOf(property).startsWith('IFC') ? 2 : 1;
  return plainValue(parametersOf(graph, property)[at] ?? '');
}
