/**
 * Decides a compensation workingstep of ISO 14649-18. Gives {error}, {error, correction} or {stop}.
 * A correction is a rigid motion, told by where it takes the origin and the z and x axes.
 */
function compensate(/** @type {Question} */ { measurement, lower, upper, subtract, ratio, sequence }) {
  try {
    if (lower !== null && upper !== null && lower > upper)
      halt(`The lower bound, ${lower} mm, is above the upper. Correct them.`);
    const [found, corrected] = [measurement, sequence ? sequence.measurement : measurement].map(evaluate);
    for (const { error } of [found, corrected])
      if (upper !== null && error > upper)
        halt(
          `The error of ${error.toFixed(4)} mm is above the upper bound of ${upper} mm. Check the workpiece and its clamping.`,
        );
    const { error } = found;
    if (lower !== null && error < lower) return { error };
    if (!(ratio > 0 && ratio <= 1))
      halt(`The correction ratio is ${ratio}. Give a fraction, such as 0.1 for 10%.`);
    const share = sequence ? adjusted(ratio, sequence) : ratio;
    const motion = motionOf(corrected, share, subtract);
    return {
      error,
      correction: { origin: motion.move([0, 0, 0]), z: motion.turn([0, 0, 1]), x: motion.turn([1, 0, 0]) },
    };
  } catch (thrown) {
    if (thrown instanceof Halt) return { stop: thrown.message };
    throw thrown;
  }
}

/** @typedef {number[]} Vector */
/** @typedef {{ origin: Vector, normal: Vector }} Plane */
/** @typedef {{ origin: Vector, z: Vector, x: Vector }} Frame */
/** @typedef {{ move: (point: Vector) => Vector, turn: (vector: Vector) => Vector }} Motion */
/** @typedef {{ nominal: Plane, measured: Plane | null, assumeNominal: boolean, points: (Vector | null)[] }} Face */
/** @typedef {{ name: string, reference: Frame, faces: Face[], frame: Measurement | null }} Measurement */
/** @typedef {{ computed: Frame, reference: Frame, offset: Vector, error: number }} Corner */
/** @typedef {{ first: Measurement, second: Measurement, target: number }} TestCut */
/** @typedef {{ measurement: Measurement, testCut: TestCut | null, lower: number, upper: number }} Sequence */
/**
 * @typedef {object} Question
 * @property {Measurement} measurement
 * @property {number | null} lower
 * @property {number | null} upper
 * @property {boolean} subtract
 * @property {number} ratio
 * @property {Sequence | null} sequence
 */

class Halt extends Error {}

/** @type {(reason: string) => never} */
const halt = (reason) => {
  throw new Halt(reason);
};

/** @type {(a: Vector, b: Vector, times?: number) => Vector} */
const plus = (a, b, times = 1) => a.map((each, at) => each + times * b[at]);
/** @type {(a: Vector, factor: number) => Vector} */
const times = (a, factor) => a.map((each) => each * factor);
/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vector) => number} */
const length = (a) => Math.hypot(...a);
/** @type {(a: Vector) => Vector} */
const unit = (a) => times(a, 1 / length(a));
const ORDINALS = ['first', 'second', 'third'];
/** The sine of the smallest angle at which faces, or the lines between probed points, may meet. */
const FLATTEST = 0.001;
/** The cosine of the largest turn that is corrected. */
const STEEPEST = Math.cos(Math.PI / 18);

/**
 * A test cut that achieved 8% where 10% was meant raises the ratio by a quarter.
 * @type {(ratio: number, sequence: Sequence) => number}
 */
const adjusted = (ratio, { testCut, lower, upper }) => {
  if (!testCut) return ratio;
  const [first, second] = [testCut.first, testCut.second].map(evaluate);
  const [before, after] = [first.error, second.error];
  // An error is only a distance, so this would look like too small an effect.
  if (after > 0.001 && dot(first.offset, second.offset) < 0)
    halt('The test cut went past the reference. Check the tool, and measure again.');
  if (!(after < before))
    halt(
      `The test cut took the error from ${before.toFixed(4)} to ${after.toFixed(4)} mm, which is no less. Check the tool, and measure again.`,
    );
  const share = (ratio * testCut.target) / ((before - after) / before);
  if (share < lower || share > upper)
    halt(
      `The test cut makes the correction ratio ${share.toFixed(4)}, outside ${lower} to ${upper}. Check the tool, and measure again.`,
    );
  return share;
};

/**
 * Gives the corner as it was measured, and its distance from where it should be.
 * @type {(measurement: Measurement) => Corner}
 */
const evaluate = ({ name, reference, faces, frame }) => {
  /** @type {Motion} */
  const device = frame
    ? motionOf(evaluate(frame), 1, false)
    : { move: (point) => point, turn: (vector) => vector };
  /** @type {Plane[]} */
  const planes = [];
  for (const [at, { nominal, measured, assumeNominal, points }] of faces.entries()) {
    const face = `The ${ORDINALS[at]} face of ${JSON.stringify(name)}`;
    const plane = assumeNominal
      ? nominal
      : points.length > 0
        ? probed(
            face,
            points.map((point) => point && device.move(point)),
            planes,
          )
        : measured
          ? { origin: device.move(measured.origin), normal: device.turn(measured.normal) }
          : halt(`${face} has not been measured. Link its measurement, or assume that it is nominal.`);
    // A device may report a normal either way round.
    planes.push({
      origin: plane.origin,
      normal: times(plane.normal, dot(plane.normal, nominal.normal) < 0 ? -1 : 1),
    });
  }
  const [a, b, c] = planes.map(({ normal }) => normal);
  const volume = dot(a, cross(b, c));
  if (Math.abs(volume) < FLATTEST)
    halt(`The faces of ${JSON.stringify(name)} do not meet in one corner. Measure three that do.`);
  const origin = [cross(b, c), cross(c, a), cross(a, b)].reduce(
    (sum, edge, at) => plus(sum, edge, dot(planes[at].origin, planes[at].normal) / volume),
    [0, 0, 0],
  );
  const computed = { origin, z: a, x: unit(plus(c, a, -dot(c, a))) };
  for (const [at, { normal }] of planes.entries())
    if (dot(normal, faces[at].nominal.normal) < STEEPEST)
      halt(
        `The ${ORDINALS[at]} face of ${JSON.stringify(name)} is over 10 degrees from its nominal. Measure it again.`,
      );
  const offset = plus(origin, reference.origin, -1);
  return { computed, reference, offset, error: length(offset) };
};

/**
 * Gives the plane through probed points. Each face is square to those before it, so it needs one point fewer.
 * @type {(face: string, probes: (Vector | null)[], before: Plane[]) => Plane}
 */
const probed = (face, probes, before) => {
  const needed = 3 - before.length;
  const points = probes.filter((point) => point !== null);
  if (points.length !== needed || probes.length !== needed)
    halt(`${face} needs ${needed} probed points, and has ${points.length}. Probe it again.`);
  const [u, v] = [
    ...before.map(({ normal }) => normal),
    ...points.slice(1).map((point) => plus(point, points[0], -1)),
  ];
  if (!(length(cross(unit(u), unit(v))) > FLATTEST) || length(u) < 0.01 || length(v) < 0.01)
    halt(`${face} has probed points that fix no plane. Spread them over the face.`);
  return { origin: points[0], normal: unit(cross(u, v)) };
};

/**
 * Gives a share of the angle and of the distance of the motion that takes the computed corner onto the reference.
 * @type {(corner: Corner, share: number, backwards: boolean) => Motion}
 */
const motionOf = ({ computed, reference }, share, backwards) => {
  const [from, to] = [computed, reference].map(({ z, x }) => [x, cross(z, x), z]);
  const sine = from.reduce((sum, axis, at) => plus(sum, cross(axis, to[at]), 0.5), [0, 0, 0]);
  const cosine = (from.reduce((sum, axis, at) => sum + dot(axis, to[at]), 0) - 1) / 2;
  // The error is only a distance, so the bounds would not catch this.
  if (cosine < STEEPEST)
    halt(
      "The measured corner is turned by over 10 degrees. The first face's normal must be the reference's z axis, and the third's its x axis.",
    );
  const axis = length(sine) > 0 ? unit(sine) : [0, 0, 1];
  const angle = Math.atan2(length(sine), cosine) * (backwards ? -share : share);
  /** @type {(vector: Vector) => Vector} */
  const turn = (vector) =>
    plus(
      plus(times(vector, Math.cos(angle)), cross(axis, vector), Math.sin(angle)),
      axis,
      dot(axis, vector) * (1 - Math.cos(angle)),
    );
  const ends = [computed.origin, plus(computed.origin, plus(reference.origin, computed.origin, -1), share)];
  const [start, end] = backwards ? ends.reverse() : ends;
  return { turn, move: (point) => plus(end, turn(plus(point, start, -1))) };
};
