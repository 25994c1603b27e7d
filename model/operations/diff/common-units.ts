/** Two IFC models are compared in the units of the second, so that equal heights are no change. */
import { noneOnFailure } from '../../failure.ts';
import { unitName } from '../../graph/units.ts';
import { convertIfcUnits } from '../../product/ifc-units/convert.ts';
import { unitSystemOf } from '../../product/ifc-units/unit-system.ts';
import type { Model } from '../../resolve/assemble.ts';
import { schemaName } from '../../resolve/schemas.ts';
import type { Difference } from './difference.ts';

/** Gives `model` as it is if the units agree, or if it cannot be restated with certainty. */
export function inUnitsOf(model: Model, like: Model): { model: Model; changes: Difference['others'] } {
  const unchanged = { model, changes: [] };
  const [before, after] = [model, like].map(({ graph }) => {
    const [project, second] = graph.nodesOf(/^IFCPROJECT$/);
    return project === undefined || second !== undefined ? undefined : unitSystemOf(graph, project);
  });
  if (!before || !after) return unchanged;
  const details = [...new Set([...before.keys(), ...after.keys()])].flatMap((quantity) => {
    const [old, now] = [before.get(quantity), after.get(quantity)];
    if (old?.definition === now?.definition) return [];
    const [had, has] = [old && unitName(model.graph, old.node), now && unitName(like.graph, now.node)];
    // A unit that has no name, or keeps it, is shown by its size in SI units.
    const [from, to] = had === has ? [old?.factor, now?.factor] : [had ?? old?.factor, has ?? now?.factor];
    return { what: `unit of ${quantity.toLowerCase()}`, before: from ?? null, after: to ?? null };
  });
  if (details.length === 0) return unchanged;
  try {
    const setting = { schema: schemaName(model.schemas[0] ?? ''), placeOf: String };
    const { graph } = convertIfcUnits(model.graph, like.graph, setting);
    const change = { type: 'IFCUNITASSIGNMENT', added: 0, removed: 0, changed: 1, details };
    return graph === model.graph ? unchanged : { model: { ...model, graph }, changes: [change] };
  } catch (error) {
    return noneOnFailure(error) ?? unchanged;
  }
}
