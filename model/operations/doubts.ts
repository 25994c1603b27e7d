import { stringAt } from '../graph/records.ts';
import { type Diagnostic, wholeFileWarning } from '../p21/diagnostics.ts';
import { globalIdOf } from '../product/building.ts';
import { NEAR } from '../product/identity/cards.ts';
import { cardsOf, type Inventory, nodesByName } from '../product/identity/inventory.ts';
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
    return wholeFileWarning(uri, 'uncertain-identity', message);
  });
}

/** An exporter may give an element's GlobalId to a new whole that holds it. The id still decides, so this only warns. */
export function reusedIdWarnings(
  uri: string,
  { pairs }: Match,
  before: Inventory,
  after: Inventory,
): Diagnostic[] {
  const news = after.objects.size > 0 ? cardsOf(after).objects : [];
  const added = Map.groupBy(
    news.filter(({ name }) => !pairs.has(name)),
    ({ type }) => type,
  );
  if (added.size === 0) return [];
  const olds = new Map(cardsOf(before).objects.map((card) => [card.name, card]));
  const warnings = news.flatMap((now): Diagnostic[] => {
    const old = olds.get(pairs.get(now.name) ?? '');
    if (old?.globalId !== now.globalId || !added.has(old.type) || now.geometry.key || !old.geometry.key)
      return [];
    const place = old.placement;
    const heir = added
      .get(old.type)
      ?.find(
        (card) =>
          card.geometry.key &&
          card.placement.every((value, at) => Math.abs(value - (place[at] as number)) <= NEAR),
      );
    if (!heir) return [];
    const message = `<${old.name}> has lost its shape, and the new <${heir.name}> stands in its place. The exporter may have given the GlobalId to another object. Check the links to it.`;
    return [wholeFileWarning(uri, 'uncertain-identity', message)];
  });
  return warnings.slice(0, MOST_LISTED);
}

/** Each object should have a well-formed GlobalId of its own. */
export function globalIdWarnings(uri: string, inventory: Inventory): Diagnostic[] {
  return [...malformedIdWarnings(uri, inventory), ...repeatedIdWarnings(uri, inventory)];
}

function malformedIdWarnings(uri: string, { analysis: { graph }, objects }: Inventory): Diagnostic[] {
  const malformed = [...objects].filter(([node]) => !globalIdOf(graph, node));
  return malformed.slice(0, MOST_LISTED).map(([node, name], at) => {
    const id = stringAt(graph, node, 'IFCROOT.GlobalId');
    const fault = id ? `has the malformed GlobalId '${id}'` : 'has no GlobalId';
    const rest = malformed.length - MOST_LISTED;
    const more = at === MOST_LISTED - 1 && rest > 0 ? ` ${rest} more objects lack one.` : '';
    const message = `The ${graph.typeOf(node)} <${name}> ${fault}, so other tools may drop it. Have the exporter give it an id in IFC's form of 22 characters.${more}`;
    return wholeFileWarning(uri, 'malformed-globalid', message);
  });
}

function repeatedIdWarnings(uri: string, { analysis: { graph }, objects }: Inventory): Diagnostic[] {
  const byId = Map.groupBy(objects, ([node]) => stringAt(graph, node, 'IFCROOT.GlobalId'));
  const repeated = [...byId].filter(([id, group]) => id !== '' && group.length > 1);
  return repeated.slice(0, MOST_LISTED).map(([id, group], at) => {
    const names = group.slice(0, MOST_LISTED).map(([, name]) => `<${name}>`);
    const more = at === MOST_LISTED - 1 ? ` ${repeated.length - MOST_LISTED} more ids are repeated.` : '';
    const message = `${group.length} objects have the GlobalId '${id}', and are named ${names.join(', ')}. Have the exporter give each an id of its own.${more}`;
    return wholeFileWarning(uri, 'repeated-globalid', message);
  });
}
