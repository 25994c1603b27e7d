import { stringAt } from '../graph/records.ts';
import { type Diagnostic, wholeFileError } from '../p21/diagnostics.ts';
import { type Inventory, nodesByName } from '../product/identity/inventory.ts';
import type { Match } from '../product/identity/match.ts';

const MOST_LISTED = 20;

/** A doubt names a thing as the export `alone` does. The warning has the name that it was given in the end. */
export function doubtWarnings(
  uri: string,
  doubts: Match['doubts'],
  alone: Inventory,
  final: Inventory,
  nodeFor = (node: number): number => node,
): Diagnostic[] {
  if (doubts.length === 0) return [];
  const [nodes, names] = [
    nodesByName(alone),
    new Map([...nodesByName(final)].map(([name, node]) => [node, name])),
  ];
  return doubts.map(({ name, candidates }) => {
    const own = names.get(nodeFor(nodes.get(name) ?? -1)) ?? name;
    const message = `<${own}> might be ${candidates.map((each) => `<${each}>`).join(' or ')}, but too little speaks for that. It counts as new, so links to the old name fail. Correct any that mean it.`;
    return { ...wholeFileError(uri, 'uncertain-identity', message), severity: 'warning' };
  });
}

/** A GlobalId should name one object. */
export function repeatedIdWarnings(uri: string, { analysis: { graph }, objects }: Inventory): Diagnostic[] {
  const byId = Map.groupBy(objects, ([node]) => stringAt(graph, node, 'IFCROOT.GlobalId'));
  const repeated = [...byId].filter(([, group]) => group.length > 1);
  return repeated.slice(0, MOST_LISTED).map(([id, group], at) => {
    const names = group.slice(0, MOST_LISTED).map(([, name]) => `<${name}>`);
    const more = at === MOST_LISTED - 1 ? ` ${repeated.length - MOST_LISTED} more ids are repeated.` : '';
    const message = `${group.length} objects have the GlobalId '${id}', and are named ${names.join(', ')}. Have the exporter give each an id of its own.${more}`;
    return { ...wholeFileError(uri, 'repeated-globalid', message), severity: 'warning' };
  });
}
