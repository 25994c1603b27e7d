/** Tells the sets among an instance's lists, whose order means nothing. A list of an unknown type keeps its order. */
import { type InstanceGraph, LINK } from '../../graph/graph.ts';

const STEP_TYPES = [
  '(CLOSED|OPEN)_SHELL',
  'CONNECTED_(FACE|EDGE)_SET',
  '(ADVANCED_)?FACE',
  'FACE_SURFACE',
  'BREP_WITH_VOIDS',
  '(SHELL|FACE)_BASED_SURFACE_MODEL',
  'GEOMETRIC_(CURVE_)?SET',
  'TESSELLATED_(SOLID|SHELL|GEOMETRIC_SET)',
  '(\\w+_(SHAPE|PRESENTATION|GEOMETRY)_|SHAPE_|DEFINITIONAL_)?REPRESENTATION',
  'DRAUGHTING_(MODEL|CALLOUT)',
  '(OVER_RIDING_)?STYLED_ITEM',
  'PRESENTATION_(STYLE_ASSIGNMENT|STYLE_BY_CONTEXT|LAYER_ASSIGNMENT)',
  '(SURFACE_SIDE|FILL_AREA)_STYLE',
  'INVISIBILITY',
  'PRODUCT',
  'PRODUCT_RELATED_PRODUCT_CATEGORY',
  'APPLIED_\\w+_(ASSIGNMENT|REFERENCE)',
  'CC_DESIGN_\\w+',
  'GLOBAL_(UNIT|UNCERTAINTY)_ASSIGNED_CONTEXT',
  'DERIVED_UNIT',
];
const IFC_TYPES = [
  'REL(DEFINES|ASSOCIATES|ASSIGNS|COVERS)\\w*',
  'REL(AGGREGATES|DECLARES|SERVICESBUILDINGS|(CONTAINED|REFERENCED)INSPATIALSTRUCTURE)',
  'PROPERTYSET|ELEMENTQUANTITY|COMPLEXPROPERTY|PHYSICALCOMPLEXQUANTITY|(MATERIAL|PROFILE)PROPERTIES',
  '(SHAPE|STYLED|TOPOLOGY)REPRESENTATION',
  '(CLOSED|OPEN)SHELL|CONNECTEDFACESET|(ADVANCED)?FACE|FACESURFACE|(SHELL|FACE)BASEDSURFACEMODEL',
  'GEOMETRIC(CURVE)?SET|ARBITRARYPROFILEDEFWITHVOIDS',
  'STYLEDITEM|SURFACESTYLE|PRESENTATION(STYLEASSIGNMENT|LAYERASSIGNMENT|LAYERWITHSTYLE)',
  'PROJECT|UNITASSIGNMENT|DERIVEDUNIT|MATERIALCONSTITUENTSET',
];

/** The types in which every list of instances is a set. A test holds them to the published schemas. */
export const HAS_ONLY_SETS = new RegExp(`^(${STEP_TYPES.join('|')}|IFC(${IFC_TYPES.join('|')}))$`);
/** An IFC type object has its property sets as a set, in this parameter, and its geometry as a list. */
const IFC_TYPE_OBJECT = /^IFC(\w+TYPE|TYPE(PRODUCT|OBJECT)|DOORSTYLE|WINDOWSTYLE)$/;
const PROPERTY_SETS = 5;

/** The instances in one parameter: a range of `graph.links`, and of `graph.text`. */
export interface LinkGroup {
  first: number;
  end: number;
  textStart: number;
  textEnd: number;
  isSet: boolean;
}

const [QUOTE, OPEN, CLOSE, COMMA] = [0x27, 0x28, 0x29, 0x2c];

/** Per type of the graph, whether an instance of it may have a set. */
export function typesWithSets({ typeNames }: InstanceGraph): boolean[] {
  return typeNames.map((name) => setsByRecord(name).some((sets) => sets !== 'none'));
}

const MOST_REMEMBERED = 10_000;
const remembered = new Map<string, ('all' | 'none' | number)[]>();

/** For each record of an instance of this type, which of its parameters are sets if they are lists. */
function setsByRecord(typeName: string): ('all' | 'none' | number)[] {
  let sets = remembered.get(typeName);
  if (sets) return sets;
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  sets = typeName
    .split('+')
    .map((type) => (HAS_ONLY_SETS.test(type) ? 'all' : IFC_TYPE_OBJECT.test(type) ? PROPERTY_SETS : 'none'));
  remembered.set(typeName, sets);
  return sets;
}

/** A group for each parameter, empty ones too, so that two instances of a type line up. */
export function linkGroups(graph: InstanceGraph, node: number): LinkGroup[] {
  const { text } = graph;
  const parts = setsByRecord(graph.typeOf(node));
  const groups: LinkGroup[] = [];
  let link = graph.linkStarts[node] as number;
  let first = link;
  let depth = 0;
  let part = 0;
  let parameter = 0;
  let textStart = 0;
  for (
    let at = graph.textStarts[node] as number, end = graph.textStarts[node + 1] as number;
    at < end;
    at++
  ) {
    const byte = text[at];
    if (byte === QUOTE) while (text[++at] !== QUOTE);
    else if (byte === LINK) link++;
    else if (byte === OPEN && depth++ === 0) {
      textStart = at + 1;
      parameter = 0;
    } else if ((byte === COMMA && depth === 1) || (byte === CLOSE && --depth === 0)) {
      // Only a list that has nothing but instances and commas.
      const isPlainList = text[textStart] === OPEN && at - textStart === 2 * (link - first) + 1;
      const isSet = isPlainList && (parts[part] === 'all' || parts[part] === parameter);
      groups.push({ first, end: link, textStart, textEnd: at, isSet });
      first = link;
      textStart = at + 1;
      parameter++;
      if (depth === 0) part++;
    }
  }
  return groups;
}

/** A plain loop, since `Array.from` is many times slower on short typed arrays. */
export function linksIn(
  { links }: InstanceGraph,
  { first, end }: Pick<LinkGroup, 'first' | 'end'>,
): number[] {
  const members: number[] = [];
  for (let at = first; at < end; at++) members.push(links[at] as number);
  return members;
}

/** A node's text with room for other numbers of members in its sets. `sizeOf` is asked about each set. */
export function withSetSizes(
  graph: InstanceGraph,
  node: number,
  sizeOf: (parameter: number) => number,
): string {
  let [text, from] = ['', graph.textStarts[node] as number];
  for (const [parameter, { isSet, textStart, textEnd }] of linkGroups(graph, node).entries()) {
    if (!isSet) continue;
    const members = Array(sizeOf(parameter)).fill(String.fromCharCode(LINK));
    text += `${graph.text.toString('latin1', from, textStart)}(${members})`;
    from = textEnd;
  }
  return text + graph.text.toString('latin1', from, graph.textStarts[node + 1]);
}
