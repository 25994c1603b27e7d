/** What has changed in one IFC object: attributes, properties, material, type, colour. */

import type { InstanceGraph } from '../../graph/graph.ts';
import { nodesAt, parametersOf, stringAt } from '../../graph/records.ts';
import { attributeNameAt } from '../../product/attribute-names.ts';
import { objectName } from '../../product/building.ts';
import type { Comparer } from '../../product/sameness/comparer.ts';
import { colourOf, detailsBetween, plainValue } from './details.ts';
import type { Detail, DetailValue } from './difference.ts';
import type { Statements } from './subjects.ts';

/** For two objects of one type: the attributes that hold no instances and differ. */
export function attributeDetails(
  graph: InstanceGraph,
  comparer: Comparer,
  old: number,
  now: number,
): Detail[] {
  const [before, after] = [parametersOf(graph, old), parametersOf(graph, now)];
  return Array.from({ length: Math.max(before.length, after.length) }).flatMap((_, at) => {
    const [had = '', has = ''] = [before[at], after[at]];
    if (
      had === has ||
      `${had}${has}`.includes('\x01') ||
      (at < before.length && !comparer.differsAt(old, now, at))
    )
      return [];
    return {
      what: attributeNameAt(graph, has === '$' ? old : now, at),
      before: plainValue(had),
      after: plainValue(has),
    };
  });
}

/** `statements` may hold the object itself, since a type has its property sets as an attribute. */
export function attachedDetails(graph: InstanceGraph, { olds, news }: Statements): Detail[] {
  return detailsBetween(attachedTo(graph, olds), attachedTo(graph, news));
}

/** Whether `attachedDetails` has told of this parameter of an instance, or without `at` of its coming or going. */
export function isAttachedDetail(
  graph: InstanceGraph,
  attached: Detail[],
  node: number,
  at?: number,
): boolean {
  const type = graph.typeOf(node);
  const has = (wanted: string): boolean => attached.some(({ what }) => what === wanted);
  if (type === 'IFCRELDEFINESBYTYPE') return has('type');
  if (/^IFC(STYLEDITEM|COLOURRGB)$/.test(type)) return has('colour');
  if (/^IFC(RELASSOCIATES)?MATERIAL/.test(type))
    return has('material') && (at === undefined || (type === 'IFCMATERIAL' && at === 0));
  if (/^IFC(PROPERTY\w+VALUE|QUANTITY)/.test(type)) {
    const name = `.${stringAt(graph, node, 'IFCPROPERTY.Name')}`;
    const isValue = at === (type.startsWith('IFCQUANTITY') ? 3 : 2);
    return (!at || isValue) && attached.some(({ what }) => what.endsWith(name));
  }
  const isSet = /^IFC(RELDEFINESBYPROPERTIES|PROPERTYSET|ELEMENTQUANTITY)$/.test(type);
  return isSet && at === undefined && attached.some(({ what }) => what.includes('.'));
}

function attachedTo(graph: InstanceGraph, statements: number[]): Map<string, DetailValue> {
  const values = new Map<string, DetailValue>();
  const colours = new Set<string>();
  const addSets = (nodes: Iterable<number>): void => {
    for (const set of nodes)
      if (graph.is(set, /^IFC(PROPERTYSET|ELEMENTQUANTITY)$/))
        addProperties(graph, objectName(graph, set), set, values);
  };
  for (const node of statements) {
    const type = graph.typeOf(node);
    // The three relationships have what they attach at the same position.
    const attached = nodesAt(graph, node, 'IFCRELDEFINESBYPROPERTIES.RelatingPropertyDefinition');
    if (type === 'IFCRELDEFINESBYTYPE') values.set('type', objectName(graph, attached[0] ?? -1));
    else if (type === 'IFCRELASSOCIATESMATERIAL') values.set('material', materialsIn(graph, attached));
    else if (type === 'IFCSTYLEDITEM')
      colours.add(colourOf(graph, nodesAt(graph, node, 'IFCSTYLEDITEM.Styles')) ?? '');
    else addSets(graph.linksOf(node));
  }
  if (colours.size > 0) values.set('colour', [...colours].filter(Boolean).sort().join(', '));
  return values;
}

function addProperties(
  graph: InstanceGraph,
  prefix: string,
  set: number,
  values: Map<string, DetailValue>,
  depth = 0,
): void {
  for (const property of graph.linksOf(set)) {
    if (!graph.is(property, /^IFC(PROPERTY\w+VALUE|QUANTITY|COMPLEXPROPERTY|PHYSICALCOMPLEXQUANTITY)/))
      continue;
    const name = `${prefix}.${stringAt(graph, property, 'IFCPROPERTY.Name')}`;
    // A quantity has its unit before its value, and a property after it.
    const [, , third = '', fourth = ''] = parametersOf(graph, property);
    if (graph.is(property, /COMPLEX/) && depth < 8) addProperties(graph, name, property, values, depth + 1);
    else values.set(name, plainValue(graph.is(property, /^IFCQUANTITY/) ? fourth : third));
  }
}

/** The names of the materials, in the order of their layers. */
function materialsIn(graph: InstanceGraph, selected: number[]): string {
  const met = new Set(selected);
  for (const node of met)
    for (const used of graph.linksOf(node)) if (graph.is(used, /^IFCMATERIAL/)) met.add(used);
  return [...met]
    .filter((node) => graph.typeOf(node) === 'IFCMATERIAL')
    .map((node) => plainValue(parametersOf(graph, node)[0] ?? ''))
    .join(', ');
}
