/** What IFC allows only once in a file: a GlobalId, an application, and the name of an enumeration. */
import { createHash } from 'node:crypto';
import type { AttributeName } from '../../graph/attributes.ts';
import { GraphEdits, literal } from '../../graph/edits.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { stringAt } from '../../graph/records.ts';
import { replaceNodes } from '../../graph/walk.ts';
import { writeValue } from '../../p21/write.ts';
import { objectName } from '../building.ts';
import { areAlike } from './alike.ts';
import { idOf, rootedNodes } from './objects.ts';
import type { Trades } from './trades.ts';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$';
/** Nobody refers to these by their GlobalIds, so a new one is not worth a warning. */
const ABOUT_OBJECTS = /^IFC(REL|PROPERTYSET$|ELEMENTQUANTITY$|\w+PROPERTIES$)/;

/** Instances with the same `identity` are one if `isSame` agrees. Any others need different names. */
const NAMED: { type: RegExp; name: AttributeName; identity: AttributeName[]; isSame: typeof areAlike }[] = [
  {
    type: /^IFCPROPERTYENUMERATION$/,
    name: 'IFCPROPERTYENUMERATION.Name',
    identity: ['IFCPROPERTYENUMERATION.Name'],
    isSame: areAlike,
  },
  {
    type: /^IFCAPPLICATION$/,
    name: 'IFCAPPLICATION.ApplicationIdentifier',
    identity: ['IFCAPPLICATION.ApplicationFullName', 'IFCAPPLICATION.Version'],
    isSame: () => true,
  },
];

export function withUniqueNames(graph: InstanceGraph, trades: Trades): InstanceGraph {
  const edits = new GraphEdits(graph);
  renewRepeatedIds(edits, trades);
  const repeated = new Map<number, number>();
  for (const { type, name, identity, isSame } of NAMED) {
    const nodes = trades.inOrder(graph.nodesOf(type));
    const keyOf = (node: number): string =>
      JSON.stringify(identity.map((each) => stringAt(graph, node, each)));
    const taken = new Set<string>();
    for (const group of Map.groupBy(nodes, keyOf).values())
      for (const node of group) {
        const first = group.find((other) => isSame(graph, other, node)) ?? node;
        if (first === node) claimName(edits, node, name, taken);
        else repeated.set(node, first);
      }
  }
  const result = edits.finish();
  replaceNodes(result, repeated);
  return result;
}

function claimName(edits: GraphEdits, node: number, attribute: AttributeName, taken: Set<string>): void {
  const own = stringAt(edits.graph, node, attribute);
  let name = own;
  for (let count = 2; taken.has(name); count++) name = `${own} (${count})`;
  if (name !== own) edits.set(node, attribute, literal(writeValue(name, 'record')));
  taken.add(name);
}

function renewRepeatedIds(edits: GraphEdits, trades: Trades): void {
  const { graph } = edits;
  const byId = Map.groupBy(trades.inOrder(rootedNodes(graph)), (node) => idOf(graph, node));
  for (const [id, [, ...later]] of byId) {
    let count = 0;
    for (const node of later) {
      let fresh = id;
      while (byId.has(fresh)) fresh = derivedId(id, ++count);
      edits.set(node, 'IFCROOT.GlobalId', literal(`'${fresh}'`));
      if (!graph.is(node, ABOUT_OBJECTS))
        trades.warn(
          'global-id-renewed',
          node,
          `The ${graph.typeOf(node)} "${objectName(graph, node)}" has the GlobalId ${id} of an earlier object that differs from it. Both are kept, and this one gets ${fresh}.`,
        );
    }
  }
}

/** The same models always give the same ids. */
function derivedId(id: string, count: number): string {
  const bytes = createHash('sha256').update(`${id} ${count}`).digest().subarray(0, 22);
  // The first of the 22 digits holds only two bits.
  return Array.from(bytes, (byte, at) => DIGITS[byte % (at === 0 ? 4 : DIGITS.length)]).join('');
}
