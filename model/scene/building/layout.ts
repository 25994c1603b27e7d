import { Failure } from '../../failure.ts';
import type { Analysis } from '../../graph/analysis.ts';
import { nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { raiseLimit } from '../../limits.ts';
import { containers, nameObjects, objectName } from '../../product/building.ts';
import type { KnownNames } from '../../product/names.ts';
import { type Excerpts, usersBy } from '../excerpts.ts';
import type { Layout, SceneNode } from '../layout.ts';

const UNSEEN = /^IFC(OPENING|SPACE$|ANNOTATION|GRID$|VIRTUALELEMENT)/;
const SPATIAL = /^IFC(PROJECT|SITE|BUILDING|BUILDINGSTOREY)$/;

/** The spatial tree, with a mesh per storey and one for all that is in none. */
export async function buildingScene(
  { graph, hashes }: Analysis,
  known: KnownNames,
  excerpts: Excerpts,
  mostNodes: number,
): Promise<Layout> {
  const identities = nameObjects(graph, hashes, known);
  const holders = containers(graph, hashes);
  const hasShape = (node: number): boolean =>
    graph.typeOf(nodeAt(graph, node, 'IFCPRODUCT.Representation')) === 'IFCPRODUCTDEFINITIONSHAPE' &&
    !UNSEEN.test(graph.typeOf(node));
  const members = Map.groupBy(identities.keys(), (node) =>
    identities.has(holders.get(node) ?? -1) ? holders.get(node) : undefined,
  );
  const shown = new Set(
    [...identities.keys()].filter((node) => hasShape(node) || SPATIAL.test(graph.typeOf(node))),
  );
  // A set's iterator also visits what is added on the way.
  for (const node of shown) shown.add(holders.get(node) ?? node);

  const nodes: SceneNode[] = [];
  const groups = new Map<number, [element: number, node: SceneNode][]>();
  const inOrder = (list: number[] = []): number[] =>
    list
      .filter((node) => shown.has(node))
      .sort((a, b) => graph.typeOf(b).localeCompare(graph.typeOf(a), 'en'));
  const waiting = inOrder(members.get(undefined)).map((node) => ({ node, parent: -1, storey: -1 }));
  for (let step = waiting.pop(); step; step = waiting.pop()) {
    if (nodes.length >= mostNodes)
      throw new Failure(
        'limit',
        `The model has more than ${mostNodes} objects to show. Open a storey. ${raiseLimit('sceneNodes')}`,
      );
    const type = graph.typeOf(step.node);
    const storey = type === 'IFCBUILDINGSTOREY' ? step.node : step.storey;
    const [name, globalId] = [
      identities.get(step.node) as string,
      stringAt(graph, step.node, 'IFCROOT.GlobalId'),
    ];
    const node: SceneNode = {
      parent: step.parent,
      title: objectName(graph, step.node) || type,
      name,
      type,
      ...(globalId !== name && { globalId }),
    };
    const parent = nodes.push(node) - 1;
    if (hasShape(step.node) && !groups.get(storey)?.push([step.node, node]))
      groups.set(storey, [[step.node, node]]);
    for (const member of inOrder(members.get(step.node))) waiting.push({ node: member, parent, storey });
  }

  const [voidsOf, stylesOf] = [
    usersBy(graph, /^IFCRELVOIDSELEMENT$/, 'IFCRELVOIDSELEMENT.RelatingBuildingElement'),
    usersBy(graph, /^IFCSTYLEDITEM$/, 'IFCSTYLEDITEM.Item'),
  ];
  const looksOf = usersBy(
    graph,
    /^IFCMATERIALDEFINITIONREPRESENTATION$/,
    'IFCMATERIALDEFINITIONREPRESENTATION.RepresentedMaterial',
  );
  const materials = new Map(
    graph.nodesOf(/^IFCRELASSOCIATESMATERIAL$/).flatMap((node) => {
      const material = nodeAt(graph, node, 'IFCRELASSOCIATESMATERIAL.RelatingMaterial');
      return nodesAt(graph, node, 'IFCRELASSOCIATES.RelatedObjects').map((object) => [object, material]);
    }),
  );
  const projects = graph.nodesOf(/^IFCPROJECT$/).slice(0, 1);
  for (const group of groups.values()) {
    const elements = group.map(([element]) => element);
    excerpts.add([...projects, ...elements, ...voidsOf(elements)]);
    // The model's own relationship may span storeys, so each excerpt gets one for its own elements.
    for (const [material = -1, made] of Map.groupBy(elements, (element) => materials.get(element)))
      excerpts.addNew('IFCRELASSOCIATESMATERIAL', `('${'0'.repeat(22)}',$,$,$,(…),#)`, made, material);
    excerpts.add([...stylesOf(excerpts.reached), ...looksOf(excerpts.reached)]);
    const mesh = await excerpts.finish();
    for (const [, node] of group) node.mesh = mesh;
  }
  return { nodes, identities, omissions: [] };
}
