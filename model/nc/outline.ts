import type { Vector } from '../product/motion.ts';
import { chords } from './arcs.ts';
import type { Move } from './events.ts';
import { speedsOf, type Tool } from './program.ts';
import type { RunSummary } from './summary.ts';

/** A run without its moves, small enough for a script. `P21.workplan` in `script.d.ts` describes it. */
export interface Outline extends Pick<RunSummary, 'statesRequirements'> {
  name: string;
  tools: Tool[];
  fault: string | null;
  steps: object[];
}

/** In millimetres. */
const TOLERANCE = 0.001;
const MOST_CHORDS = 2000;

export function outlineOf({ workplan, tools, steps, diagnostics, statesRequirements }: RunSummary): Outline {
  let position: Vector | undefined;
  return {
    name: workplan,
    tools,
    statesRequirements,
    // Only what spoils the reading: measurements need not have arrived.
    fault:
      diagnostics.find(({ severity, code }) => severity === 'error' && code === 'not-understood')?.message ??
      null,
    steps: steps.map(
      ({ name, kind, status, operation, tool, setup, isTilted, technology, speeds, moves }) => {
        const reach = reachOf(position, moves);
        position = moves.at(-1)?.to ?? position;
        const used =
          speeds.length > 0
            ? speeds
            : [
                speedsOf(
                  technology ?? {},
                  tools.find((each) => each.name === tool),
                ),
              ];
        return {
          name,
          kind,
          status,
          process: operation?.process ?? null,
          tool,
          setup,
          isTilted,
          spindles: [...new Set(used.map(({ spindle }) => Math.abs(spindle ?? 0)))].filter(Boolean),
          feed: used.reduce((most, { feed }) => Math.max(most, feed ?? 0), 0),
          ...reach,
        };
      },
    ),
  };
}

function reachOf(start: Vector | undefined, moves: Move[]): { box: number[][] | null; axesAtOnce: number } {
  const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound, bound]) as [Vector, Vector];
  let [from, axesAtOnce] = [start, 0];
  for (const move of moves)
    for (const to of move.kind === 'arc' && from
      ? chords(from, move.to, move, TOLERANCE, MOST_CHORDS)
      : [move.to]) {
      let moving = 0;
      for (const axis of [0, 1, 2] as const) {
        [low[axis], high[axis]] = [Math.min(low[axis], to[axis]), Math.max(high[axis], to[axis])];
        if (move.kind !== 'rapid' && from && Math.abs(to[axis] - from[axis]) > 1e-6) moving++;
      }
      [from, axesAtOnce] = [to, Math.max(axesAtOnce, moving)];
    }
  return { box: moves.length > 0 ? [low, high] : null, axesAtOnce };
}
