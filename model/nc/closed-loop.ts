/** Reads a compensation workingstep of ISO 14649-18 as plain data. A script decides what to make of it. */
import { columnOf, type Matrix, plus, type Vector } from '../product/motion.ts';
import { directionOf, placementOf, planeOf, pointOf } from './geometry.ts';
import type { Item } from './item.ts';

interface Plane {
  origin: Vector;
  normal: Vector;
}

/** What has not been measured is `null`. */
interface Face {
  nominal: Plane;
  measured: Plane | null;
  assumeNominal: boolean;
  points: (Vector | null)[];
}

interface Measurement {
  name: string;
  reference: { origin: Vector; z: Vector; x: Vector };
  faces: Face[];
  /** A measurement that places the measuring device. */
  frame: Measurement | null;
}

export interface Compensation {
  measurement: Measurement;
  lower: number | null;
  upper: number | null;
  subtract: boolean;
  ratio: number;
  sequence: {
    measurement: Measurement;
    lower: number;
    upper: number;
    testCut: { target: number; first: Measurement; second: Measurement } | null;
  } | null;
}

/** By node. */
export interface Targets {
  setups: number[];
  features: number[];
  toolpaths: number[];
  /** If only these points of the toolpaths move. */
  points: Vector[] | undefined;
}

const DEEPEST_FRAME = 8;

export function readCompensation(step: Item): { compensation: Compensation; targets: Targets } {
  const pass = step.counted(7).link(6);
  const isSequence = pass.type === 'SEQUENCE_PASS';
  pass.shaped(/^(SINGLE|SEQUENCE)_PASS$/, 'a single or sequence pass', isSequence ? 6 : 2);
  const cut = isSequence && pass.optionalLink(5)?.shaped(/^TEST_CUT$/, 'a test cut', 3);
  return {
    compensation: {
      measurement: measurementOf(step.link(2)),
      lower: step.optionalNumber(4) ?? null,
      upper: step.optionalNumber(5) ?? null,
      subtract: pass.flag(0) === true,
      ratio: pass.number(isSequence ? 2 : 1),
      sequence: isSequence
        ? {
            measurement: measurementOf(pass.link(1)),
            lower: pass.number(3),
            upper: pass.number(4),
            testCut: cut
              ? {
                  target: cut.number(0),
                  first: measurementOf(cut.link(1)),
                  second: measurementOf(cut.link(2)),
                }
              : null,
          }
        : null,
    },
    targets: targetsOf(
      step.link(3).shaped(/^(SETUP|TOOLPATH|FEATURE_PLACEMENT)_COMPENSATION$/, 'a compensation'),
    ),
  };
}

function targetsOf(definition: Item): Targets {
  const listed = (part: string, at: number, type: RegExp, what: string): Item[] | undefined => {
    const [own, first] = definition.own(part, 2);
    if (!definition.type.split('+').includes(part) || (at > 0 && !own.has(first + at))) return undefined;
    const items = own.links(first + at);
    return (items.length > 0 ? items : [own.link(first + at)]).map((item) => item.shaped(type, what));
  };
  const nodes = (part: string, type: RegExp, what: string): number[] =>
    listed(part, 0, type, what)?.map(({ node }) => node) ?? [];
  return {
    setups: nodes('SETUP_COMPENSATION', /^SETUP$/, 'a setup'),
    features: nodes('FEATURE_PLACEMENT_COMPENSATION', /./, 'a feature'),
    toolpaths: nodes('TOOLPATH_COMPENSATION', /TRAJECTORY$/, 'a trajectory'),
    points: listed('TOOLPATH_COMPENSATION', 1, /POINT$/, 'a point')?.map((point) => pointOf(point, 1)),
  };
}

function measurementOf(item: Item, depth = 0): Measurement {
  const hasProbes = item.type === 'SIX_POINT_CORNER_MEASUREMENT';
  item.shaped(/^(THREE_FACE|SIX_POINT)_CORNER_MEASUREMENT$/, 'a corner measurement', hasProbes ? 13 : 10);
  if (depth > DEEPEST_FRAME) item.refuse('is its own reference frame. Give it another, or none.');
  const [reference, frame] = [placementOf(item.link(5), 1), item.optionalLink(2)];
  const plane = (matrix: Matrix): Plane => ({ origin: columnOf(matrix, 3), normal: columnOf(matrix, 2) });
  return {
    name: item.string(0),
    reference: { origin: columnOf(reference, 3), z: columnOf(reference, 2), x: columnOf(reference, 0) },
    frame: frame ? measurementOf(frame, depth + 1) : null,
    faces: [0, 1, 2].map((at) => {
      const result = item.link(7 + at).shaped(/MEASUREMENT_RESULT$/, 'a measurement result', 5);
      const measured = result.optionalLink(1);
      return {
        nominal: plane(planeOf(result.link(0), 1)),
        measured: measured ? plane(planeOf(measured, 1)) : null,
        assumeNominal: result.flag(2) === true,
        points: hasProbes ? item.links(10 + at).map(probedPoint) : [],
      };
    }),
  };
}

/** The measured offset is how much further than expected the probe went, or else the point itself. */
function probedPoint(probing: Item): Vector | null {
  const result = probing.shaped(/^WORKPIECE_PROBING$/, 'a workpiece probing', 10).optionalLink(4);
  if (result?.type === 'CARTESIAN_POINT') return pointOf(result, 1);
  const offset = result?.shaped(/^NC_VARIABLE$/, 'a variable or a point').optionalNumber(1);
  if (offset === undefined) return null;
  const start = columnOf(placementOf(probing.link(5), 1), 3);
  return plus(start, directionOf(probing.link(7)), probing.link(8).number(0) + offset);
}
