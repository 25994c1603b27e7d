/** Reads a compensation workingstep of ISO 14649-18 as plain data. A script decides what to make of it. */

import type { AttributeName } from '../graph/attributes.ts';
import { columnOf, type Matrix, plus, type Vector } from '../product/motion.ts';
import { directionOf, placementOf, planeOf, pointOf } from './geometry.ts';
import type { StrictInstance } from './strict-instance.ts';

interface Plane {
  origin: Vector;
  normal: Vector;
}

/** One face of a measured corner. Whatever has not been measured is `null`. */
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

/** The nodes of what a compensation corrects. */
export interface Targets {
  setups: number[];
  features: number[];
  toolpaths: number[];
  /** If this is given, only these points of the toolpaths move. */
  points: Vector[] | undefined;
}

const DEEPEST_FRAME = 8;
const FACES = [
  ['THREE_FACE_CORNER_MEASUREMENT.first_face', 'SIX_POINT_CORNER_MEASUREMENT.its_first_face_probes'],
  ['THREE_FACE_CORNER_MEASUREMENT.second_face', 'SIX_POINT_CORNER_MEASUREMENT.its_second_face_probes'],
  ['THREE_FACE_CORNER_MEASUREMENT.third_face', 'SIX_POINT_CORNER_MEASUREMENT.its_third_face_probe'],
] as const;

export function readCompensation(step: StrictInstance): { compensation: Compensation; targets: Targets } {
  const pass = step.requireCount(7).follow('COMPENSATION_WORKINGSTEP.its_pass');
  const isSequence = pass.type === 'SEQUENCE_PASS';
  pass.requireType(/^(SINGLE|SEQUENCE)_PASS$/, 'a single or sequence pass', isSequence ? 6 : 2);
  const cut =
    isSequence &&
    pass.followOptional('SEQUENCE_PASS.its_test_cut')?.requireType(/^TEST_CUT$/, 'a test cut', 3);
  return {
    compensation: {
      measurement: measurementOf(step.follow('COMPENSATION_WORKINGSTEP.its_measurements')),
      lower: step.optionalNumber('COMPENSATION_WORKINGSTEP.its_lower_error') ?? null,
      upper: step.optionalNumber('COMPENSATION_WORKINGSTEP.its_upper_error') ?? null,
      subtract: pass.flag('COMPENSATION_STAGE.subtract') === true,
      ratio: pass.number(isSequence ? 'SEQUENCE_PASS.correction_ratio' : 'SINGLE_PASS.correction_ratio'),
      sequence: isSequence
        ? {
            measurement: measurementOf(pass.follow('SEQUENCE_PASS.its_error')),
            lower: pass.number('SEQUENCE_PASS.its_lower_correction'),
            upper: pass.number('SEQUENCE_PASS.its_upper_correction'),
            testCut: cut
              ? {
                  target: cut.number('TEST_CUT.its_target_percentage'),
                  first: measurementOf(cut.follow('TEST_CUT.its_first_cut')),
                  second: measurementOf(cut.follow('TEST_CUT.its_second_cut')),
                }
              : null,
          }
        : null,
    },
    targets: targetsOf(
      step
        .follow('COMPENSATION_WORKINGSTEP.its_corrections')
        .requireType(/^(SETUP|TOOLPATH|FEATURE_PLACEMENT)_COMPENSATION$/, 'a compensation'),
    ),
  };
}

function targetsOf(definition: StrictInstance): Targets {
  const listed = (attribute: AttributeName, type: RegExp, what: string): StrictInstance[] => {
    const members = definition.followAll(attribute);
    // An empty list would correct nothing, so it is refused as a missing instance is.
    return (members.length > 0 ? members : [definition.follow(attribute)]).map((each) =>
      each.requireType(type, what),
    );
  };
  const nodes = (members: StrictInstance[]): number[] => members.map(({ node }) => node);
  const ofToolpaths = definition.is(/^TOOLPATH_COMPENSATION$/);
  const points = 'TOOLPATH_COMPENSATION.correction_points';
  return {
    setups: definition.is(/^SETUP_COMPENSATION$/)
      ? nodes(listed('SETUP_COMPENSATION.setup_for_correction', /^SETUP$/, 'a setup'))
      : [],
    features: definition.is(/^FEATURE_PLACEMENT_COMPENSATION$/)
      ? nodes(listed('FEATURE_PLACEMENT_COMPENSATION.features_for_correction', /./, 'a feature'))
      : [],
    toolpaths: ofToolpaths
      ? nodes(listed('TOOLPATH_COMPENSATION.paths_for_correction', /TRAJECTORY$/, 'a trajectory'))
      : [],
    points:
      ofToolpaths && definition.has(points)
        ? listed(points, /POINT$/, 'a point').map((point) => pointOf(point, 1))
        : undefined,
  };
}

function measurementOf(instance: StrictInstance, depth = 0): Measurement {
  const hasProbes = instance.type === 'SIX_POINT_CORNER_MEASUREMENT';
  instance.requireType(
    /^(THREE_FACE|SIX_POINT)_CORNER_MEASUREMENT$/,
    'a corner measurement',
    hasProbes ? 13 : 10,
  );
  if (depth > DEEPEST_FRAME) instance.refuse('is its own reference frame. Give it another, or none.');
  const [reference, frame] = [
    placementOf(instance.follow('AXIS2_PLACEMENT_3D_MEASUREMENT.reference_definition'), 1),
    instance.followOptional('MEASUREMENT_EVALUATION.reference_frame'),
  ];
  const plane = (matrix: Matrix): Plane => ({ origin: columnOf(matrix, 3), normal: columnOf(matrix, 2) });
  return {
    name: instance.string('MEASUREMENT_EVALUATION.its_id'),
    reference: { origin: columnOf(reference, 3), z: columnOf(reference, 2), x: columnOf(reference, 0) },
    frame: frame ? measurementOf(frame, depth + 1) : null,
    faces: FACES.map(([face, probes]) => {
      const result = instance.follow(face).requireType(/MEASUREMENT_RESULT$/, 'a measurement result', 5);
      const measured = result.followOptional('MEASUREMENT_RESULT.its_evaluated_geometry');
      return {
        nominal: plane(planeOf(result.follow('MEASUREMENT_RESULT.its_nominal_geometry'), 1)),
        measured: measured ? plane(planeOf(measured, 1)) : null,
        assumeNominal: result.flag('MEASUREMENT_RESULT.assume_nominal_correct') === true,
        points: hasProbes ? instance.followAll(probes).map(probedPoint) : [],
      };
    }),
  };
}

/** The measured offset is how much further than expected the probe went, or else the point itself. */
function probedPoint(probing: StrictInstance): Vector | null {
  const result = probing
    .requireType(/^WORKPIECE_PROBING$/, 'a workpiece probing', 10)
    .followOptional('TOUCH_PROBING.measured_offset');
  if (result?.type === 'CARTESIAN_POINT') return pointOf(result, 1);
  const offset = result
    ?.requireType(/^NC_VARIABLE$/, 'a variable or a point')
    .optionalNumber('NC_VARIABLE.initial_value');
  if (offset === undefined) return null;
  const start = columnOf(placementOf(probing.follow('WORKPIECE_PROBING.start_position'), 1), 3);
  return plus(
    start,
    directionOf(probing.follow('WORKPIECE_PROBING.its_direction')),
    probing.follow('WORKPIECE_PROBING.expected_value').number('TOLERANCED_LENGTH_MEASURE.theoretical_size') +
      offset,
  );
}
