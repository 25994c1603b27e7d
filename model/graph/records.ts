/**
 * Reads the attributes of instances by name, from simple and complex instances and from subtypes alike.
 *
 *     const formation = nodeAt(graph, definition, 'PRODUCT_DEFINITION.formation');
 *     const product = nodeAt(graph, formation, 'PRODUCT_DEFINITION_FORMATION.of_product');
 *     const name = stringAt(graph, product, 'PRODUCT.name');
 *
 * Nothing here throws. An absent attribute, and any attribute of `NO_NODE`, reads as empty, so reads can be chained.
 */
import { decodeDirectives } from '../p21/strings.ts';
import { type Instance, partsOf, type Value } from '../p21/value.ts';
import { type AttributeName, type AttributePosition, positionOf } from './attributes.ts';
import { type InstanceGraph, NO_NODE } from './graph.ts';
import { CLOSE, RecordCursor } from './record-cursor.ts';

/** A list with no string and no parenthesis inside, as nearly every point and direction is. */
const PLAIN_LIST = /^\([^'()]+\)$/;

/** Every node that the attribute points to, in order, however deep in lists. */
export function nodesAt(graph: InstanceGraph, node: number, attribute: AttributeName): number[] {
  const cursor = cursorAt(graph, node, attributePosition(graph, node, attribute));
  const nodes: number[] = [];
  if (!cursor) return nodes;
  const first = cursor.link;
  cursor.skipValue();
  for (let at = first; at < cursor.link; at++) nodes.push(graph.links[at] as number);
  return nodes;
}

/** The first node that the attribute points to, or `NO_NODE`. */
export function nodeAt(graph: InstanceGraph, node: number, attribute: AttributeName): number {
  return nodesAt(graph, node, attribute)[0] ?? NO_NODE;
}

/** The attribute as it is spelled in the node's text, such as `$` or `(1.,2.)`, or '' if it is absent. */
export function spellingAt(graph: InstanceGraph, node: number, attribute: AttributeName): string {
  return cursorAt(graph, node, attributePosition(graph, node, attribute))?.takeValue() ?? '';
}

/** The decoded string, which may have a type as in `IFCLABEL('a')`. Any other value gives ''. */
export function stringAt(graph: InstanceGraph, node: number, attribute: AttributeName): string {
  const quoted = /^(?:\w+\()?'(.*)'\)?$/s.exec(spellingAt(graph, node, attribute))?.[1];
  return quoted ? decodeDirectives(quoted.replaceAll("''", "'")).value : '';
}

/** The enumeration's item without its dots, such as `MILLI` or `T`. Any other value gives ''. */
export function enumerationAt(graph: InstanceGraph, node: number, attribute: AttributeName): string {
  return /^(?:\w+\()?\.(\w+)\.\)?$/.exec(spellingAt(graph, node, attribute))?.[1] ?? '';
}

/** The members of a list, or a single value, without their types. One that is no number gives NaN. */
export function numbersAt(graph: InstanceGraph, node: number, attribute: AttributeName): number[] {
  const spelling = spellingAt(graph, node, attribute);
  if (spelling === '$' || spelling === '*') return [];
  if (PLAIN_LIST.test(spelling)) return spelling.slice(1, -1).split(',').map(Number);
  const members = spelling.replace(/'[^']*'/g, '?').match(/(?<![^(),])[^(),]+(?![^),])/g);
  return members?.map(Number) ?? [];
}

/** The one finite number in the attribute, which may have a type as in `LENGTH_MEASURE(1.)`. */
export function numberAt(graph: InstanceGraph, node: number, attribute: AttributeName): number | undefined {
  const numbers = numbersAt(graph, node, attribute);
  return numbers.length === 1 && Number.isFinite(numbers[0]) ? numbers[0] : undefined;
}

/** The attribute of an instance that has been decoded straight from a file, before there is a graph. */
export function valueAt(instance: Instance, attribute: AttributeName): Value {
  const records = partsOf(instance);
  const position = positionOf(attribute, records.map(({ type }) => type).join('+'), 'parts' in instance);
  return (position && records[position.record]?.parameters[position.parameter]) ?? null;
}

export function attributePosition(
  graph: InstanceGraph,
  node: number,
  attribute: AttributeName,
): AttributePosition | undefined {
  return graph.isInstance(node)
    ? positionOf(attribute, graph.typeOf(node), graph.isComplex(node))
    : undefined;
}

/**
 * The spelling of each parameter, for the few callers that do not know the entity. A complex instance has none
 * unless one of its records is named, counted from 0.
 */
export function parametersOf(graph: InstanceGraph, node: number, record?: number): string[] {
  const hasRecord = graph.isInstance(node) && (record !== undefined || !graph.isComplex(node));
  const cursor = hasRecord && cursorAt(graph, node, { record: record ?? 0, parameter: 0 });
  const parameters: string[] = [];
  for (; cursor && cursor.byte !== CLOSE; cursor.pastComma()) parameters.push(cursor.takeValue());
  return parameters;
}

function cursorAt(
  graph: InstanceGraph,
  node: number,
  position: AttributePosition | undefined,
): RecordCursor | undefined {
  const cursor = new RecordCursor(graph);
  return position && cursor.seekInRecord(node, position.record, position.parameter) ? cursor : undefined;
}
