/** A three-way merge of models that have been read. */
import { analyse } from '../../graph/analysis.ts';
import { joinGraphs } from '../../graph/join.ts';
import { containers, isBuilding } from '../../product/building.ts';
import { type Inventory, inventoryOf, nodesByName } from '../../product/identity/inventory.ts';
import type { Match } from '../../product/identity/match.ts';
import { storedCards } from '../../product/identity/stored-cards.ts';
import type { Revision } from '../../resolve/revision.ts';
import { schemaName } from '../../resolve/schemas.ts';
import { mergeAdditions } from './additions.ts';
import { dropStaleChecks } from './derived.ts';
import { type Conflict, Draft, type SideName, WHOLE_MODEL } from './draft.ts';
import { type Edit, noEdit, readEdit } from './edit.ts';
import { mergePlaces } from './places.ts';
import { mergeRemovals } from './removals.ts';
import { buildResult, dropDependents, type MergedNodes } from './result.ts';
import { Shapes } from './shapes.ts';
import { sideBySide } from './side-by-side.ts';
import { Subjects } from './subjects.ts';
import { mergeTopics } from './topics.ts';
import { projectUnits, refuseMixedUnits } from './units.ts';
import { mergeVersions } from './versions.ts';

export interface MergeSettings {
  /** By the name in a conflict, the side that wins it. */
  take?: Record<string, SideName> | undefined;
  /** As for `diff`. */
  tolerance?: number | undefined;
}

/** The merged model, with its things under the names that they had. It is of no use if there are conflicts. */
export interface Merged extends Inventory, MergedNodes {
  draft: Draft;
  schemas: string[];
  conflicts: Conflict[];
  warnings: { code: string; message: string }[];
}

/** `matchOf` is for a caller that knows of a side more than the matcher does. */
export function mergeRevisions(
  base: Revision,
  sides: Record<SideName, Revision>,
  { take, tolerance }: MergeSettings,
  matchOf?: (side: Revision) => Match,
): Merged {
  const [graph, subjects] = [joinGraphs(base.model.graph), new Subjects(base)];
  const editOf = (side: Revision): Edit =>
    readEdit(graph, base, sideBySide(base, subjects, side, tolerance, matchOf?.(side)));
  const edits = { ours: editOf(sides.ours), theirs: editOf(sides.theirs) };
  const conflicts: Conflict[] = [];
  const isIdle = ({ added, removed, changed, oldLists }: Edit): boolean =>
    added.size + removed.size + changed.size + oldLists.length === 0;
  // Instances that are of another schema, or in other units, cannot stand side by side.
  const ground = (side: Revision): string => `${side.model.schemas.map(schemaName)}, ${projectUnits(side)}`;
  const [ours, theirs] = [ground(sides.ours), ground(sides.theirs)];
  const isAtOdds =
    [base, sides.ours, sides.theirs].some(({ model }) => isBuilding(model.schemas)) &&
    ours !== theirs &&
    !isIdle(edits.ours) &&
    !isIdle(edits.theirs);
  if (isAtOdds) {
    const winner = take?.[WHOLE_MODEL.name];
    if (!winner) conflicts.push({ ...WHOLE_MODEL, what: 'schema and units', ours, theirs });
    edits[winner === 'theirs' ? 'ours' : 'theirs'] = noEdit(base, subjects);
  }
  const draft = new Draft({ graph, base, subjects, edits, take, tolerance });
  if (isAtOdds) draft.taken.add(WHOLE_MODEL.name);
  draft.conflicts.push(...conflicts);
  return complete(draft);
}

/** Settles a draft's disagreements in turn, from the largest things to the smallest. */
export function complete(draft: Draft): Merged {
  const { base, graph, ours, theirs } = draft;
  const [shapes, versions] = [new Shapes(draft), new Map<number, number>()];
  const unchecked = dropStaleChecks(draft);
  mergeAdditions(draft);
  shapes.merge();
  refuseMixedUnits(draft);
  mergePlaces(draft);
  mergeRemovals(draft, shapes);
  mergeTopics(draft, versions);
  dropDependents(draft, versions);
  mergeVersions(draft, versions);
  const nodes = buildResult(draft, versions);

  const warnings = [...unchecked].map(({ name }) => ({
    code: 'dropped-validation',
    message: `Both sides changed the validation properties of <${name}>, so neither is right, and they are left out. A new export brings them back.`,
  }));
  const isOurSchema = String(ours.revision.model.schemas) !== String(base.model.schemas);
  const { schemas } = (isOurSchema ? ours : theirs).revision.model;
  const names = namesOf(draft, nodes, warnings);
  const inventory = inventoryOf(analyse(graph), isBuilding(schemas), names);
  return {
    ...inventory,
    ...nodes,
    draft,
    schemas,
    warnings,
    conflicts: [...draft.conflicts, ...circlesIn(inventory, base)],
  };
}

/** A new thing keeps the name that its side gave it, unless another has that. */
function namesOf(
  draft: Draft,
  { nodeFor }: MergedNodes,
  warnings: Merged['warnings'],
): { given: Map<number, string>; taken: Set<string> } {
  const { base } = draft;
  const given = new Map([...nodesByName(base)].map(([name, node]) => [nodeFor(node), name]));
  const retired = storedCards(base.model.root.interface.header).retired.map(({ name }) => name);
  const [taken, inUse] = [
    new Set(nodesByName(base).keys()),
    new Set([...nodesByName(base)].flatMap(([name, node]) => (nodeFor(node) < 0 ? [] : name))),
  ];
  for (const [side] of draft.sides)
    for (const { name, head, title } of side.subjects.all) {
      const [own, isStated] = [side.nodeFor(head), side.revision.hasOwnNames];
      if (!side.added.has(own) || draft.twins.has(own)) continue;
      const earlier = side.inherited.get(name);
      if (earlier !== undefined && nodeFor(own) >= 0 && !inUse.has(earlier)) {
        given.set(nodeFor(own), earlier);
        for (const names of [inUse, taken]) names.add(earlier);
      } else if (nodeFor(own) < 0)
        warnings.push({
          code: 'left-out',
          message: `<${name}> (${title}), which ${side.name} added, is left out with what it needs.`,
        });
      else if (isStated && taken.has(name))
        warnings.push({
          code: 'renamed-anchor',
          message: `<${name}> names another thing too, so ${title} of ${side.name} gets a new name. Correct any links to it.`,
        });
      else if (isStated) {
        given.set(nodeFor(own), name);
        taken.add(name);
      }
    }
  return { given, taken: new Set([...taken, ...retired]) };
}

/** Each side may have put one thing inside the other. No choice of sides for one of them alone is sure to mend that. */
function circlesIn(merged: Inventory, base: Inventory): Conflict[] {
  const inCircles = ({ analysis: { graph, hashes }, products, objects }: Inventory): Map<string, string> => {
    const found = new Map<string, string>();
    for (const { name, title, height, occurrences } of products)
      if (occurrences.some(({ product }) => product.height >= height)) found.set(name, title);
    const [holders, visits] = [
      objects.size > 0 ? containers(graph, hashes) : new Map<number, number>(),
      new Map<number, number>(),
    ];
    for (const start of holders.keys()) {
      let node: number | undefined = start;
      for (; node !== undefined && !visits.has(node); node = holders.get(node)) visits.set(node, start);
      if (node !== undefined && visits.get(node) === start) found.set(objects.get(node) ?? '', '');
    }
    return found;
  };
  const circles = inCircles(merged);
  if (circles.size === 0 || inCircles(base).size > 0) return [];
  return [...circles].map(([name, title]) => ({
    name,
    title,
    what: 'it would contain itself, so one side must undo its change',
    ours: null,
    theirs: null,
  }));
}
