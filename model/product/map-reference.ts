/** Where an IFC project says that it lies on a map. */
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, nodesAt, numberAt, parametersOf, stringAt } from '../graph/records.ts';
import { ifcUnits } from '../graph/units.ts';
import { type MapScale, mapScale, mapScaleOf } from './ifc-units/map-scale.ts';
import { frameAt, inverse, type Matrix, multiply, scaled, type Vector } from './motion.ts';

export interface MapReference {
  /** The name of the map, such as `EPSG:25832`. */
  crs: string;
  /** What heights are measured from. */
  verticalDatum?: string;
  /** The easting, northing and height of the project's origin, in metres. */
  origin: Vector;
  /** The angle from east to the project's x axis, anticlockwise and in radians. */
  rotation: number;
  /** The metres on the map for each metre along the project's x, y and z. */
  scale: Vector;
}

/** The entities that put a model on a map. */
export const MAP_OPERATION = /^IFC(MAPCONVERSION(SCALED)?|RIGIDOPERATION)$/;

/** A millimetre in a kilometre. */
const SAME_STRETCH = 1e-6;
const NUMBERS = ['Eastings', 'Northings', 'OrthogonalHeight', 'XAxisAbscissa', 'XAxisOrdinate'] as const;
/** By how IFC2X3's properties name a map's unit. */
const METRES_IN: Record<string, number> = { METRE: 1, METER: 1, MILLIMETRE: 0.001, FOOT: 0.3048 };

/** Undefined if the project has no readable position on a flat map. `sites` are the project's own. */
export function mapReferenceOf(
  graph: InstanceGraph,
  project: number,
  sites: number[],
): MapReference | undefined {
  const metres = (ifcUnits(graph, project).millimetres ?? 1000) / 1000;
  const contexts = nodesAt(graph, project, 'IFCCONTEXT.RepresentationContexts');
  const conversion = graph.nodesOf(/^IFCMAPCONVERSION(SCALED)?$/).find((node) => {
    const source = nodeAt(graph, node, 'IFCCOORDINATEOPERATION.SourceCRS');
    const parent = nodeAt(graph, source, 'IFCGEOMETRICREPRESENTATIONSUBCONTEXT.ParentContext');
    return contexts.includes(source) || contexts.includes(parent);
  });
  return conversion === undefined
    ? fromProperties(graph, [project, ...sites], metres)
    : fromConversion(graph, conversion, metres);
}

/** Reads a map conversion of a model whose unit is `metres`. */
export function fromConversion(
  graph: InstanceGraph,
  conversion: number,
  metres: number,
): MapReference | undefined {
  const map = nodeAt(graph, conversion, 'IFCMAPCONVERSION.TargetCRS');
  // These are read by position, since IFC4 and IFC4X3 agree on that but not on which entity declares them.
  const [name = '', , , datum = '', , zone = ''] = parametersOf(graph, map).map((text) =>
    text.replace(/^\$$|'/g, ''),
  );
  const factors = (['FactorX', 'FactorY', 'FactorZ'] as const).map(
    (factor) => numberAt(graph, conversion, `IFCMAPCONVERSIONSCALED.${factor}`) ?? 1,
  );
  return referenceFrom(
    [name, zone, datum],
    NUMBERS.map((number) => numberAt(graph, conversion, `IFCMAPCONVERSION.${number}`)),
    mapScaleOf(graph, conversion, metres),
    factors as Vector,
  );
}

/** IFC2X3 has no map conversion, so by agreement two property sets of the project or its site stand in for it. */
function fromProperties(graph: InstanceGraph, owners: number[], metres: number): MapReference | undefined {
  const properties = new Map<string, number>();
  for (const relationship of graph.nodesOf(/^IFCRELDEFINESBYPROPERTIES$/)) {
    const set = nodeAt(graph, relationship, 'IFCRELDEFINESBYPROPERTIES.RelatingPropertyDefinition');
    if (!/^ePSet_(MapConversion|ProjectedCRS)$/i.test(stringAt(graph, set, 'IFCROOT.Name'))) continue;
    const objects = nodesAt(graph, relationship, 'IFCRELDEFINESBYPROPERTIES.RelatedObjects');
    if (!objects.some((object) => owners.includes(object))) continue;
    for (const property of nodesAt(graph, set, 'IFCPROPERTYSET.HasProperties'))
      properties.set(stringAt(graph, property, 'IFCPROPERTY.Name'), property);
  }
  const value = 'IFCPROPERTYSINGLEVALUE.NominalValue';
  const number = (name: string): number | undefined => numberAt(graph, properties.get(name) ?? -1, value);
  const text = (name: string): string => stringAt(graph, properties.get(name) ?? -1, value);
  const unit = text('MapUnit').toUpperCase();
  return referenceFrom(
    [text('Name') || text('TargetCRS'), text('MapZone'), text('VerticalDatum')],
    NUMBERS.map(number),
    mapScale(number('Scale') ?? 1, unit ? (METRES_IN[unit] ?? Number.NaN) : undefined, metres),
  );
}

function referenceFrom(
  [name, zone, verticalDatum]: [string, string, string],
  [east = Number.NaN, north = Number.NaN, height = Number.NaN, across, along = 0]: (number | undefined)[],
  { mapMetres, stretch }: MapScale,
  factors: Vector = [1, 1, 1],
): MapReference | undefined {
  const [origin, scale] = [scaled([east, north, height], mapMetres), scaled(factors, stretch)];
  if (!origin.every(Number.isFinite) || !scale.every((part) => part > 0)) return undefined;
  return {
    // A code names its zone too.
    crs: /^EPSG:\d+$/.test(plain(name)) ? plain(name) : `${name} ${zone}`.trim(),
    ...(verticalDatum && { verticalDatum }),
    origin,
    rotation: Math.atan2(along, across ?? 0),
    scale,
  };
}

/** What keeps two references from being compared, if anything does. */
export function mismatchOf(own: MapReference, other: MapReference): 'map' | 'datum' | 'scale' | undefined {
  if (plain(own.crs) !== plain(other.crs)) return 'map';
  if (own.verticalDatum && other.verticalDatum && plain(own.verticalDatum) !== plain(other.verticalDatum))
    return 'datum';
  const isStretched = own.scale.some(
    (part, at) => Math.abs(part - (other.scale[at] as number)) > SAME_STRETCH,
  );
  return isStretched ? 'scale' : undefined;
}

/** The motion, in millimetres, from the coordinates of `own` to those of `common`. */
export function motionOnMap(own: MapReference, common: MapReference): Matrix {
  const frameOf = ({ origin, rotation }: MapReference): Matrix =>
    frameAt(
      origin.map(
        (part, at) => ((part - (common.origin[at] as number)) * 1000) / (common.scale[at] as number),
      ) as Vector,
      [0, 0, 1],
      [Math.cos(rotation), Math.sin(rotation), 0],
    );
  return multiply(inverse(frameOf(common)), frameOf(own));
}

function plain(name: string): string {
  return name.toUpperCase().replace(/\s/g, '');
}
