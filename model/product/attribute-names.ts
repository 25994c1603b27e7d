/** Names the attributes of instances for people, without a schema. */
import { attributeAt } from '../graph/attributes.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, parametersOf } from '../graph/records.ts';
import { FACILITY, FACILITY_PART } from './building.ts';

const ROOT = ['GlobalId', 'OwnerHistory', 'Name', 'Description'];
const PRODUCT = [...ROOT, 'ObjectType', 'ObjectPlacement', 'Representation'];
const PLACE = [...PRODUCT, 'LongName', 'CompositionType'];
const TYPE = [...ROOT, 'ApplicableOccurrence', 'HasPropertySets', 'RepresentationMaps', 'Tag', 'ElementType'];
/** The names of the first attributes, by the kind of object. The schemas agree on these. */
const ATTRIBUTES: [type: RegExp, names: string[]][] = [
  [/^IFCFURNITURETYPE$/, [...TYPE, 'AssemblyPlace']],
  [/TYPE$/, TYPE],
  [/STYLE$/, TYPE.slice(0, -1)],
  [/^IFCPROJECT(LIBRARY)?$/, [...ROOT, 'ObjectType', 'LongName', 'Phase']],
  [/^IFCBUILDINGSTOREY$/, [...PLACE, 'Elevation']],
  [/^IFCSITE$/, [...PLACE, 'RefLatitude', 'RefLongitude', 'RefElevation', 'LandTitleNumber']],
  [/^IFC(BUILDING|SPACE)$/, PLACE],
  [FACILITY, PLACE],
  [FACILITY_PART, [...PLACE, 'UsageType']],
  [/^IFC(DOOR|WINDOW)/, [...PRODUCT, 'Tag', 'OverallHeight', 'OverallWidth']],
];

/** The name of a parameter, counted from 0, of an IFC object or of any other simple instance. */
export function attributeNameAt(graph: InstanceGraph, node: number, at: number): string {
  const [type, parameters] = [graph.typeOf(node), parametersOf(graph, node)];
  if (!type.startsWith('IFC')) return attributeAt(type, at) ?? `attribute ${at + 1}`;
  const isProduct = graph.typeOf(nodeAt(graph, node, 'IFCPRODUCT.ObjectPlacement')).endsWith('PLACEMENT');
  const names = ATTRIBUTES.find(([kind]) => kind.test(type))?.[1] ?? (isProduct ? [...PRODUCT, 'Tag'] : ROOT);
  // Nearly every kind of element and type ends with this enumeration.
  const isPredefined =
    at === parameters.length - 1 && /^\.\w{2,}\.$/.test(parameters[at] ?? '') && type !== 'IFCPILE';
  return names[at] ?? (isPredefined ? 'PredefinedType' : `attribute ${at + 1}`);
}
