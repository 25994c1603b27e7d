/** Puts what a side has into words and values, for a conflict. */
import { attributeAt } from '../../graph/attributes.ts';
import { parametersOf } from '../../graph/records.ts';
import { colourOf, plainValue } from '../diff/details.ts';
import type { DetailValue } from '../diff/difference.ts';
import type { Draft } from './draft.ts';

const DEEPEST = 8;
const STYLED = /STYLED_?ITEM$/;

/** What a person would call an instance. */
export function kindOf({ graph }: Draft, node: number): string {
  if (graph.is(node, STYLED)) return 'colour';
  if (graph.is(node, /PLACEMENT|TRANSFORMATION$/)) return 'placement';
  if (graph.is(node, /^IFC(PROPERTYSET|ELEMENTQUANTITY)$/)) return nameOf({ graph }, node);
  if (graph.is(node, /^PROPERTY_DEFINITION|^REPRESENTATION$|_REPRESENTATION_ITEM$/)) return 'property';
  return graph.typeOf(node);
}

/** The name of a property, a property set, an object or a material, or ''. */
export function nameOf({ graph }: Pick<Draft, 'graph'>, node: number): string {
  const parameters = parametersOf(graph, node);
  const isRooted = graph.typeOf(node).startsWith('IFC') && /^'[\w$]{22}'$/.test(parameters[0] ?? '');
  const name = plainValue(parameters[isRooted ? 2 : 0] ?? '');
  return typeof name === 'string' && name !== '#' ? name : '';
}

/** The first values in which two instances differ, however far below them that is, and the name of that attribute. */
export function firstDifference(
  draft: Draft,
  a: number,
  b: number,
  depth = 0,
): { what: string; values: [DetailValue, DetailValue] } {
  const { graph, noise, comparer } = draft;
  const type = graph.typeOf(a);
  if (type !== graph.typeOf(b)) return { what: 'kind', values: [type, graph.typeOf(b)] };
  if (graph.is(a, STYLED)) {
    const [ours = null, theirs = null] = [a, b].map((node) => colourOf(graph, [node]));
    if (ours !== theirs) return { what: 'colour', values: [ours, theirs] };
  }
  const [ours, theirs] = [parametersOf(graph, a), parametersOf(graph, b)];
  const at = ours.findIndex((text, place) => text !== theirs[place] && comparer.differsAt(a, b, place));
  if (at >= 0)
    return {
      what: `${type}, ${attributeAt(type, at) ?? `parameter ${at + 1}`}`,
      values: [plainValue(ours[at] ?? ''), plainValue(theirs[at] ?? '')],
    };
  const [ourLinks = [], theirLinks = []] = [a, b].map((node) =>
    noise.groupsOf(node).flatMap(({ links }) => links),
  );
  const place = ourLinks.findIndex((used, each) => !draft.same(used, theirLinks[each] ?? used));
  const [our = a, their = b] = [ourLinks[place], theirLinks[place]];
  if (place >= 0 && depth < DEEPEST && !draft.isOfBase(our) && !draft.isOfBase(their))
    return firstDifference(draft, our, their, depth + 1);
  const shown = (node: number): string =>
    nameOf(draft, node) || `${graph.typeOf(node)} of ${draft.partyOf(node).title}`;
  return { what: type, values: [shown(our), shown(their)] };
}
