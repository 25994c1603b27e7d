/**
 * A parameter names a point of a curve or a surface. It is an angle on a circle, a length on a plane, and a plain
 * number on a polyline, so it changes with the units as the thing that it belongs to says.
 */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, parametersOf, spellingAt } from '../../graph/records.ts';

/** What lengths and angles are multiplied by, and a full turn in the old unit. */
export interface GeometryChange {
  length: number;
  angle: number;
  turn: number;
}

/** The entities with parameters of a curve: where the curve stands, and where they do. */
export const ON_CURVE: Record<string, { curve: number; parameters: number[] }> = {
  IFCTRIMMEDCURVE: { curve: 0, parameters: [1, 2] },
  IFCPOINTONCURVE: { curve: 0, parameters: [1] },
  IFCSWEPTDISKSOLID: { curve: 0, parameters: [3, 4] },
  IFCSWEPTDISKSOLIDPOLYGONAL: { curve: 0, parameters: [3, 4] },
  IFCSURFACECURVESWEPTAREASOLID: { curve: 2, parameters: [3, 4] },
  IFCFIXEDREFERENCESWEPTAREASOLID: { curve: 2, parameters: [3, 4] },
  IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID: { curve: 2, parameters: [3, 4] },
  IFCCURVESEGMENT: { curve: 4, parameters: [2, 3] },
  IFCPOINTBYDISTANCEEXPRESSION: { curve: 4, parameters: [0] },
};

/** In these entities the surface comes first, and its u and v alternate after it. */
export const ON_SURFACE = /^IFC(POINTONSURFACE|RECTANGULARTRIMMEDSURFACE)$/;

const CONIC = /^IFC(CIRCLE|ELLIPSE)$/;
/** These take the parameters of the curve that they name first. */
const FOLLOWING = /^IFC(TRIMMED|SURFACE|INTERSECTION|SEAM)CURVE$|^IFCOFFSETCURVE[23]D$/;
const COMPOSITE = /^IFC(2D)?COMPOSITECURVE$/;
/** Real curves nest two or three deep, and this ends a circular one. */
const DEEPEST = 8;

/** The new value of a curve's parameter, or NaN if it cannot be told. */
export function curveParameter(
  graph: InstanceGraph,
  curve: number,
  value: number,
  change: GeometryChange,
): number {
  if (value === 0) return 0;
  if (!graph.is(curve, COMPOSITE)) return value * curveFactor(graph, curve, change);
  // The ranges of a composite curve's segments follow each other, each in its own measure.
  const segments = nodesAt(graph, curve, 'IFCCOMPOSITECURVE.Segments').map((segment) => {
    if (graph.is(segment, /^IFCREPARAMETRISED/))
      return { factor: 1, span: Number(parametersOf(graph, segment)[3]) };
    if (!graph.is(segment, /^IFCCOMPOSITECURVESEGMENT$/)) return { factor: Number.NaN, span: Number.NaN };
    const [parent = NO_NODE] = graph.linksOf(segment);
    return { factor: curveFactor(graph, parent, change), span: spanOf(graph, parent, change) };
  });
  const first = segments[0]?.factor ?? Number.NaN;
  if (segments.every(({ factor }) => factor === first)) return value * first;
  let [before, after] = [0, 0];
  for (const { factor, span } of segments) {
    if (value <= before + span) return after + (value - before) * factor;
    [before, after] = [before + span, after + span * factor];
  }
  return (value * after) / before;
}

/** What the u and the v of a surface are multiplied by. They are NaN if that cannot be told. */
export function surfaceFactors(
  graph: InstanceGraph,
  surface: number,
  { length, angle }: GeometryChange,
): [u: number, v: number] {
  if (graph.is(surface, /^IFCPLANE$/)) return [length, length];
  if (graph.is(surface, /^IFCCYLINDRICALSURFACE$/)) return [angle, length];
  if (graph.is(surface, /^IFC(SPHERICAL|TOROIDAL)SURFACE$/)) return [angle, angle];
  return graph.is(surface, /BSPLINESURFACE/) ? [1, 1] : [Number.NaN, Number.NaN];
}

function curveFactor(graph: InstanceGraph, start: number, { length, angle }: GeometryChange): number {
  let curve = start;
  for (let depth = 0; depth < DEEPEST && graph.is(curve, FOLLOWING); depth++)
    curve = graph.linksOf(curve)[0] ?? curve;
  if (graph.is(curve, CONIC)) return angle;
  // A line's vector keeps its magnitude, so that readers which ignore the magnitude also draw what they drew.
  if (graph.is(curve, /^IFCLINE$/)) return length;
  if (graph.is(curve, /^IFCPOLYLINE$|BSPLINECURVE|BEZIERCURVE$/)) return 1;
  if (!graph.is(curve, /^IFCINDEXEDPOLYCURVE$/)) return Number.NaN;
  return angle === 1 || !graph.textOf(curve).includes('IFCARCINDEX') ? 1 : Number.NaN;
}

function spanOf(graph: InstanceGraph, curve: number, { turn }: GeometryChange): number {
  if (graph.is(curve, /^IFCPOLYLINE$/)) return nodesAt(graph, curve, 'IFCPOLYLINE.Points').length - 1;
  if (!graph.is(curve, /^IFCTRIMMEDCURVE$/)) return Number.NaN;
  const [start, end] = (['IFCTRIMMEDCURVE.Trim1', 'IFCTRIMMEDCURVE.Trim2'] as const).map((trim) =>
    Number(/IFCPARAMETERVALUE\(([^)]+)/.exec(spellingAt(graph, curve, trim))?.[1]),
  ) as [number, number];
  if (!graph.is(nodeAt(graph, curve, 'IFCTRIMMEDCURVE.BasisCurve'), CONIC)) return Math.abs(end - start);
  const span =
    enumerationAt(graph, curve, 'IFCTRIMMEDCURVE.SenseAgreement') === 'F' ? start - end : end - start;
  return span < 0 ? span + turn : span;
}
