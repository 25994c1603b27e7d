import { GraphEdits, linkTo, listOf, rewritten } from '../../graph/edits.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { UnitConversion } from '../ifc-units/conversion.ts';
import { type UnitSystem, unitSystemOf } from '../ifc-units/unit-system.ts';
import type { Trades } from './trades.ts';

/** Restates all trades in one set of units. Each quantity takes the unit of the first trade that assigns one. */
export function inCommonUnits(graph: InstanceGraph, trades: Trades, schema: string): InstanceGraph {
  const systems = trades.all.map(({ project }) => unitSystemOf(graph, project));
  const common: UnitSystem = new Map();
  for (const [quantity, unit] of systems.flatMap((system) => [...system]))
    if (!common.has(quantity)) common.set(quantity, unit);
  const setting = { schema, placeOf: (node: number) => trades.placeOf(node) };
  const conversions = systems.map((system) => new UnitConversion(graph, system, common, setting));

  const edits = new GraphEdits(
    rewritten(graph, (node) => {
      const trade = trades.of(node);
      if (trade) return conversions[trade.rank]?.convert(node);
      if (conversions.some((conversion) => conversion.convert(node)))
        trades.refuse(
          graph.typeOf(node),
          node,
          'belongs to no one project, so its units are not clear. Move it into the file of its project.',
        );
      return undefined;
    }),
  );
  for (const [quantity, node] of conversions.flatMap(({ assumed }) => [...assumed]))
    trades.warn(
      'unit-assumed',
      node,
      `Its project assigns no ${quantity}UNIT, so the usual one is assumed, which is the SI unit if there is one. Check the values.`,
    );
  if (common.size > 0) {
    const assignment = edits.add('IFCUNITASSIGNMENT', [listOf([...common.values()].map(({ node }) => node))]);
    for (const { project } of trades.all) edits.set(project, 'IFCCONTEXT.UnitsInContext', linkTo(assignment));
  }
  return edits.finish();
}
