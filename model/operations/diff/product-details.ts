/** What has changed in one STEP product: units, faces, size, colours, properties. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, parametersOf, stringAt } from '../../graph/records.ts';
import { contextUnit, measureOf, unitName } from '../../graph/units.ts';
import { itemsOf } from '../../product/assembly.ts';
import type { Topology } from '../../product/brep.ts';
import { distance, type Vector } from '../../product/motion.ts';
import type { Product } from '../../product/products.ts';
import { sizeOf } from '../../product/size.ts';
import type { Revision } from '../../resolve/revision.ts';
import { colourOf, detailsBetween, plainValue, rounded } from './details.ts';
import type { Detail, DetailValue } from './difference.ts';
import type { Coverage } from './raw-details.ts';
import type { Sides, Statements } from './subjects.ts';

const PROPERTY = /^PROPERTY_DEFINITION_REPRESENTATION$/;
export const STYLED = /^(OVER_RIDING_)?STYLED_ITEM$/;

/** These say nothing but of the face or the occurrence that they lead to. */
const ABOUT =
  /STYLED_ITEM$|PRESENTATION_(LAYER_ASSIGNMENT|REPRESENTATION)$|^(PRODUCT_DEFINITION_SHAPE|SHAPE_DEFINITION_REPRESENTATION)$/;
/** With more vertices than this in new places, which went where would be a guess. */
const MOST_MOVED_VERTICES = 3;
const MOST_COMPARED_VERTICES = 2000;

/** What the details of this file, and those of occurrences, account for. `properties` are statements. */
export function coverageOf(
  graph: InstanceGraph,
  {
    isWhole,
    hasColours,
    properties,
  }: { isWhole(node: number): boolean; hasColours: boolean; properties: number[] },
): Coverage {
  const ties = new Set(properties.filter((node) => graph.is(node, PROPERTY)));
  const items = new Set(
    [...ties].flatMap((tie) =>
      itemsOf(graph, nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation')),
    ),
  );
  const hasAll = (node: number, depth = 2): boolean =>
    isWhole(node) ||
    (depth > 0 && graph.is(node, ABOUT) && graph.linksOf(node).some((used) => hasAll(used, depth - 1)));
  return {
    hasAll,
    has: (node, at) =>
      (ties.has(node) && at === undefined) ||
      (items.has(node) && (at === undefined || !graph.is(node, /^DESCRIPTIVE/))) ||
      (hasColours && graph.is(node, /COLOUR(_RGB)?$|STYLED_ITEM$/)) ||
      (hasColours && at === undefined && graph.is(node, /PRESENTATION_REPRESENTATION$/)),
  };
}

export function unitDetails({ before, after }: Sides, old: Product, now: Product): Detail[] {
  const unitsOf = ({ analysis: { graph } }: Revision, { representations }: Product): string => {
    const contexts = representations.map((node) => nodeAt(graph, node, 'REPRESENTATION.context_of_items'));
    const names = contexts.flatMap((context) => unitName(graph, contextUnit(graph, context, 'length')) ?? []);
    return [...new Set(names)].sort().join(', ');
  };
  const [had, has] = [unitsOf(before, old), unitsOf(after, now)];
  return had && has && had !== has ? [{ what: 'unit of length', before: had, after: has }] : [];
}

/** Where a few vertices have moved and all others have stayed. */
function vertexDetails(old: Topology, now: Topology, tolerance: number): Detail[] {
  if (old.vertices.length !== now.vertices.length) return [];
  const pointsOf = ({ vertices }: Topology): Vector[] =>
    Array.from(
      { length: vertices.length / 3 },
      (_, at) => vertices.slice(at * 3, at * 3 + 3).map((each) => rounded(each)) as Vector,
    );
  const missingFrom = (others: Vector[], points: Vector[]): Vector[] => {
    const known = new Set(others.map(String));
    const rest = points.filter((point) => !known.has(String(point)));
    if (rest.length > MOST_COMPARED_VERTICES) return rest;
    return rest.filter(
      (point) =>
        !others.some((other) =>
          other.every((each, at) => Math.abs(each - (point[at] as number)) <= tolerance),
        ),
    );
  };
  const [olds, news] = [pointsOf(old), pointsOf(now)];
  const [left, reached] = [missingFrom(news, olds), missingFrom(olds, news)];
  if (left.length !== reached.length || left.length > MOST_MOVED_VERTICES) return [];
  const nearest = (point: Vector, others: Vector[]): Vector =>
    others.reduce((best, other) => (distance(point, other) < distance(point, best) ? other : best));
  return left.flatMap((from) => {
    const to = nearest(from, reached);
    const what = `a vertex, by ${rounded(distance(from, to))} mm`;
    return nearest(to, left) === from ? { what, before: [...from], after: [...to] } : [];
  });
}

/** Each topology is of its own revision's graph. A face that has been reshaped counts as one removed and one added. */
export function shapeDetails(
  { before, after, alignment, versions }: Sides,
  old: Topology,
  now: Topology,
): { details: Detail[]; faces: Set<number> } {
  const faces = alignment.comparer.match(
    old.faces.map((face) => face + versions.firstOld),
    now.faces,
  );
  const sizes = [sizeOf(before.analysis.graph, old), sizeOf(after.analysis.graph, now)];
  const [from, to] = sizes.map((size) => size?.map((length) => rounded(length)) ?? null);
  const hasGrown =
    !from || !to
      ? from !== to
      : from.some((length, at) => Math.abs(length - (to[at] as number)) > versions.noise.precision.tolerance);
  const details = [
    ...(old.faces.length === now.faces.length
      ? []
      : [{ what: 'faces', before: old.faces.length, after: now.faces.length }]),
    ...(faces.olds.length > 0 ? [{ what: 'faces removed', before: faces.olds.length, after: 0 }] : []),
    ...(faces.news.length > 0 ? [{ what: 'faces added', before: 0, after: faces.news.length }] : []),
    ...(hasGrown ? [{ what: 'size', before: from ?? null, after: to ?? null }] : []),
    ...(faces.news.length > 0 ? vertexDetails(old, now, versions.noise.precision.tolerance) : []),
  ];
  return { details, faces: new Set([...faces.olds, ...faces.news]) };
}

/** `styled` has all of a product's styled items. `isKept` says whether the product has an instance in both revisions. */
export function colourDetails(
  { versions: { graph }, alignment }: Sides,
  styled: Statements,
  isKept: (node: number) => boolean,
): Detail[] {
  const colour = (item: number): string | null =>
    colourOf(graph, nodesAt(graph, item, 'STYLED_ITEM.styles')) ?? null;
  const target = (item: number): number => nodeAt(graph, item, 'STYLED_ITEM.item');
  const coloursOn = (items: number[]): Map<number, { node: number; colours: string | null }> =>
    new Map(
      [...Map.groupBy(items, (item) => alignment.identityOf(target(item)))].map(([identity, own]) => [
        identity,
        {
          node: target(own[0] as number),
          colours: [...new Set(own.flatMap((item) => colour(item) ?? []))].sort().join(', ') || null,
        },
      ]),
    );
  const [before, after] = [coloursOn(styled.olds), coloursOn(styled.news)];
  const used = [before, after].map((side) => new Set([...side.values()].map(({ colours }) => colours)));
  const changes = [...new Set([...before.keys(), ...after.keys()])].flatMap((identity) => {
    const [old, now] = [before.get(identity), after.get(identity)];
    const { node, colours } = (now ?? old) as NonNullable<typeof now>;
    // The colour of a face that came or went is news only if the colour itself did.
    const isNews = isKept(node) || !used[now ? 0 : 1]?.has(colours);
    const change = {
      isFace: graph.is(node, /FACE$/),
      before: old?.colours ?? null,
      after: now?.colours ?? null,
    };
    return isNews && change.before !== change.after ? [change] : [];
  });
  return [...Map.groupBy(changes, (change) => JSON.stringify(change)).values()].map((alike) => {
    const { isFace, ...values } = alike[0] as (typeof changes)[number];
    return {
      what: isFace ? `colour of ${alike.length} ${alike.length === 1 ? 'face' : 'faces'}` : 'colour',
      ...values,
    };
  });
}

export function propertyDetails(graph: InstanceGraph, { olds, news }: Statements): Detail[] {
  return detailsBetween(propertiesIn(graph, olds), propertiesIn(graph, news));
}

function propertiesIn(graph: InstanceGraph, statements: number[]): Map<string, DetailValue> {
  const values = new Map<string, DetailValue>();
  for (const tie of statements.filter((node) => graph.is(node, PROPERTY))) {
    const definition = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    const representation = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    const group =
      stringAt(graph, representation, 'REPRESENTATION.name') ||
      stringAt(graph, definition, 'PROPERTY_DEFINITION.name');
    const items = itemsOf(graph, representation);
    for (const item of items) {
      const name = stringAt(graph, item, 'REPRESENTATION_ITEM.name');
      // A material's item is named after the material.
      if (/^material( name)?$/i.test(group)) values.set('material', name || itemValue(graph, item));
      else
        values.set(
          [...new Set([group, name])].filter(Boolean).join(': ') || 'property',
          itemValue(graph, item),
        );
    }
  }
  return values;
}

function itemValue(graph: InstanceGraph, item: number): DetailValue {
  if (!graph.is(item, /^MEASURE_REPRESENTATION_ITEM$/))
    return plainValue(parametersOf(graph, item)[1] ?? graph.textOf(item));
  const { value = null, unit } = measureOf(graph, item);
  const name = unitName(graph, unit);
  return name && value !== null ? `${Number(value.toPrecision(11))} ${name}` : value;
}
