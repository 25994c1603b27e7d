import { IDENTITY, type Matrix, multiply } from '../product/motion.ts';
import { movedVertex, type Vertex } from './arcs.ts';
import type { Targets } from './closed-loop.ts';
import type { Setup, Step, Toolpath } from './program.ts';
import type { StrictInstance } from './strict-instance.ts';

interface Made {
  step: StrictInstance;
  motion: Matrix;
  points: Set<string> | undefined;
}

/** The corrections that a run has made so far. One of a setup is in the machine's coordinates, and the others in the workpiece's. */
export class Corrections {
  /** The corrections that have moved no toolpath yet. */
  readonly idle = new Set<Made>();
  readonly #byTarget = new Map<number, Made[]>();

  add(step: StrictInstance, motion: Matrix, { setups, features, toolpaths, points }: Targets): void {
    const made = { step, motion, points: points && new Set(points.map(String)) };
    this.idle.add(made);
    for (const node of [...setups, ...features, ...toolpaths])
      if (!this.#byTarget.get(node)?.push(made)) this.#byTarget.set(node, [made]);
  }

  /** The motion from the coordinates of a step's workpiece to the machine's. */
  workpieceFrame(setup: Setup | undefined, step: Step): Matrix {
    return setup
      ? multiply(this.#corrected(setup.node, setup.origin), workpieceIn(setup, step) ?? IDENTITY)
      : IDENTITY;
  }

  /** In the workpiece's coordinates. Undefined if only one end of an arc would move, which the standard leaves open. */
  pathOf(setup: Setup | undefined, { feature }: Step, { node, path }: Toolpath): Vertex[] | undefined {
    const frame = feature ? this.#corrected(feature.node, feature.placement) : IDENTITY;
    for (const made of [setup, feature].flatMap((each) => this.#byTarget.get(each?.node ?? -1) ?? []))
      this.idle.delete(made);
    let placed = path.map((vertex) => movedVertex(frame, vertex));
    for (const made of this.#byTarget.get(node) ?? []) {
      const moves = path.map(({ to }) => !made.points || made.points.has(String(to)));
      if (path.some(({ arc }, at) => arc && moves[at] !== moves[at - 1])) return undefined;
      if (moves.includes(true)) this.idle.delete(made);
      placed = placed.map((vertex, at) => (moves[at] ? movedVertex(made.motion, vertex) : vertex));
    }
    return placed;
  }

  #corrected(node: number, placement: Matrix): Matrix {
    return (this.#byTarget.get(node) ?? []).reduce((frame, { motion }) => multiply(motion, frame), placement);
  }
}

/** Where a step's workpiece is in the setup. Undefined if that is open, and matters. */
export function workpieceIn({ workpieces }: Setup, { feature }: Step): Matrix | undefined {
  const own = workpieces.get(feature?.workpiece ?? -1);
  if (own) return own;
  const [only = IDENTITY, rival] = new Map(
    [...workpieces.values()].map((frame) => [String(frame), frame]),
  ).values();
  return rival ? undefined : only;
}
