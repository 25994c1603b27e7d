import type { Vector } from '../product/motion.ts';
import { chords } from './arcs.ts';
import { speedsOf, type Tool } from './program.ts';
import type { RunSummary } from './summary.ts';

export interface Outline {
  name: string;
  tools: Tool[];
  /** The first error, if the workplan could not be read whole. */
  fault: string | null;
  steps: {
    name: string;
    kind: string;
    status: string;
    process: string | null;
    tool: string | null;
    setup: string | null;
    isTilted: boolean;
    /** The highest, without its sign. */
    spindle: number | null;
    /** The corners of the box that its moves stay in. */
    box: [Vector, Vector] | null;
  }[];
}

/** In millimetres. */
const BOX_TOLERANCE = 0.001;

/** A run without its moves, small enough for a script. */
export function outlineOf({ workplan, tools, steps, diagnostics }: RunSummary): Outline {
  let position: Vector | undefined;
  return {
    name: workplan,
    tools,
    // Only what spoils the reading: measurements need not have arrived.
    fault:
      diagnostics.find(({ severity, code }) => severity === 'error' && code === 'not-understood')?.message ??
      null,
    steps: steps.map(
      ({ name, kind, status, operation, tool, setup, isTilted, technology, speeds, moves }) => {
        let box: [Vector, Vector] | null = null;
        for (const move of moves) {
          for (const point of move.kind === 'arc' && position
            ? chords(position, move.to, move, BOX_TOLERANCE, 2000)
            : [move.to]) {
            const [low, high]: [Vector, Vector] = box ?? [point, point];
            box = [
              low.map((each, at) => Math.min(each, point[at] as number)),
              high.map((each, at) => Math.max(each, point[at] as number)),
            ] as [Vector, Vector];
          }
          position = move.to;
        }
        const spindle = [
          speedsOf(
            technology ?? {},
            tools.find((each) => each.name === tool),
          ),
          ...speeds,
        ].reduce<number | null>(
          (most, { spindle }) => (spindle === null ? most : Math.max(most ?? 0, Math.abs(spindle))),
          null,
        );
        return {
          name,
          kind,
          status,
          process: operation?.process ?? null,
          tool,
          setup,
          isTilted,
          spindle,
          box,
        };
      },
    ),
  };
}
