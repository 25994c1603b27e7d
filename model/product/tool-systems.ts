import type { Analysis } from '../graph/analysis.ts';
import { stringAt } from '../graph/records.ts';

/** ISO 13399's names. CAD systems add a `_` after CSW, or say whose system it is. */
const SYSTEM = /^(MCS|PCS|CIP|CSW)_?(\d*(?:_\d+)?)(?:_?(?:INSERT|TOOL))?$/;

/** The coordinate systems of a cutting tool, by name. A name that two different placements have is left out. */
export function toolSystems(
  { graph, hashes }: Analysis,
  belongs: (node: number) => boolean,
): [string, number][] {
  const named = graph.nodesOf(/^AXIS2_PLACEMENT_3D$/).flatMap((node) => {
    const [, kind, number] =
      SYSTEM.exec(stringAt(graph, node, 'REPRESENTATION_ITEM.name').trim().toUpperCase()) ?? [];
    return kind && belongs(node) ? { name: kind + number, node } : [];
  });
  return [...Map.groupBy(named, ({ name }) => name)]
    .filter(([, alike]) => new Set(alike.map(({ node }) => hashes.hex(node))).size === 1)
    .map(([name, [first]]): [string, number] => [name, first?.node as number])
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
}
