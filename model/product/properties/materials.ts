/** Reads what an IFC object is made of: one material, or layers, profiles or constituents of several. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, nodesAt, numberAt, stringAt } from '../../graph/records.ts';
import { type Statement, statementsOf } from './groups.ts';

/** `selected` is what a relationship associates. `Name` lists all the materials, in the order of any layers. */
export function materialStatements(
  graph: InstanceGraph,
  selected: number,
  lengthUnit: string | undefined,
): Statement[] {
  const reached = new Set([selected]);
  for (const node of reached)
    for (const used of graph.linksOf(node)) if (graph.is(used, /^IFCMATERIAL/)) reached.add(used);
  const ofType = (type: RegExp): number[] => [...reached].filter((node) => graph.is(node, type));
  const nameOf = (material: number): string => stringAt(graph, material, 'IFCMATERIAL.Name');
  const [set] = ofType(/^IFCMATERIALLAYERSET$/);
  // A set may have one layer twice, such as the plaster on each side of a wall.
  const layers =
    set === undefined
      ? ofType(/^IFCMATERIALLAYER(WITHOFFSETS)?$/)
      : nodesAt(graph, set, 'IFCMATERIALLAYERSET.MaterialLayers');
  const names = [...new Set(ofType(/^IFCMATERIAL$/).map(nameOf))].filter(Boolean);
  return [
    ...statementsOf({
      Name: (layers.length > 0 ? names : names.sort()).join(', '),
      'Layer set': stringAt(graph, set ?? -1, 'IFCMATERIALLAYERSET.LayerSetName'),
    }),
    ...layers.flatMap((layer, at) => [
      { name: `Layer ${at + 1}`, value: nameOf(nodeAt(graph, layer, 'IFCMATERIALLAYER.Material')) || null },
      {
        name: `Layer ${at + 1} thickness`,
        value: numberAt(graph, layer, 'IFCMATERIALLAYER.LayerThickness') ?? null,
        unit: lengthUnit,
      },
    ]),
    ...ofType(/^IFCMATERIALPROFILE(WITHOFFSETS)?$/).flatMap((node) =>
      statementsOf({
        Profile: stringAt(
          graph,
          nodeAt(graph, node, 'IFCMATERIALPROFILE.Profile'),
          'IFCPROFILEDEF.ProfileName',
        ),
      }),
    ),
    ...ofType(/^IFCMATERIALCONSTITUENT$/).map((node) => ({
      name: `Constituent ${stringAt(graph, node, 'IFCMATERIALCONSTITUENT.Name')}`.trim(),
      value: nameOf(nodeAt(graph, node, 'IFCMATERIALCONSTITUENT.Material')),
    })),
  ];
}
