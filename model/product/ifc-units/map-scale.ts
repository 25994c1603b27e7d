import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, numberAt } from '../../graph/records.ts';
import { siFactorOf } from './unit-system.ts';

/** No map projection in use stretches the ground by more than this. */
const GREATEST_STRETCH = 0.02;

/** The unit that a coordinate operation's map states, or `NO_NODE` if the map is in the project's unit. */
export function mapUnitOf(graph: InstanceGraph, operation: number): number {
  const map = nodeAt(graph, operation, 'IFCCOORDINATEOPERATION.TargetCRS');
  // The unit is the only instance that a projected map uses.
  return (graph.is(map, /^IFCPROJECTEDCRS$/) ? graph.linksOf(map)[0] : undefined) ?? NO_NODE;
}

export interface MapScale {
  /** The metres in a unit of the map. */
  mapMetres: number;
  /** The metres on the map for each metre of the model. */
  stretch: number;
}

/** The scale of a map conversion, in a model whose unit is `metres`. */
export function mapScaleOf(graph: InstanceGraph, conversion: number, metres: number): MapScale {
  const unit = mapUnitOf(graph, conversion);
  const mapMetres = unit === NO_NODE ? undefined : (siFactorOf(graph, unit) ?? Number.NaN);
  return mapScale(numberAt(graph, conversion, 'IFCMAPCONVERSION.Scale') ?? 1, mapMetres, metres);
}

/**
 * Some exporters put the ratio of the two units into the conversion's scale, and others do not. Only one reading
 * gives a stretch near 1, and the stretch is NaN if neither does.
 */
export function mapScale(scale: number, statedMapMetres: number | undefined, metres: number): MapScale {
  // A map without a unit, whose scale turns the project's unit into metres, is in metres.
  if (statedMapMetres === undefined && !isNearOne(scale) && isNearOne(scale / metres))
    return { mapMetres: 1, stretch: scale / metres };
  const mapMetres = statedMapMetres ?? metres;
  return { mapMetres, stretch: [(scale * mapMetres) / metres, scale].find(isNearOne) ?? Number.NaN };
}

function isNearOne(stretch: number): boolean {
  return Math.abs(stretch - 1) < GREATEST_STRETCH;
}
