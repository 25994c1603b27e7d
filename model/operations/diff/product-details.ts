/** What has changed in one STEP product: faces, size, colours, properties. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, parametersOf, stringAt } from '../../graph/records.ts';
import { measureOf, unitName } from '../../graph/units.ts';
import { itemsOf } from '../../product/assembly.ts';
import type { Topology } from '../../product/brep.ts';
import { sizeOf } from '../../product/size.ts';
import { colourOf, detailsBetween, plainValue, rounded } from './details.ts';
import type { Detail, DetailValue } from './difference.ts';
import type { Sides, Statements } from './subjects.ts';

export const PROPERTY = /^PROPERTY_DEFINITION_REPRESENTATION$/;
export const STYLED = /^(OVER_RIDING_)?STYLED_ITEM$/;

/** Each topology is of its own revision's graph. A face that has been reshaped counts as one removed and one added. */
export function shapeDetails(
  { before, after, alignment, versions }: Sides,
  old: Topology,
  now: Topology,
): Detail[] {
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
  return [
    ...(old.faces.length === now.faces.length
      ? []
      : [{ what: 'faces', before: old.faces.length, after: now.faces.length }]),
    ...(faces.olds.length > 0 ? [{ what: 'faces removed', before: faces.olds.length, after: 0 }] : []),
    ...(faces.news.length > 0 ? [{ what: 'faces added', before: 0, after: faces.news.length }] : []),
    ...(hasGrown ? [{ what: 'size', before: from ?? null, after: to ?? null }] : []),
  ];
}

/** `styled` has all of a product's styled items. */
export function colourDetails({ versions: { graph }, alignment }: Sides, styled: Statements): Detail[] {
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
    const isNews = alignment.partners[node] !== -1 || !used[now ? 0 : 1]?.has(colours);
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
