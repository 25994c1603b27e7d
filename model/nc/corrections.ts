import { IDENTITY, type Matrix, multiply } from '../product/motion.ts';
import { movedVertex, type Vertex } from './arcs.ts';
import type { Targets } from './closed-loop.ts';
import type { Setup, Step, Toolpath } from './program.ts';

/** The corrections that a run has made so far. One of a setup is in the machine's coordinates, and the others in the workpiece's. */
export class Corrections {
  readonly #motions = new Map<number, Matrix>();
  readonly #ofToolpaths = new Map<number, { motion: Matrix; points: Set<string> | undefined }[]>();

  add(motion: Matrix, { setups, features, toolpaths, points }: Targets): void {
    for (const node of [...setups, ...features]) this.#motions.set(node, multiply(motion, this.#of(node)));
    const chosen = points && new Set(points.map(String));
    for (const node of toolpaths)
      this.#ofToolpaths.set(node, [...(this.#ofToolpaths.get(node) ?? []), { motion, points: chosen }]);
  }

  /** From the coordinates of a step's workpiece to the machine's. */
  workpieceFrame(setup: Setup | undefined, { feature }: Step): Matrix {
    if (!setup) return IDENTITY;
    const origin = multiply(this.#of(setup.node), setup.origin);
    return multiply(origin, setup.workpieces.get(feature?.workpiece ?? -1) ?? IDENTITY);
  }

  /** In the workpiece's coordinates. Undefined if only one end of an arc would move, which the standard leaves open. */
  pathOf({ feature }: Step, { node, path }: Toolpath): Vertex[] | undefined {
    const frame = feature ? multiply(this.#of(feature.node), feature.placement) : IDENTITY;
    let placed = path.map((vertex) => movedVertex(frame, vertex));
    for (const { motion, points } of this.#ofToolpaths.get(node) ?? []) {
      const moves = path.map(({ to }) => !points || points.has(String(to)));
      if (path.some(({ arc }, at) => arc && moves[at] !== moves[at - 1])) return undefined;
      placed = placed.map((vertex, at) => (moves[at] ? movedVertex(motion, vertex) : vertex));
    }
    return placed;
  }

  #of(node: number): Matrix {
    return this.#motions.get(node) ?? IDENTITY;
  }
}
