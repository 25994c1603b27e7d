import { distance, dot, plus, type Vector } from '../product/motion.ts';
import type { Vertex } from './arcs.ts';
import type { NcEvent } from './events.ts';
import { SAME_POINT, tooManyMoves } from './geometry.ts';
import type { Tool } from './program.ts';

/** At `height` along the tool's `axis` and above, the tool hits nothing. */
export interface Clearance {
  axis: Vector;
  height: number;
}

type Speeds = Extract<NcEvent, { event: 'speeds' }>;

/** Keeps the tool's state, and adds the moves between toolpaths. */
export class Machine {
  tool: Tool | undefined;
  /** The tool's position. It is not known at the start, nor after a change of tool. */
  #position: Vector | undefined;
  #clearance: Clearance | undefined;
  #speeds = '';
  #moves = 0;
  readonly #mostMoves: number;

  constructor(mostMoves: number) {
    this.#mostMoves = mostMoves;
  }

  *load(tool: Tool | undefined): Generator<NcEvent> {
    if (!tool || tool.name === this.tool?.name) return;
    [this.tool, this.#position, this.#speeds] = [tool, undefined, ''];
    yield { event: 'tool', tool };
  }

  *set(speeds: Omit<Speeds, 'event'>): Generator<NcEvent> {
    if (JSON.stringify(speeds) !== this.#speeds) yield { event: 'speeds', ...speeds };
    this.#speeds = JSON.stringify(speeds);
  }

  *retract(clearance = this.#clearance): Generator<NcEvent> {
    if (this.#position && clearance) yield* this.#go(raised(this.#position, clearance));
  }

  /** Whether the tool has no known safe way to a point, so that a move there would be a guess. */
  isStranded(start: Vector, clearance: Clearance | undefined): boolean {
    return !clearance && this.#position !== undefined && distance(this.#position, start) > SAME_POINT;
  }

  /** If the tool is elsewhere, it goes to the start by way of the security plane. */
  *follow(
    [start, ...rest]: Vertex[],
    isRapid: boolean,
    clearance: Clearance | undefined,
  ): Generator<NcEvent> {
    if (!start) return;
    if (!this.#position || distance(this.#position, start.to) > SAME_POINT) {
      yield* this.retract();
      if (clearance) {
        const { axis } = clearance;
        const heights = [start.to, this.#position ?? start.to].map((point) => dot(point, axis));
        const way = { axis, height: Math.max(clearance.height, ...heights) };
        yield* this.retract(way);
        yield* this.#go(raised(start.to, way));
      }
      yield* this.#go(start.to);
    }
    this.#clearance = clearance;
    for (const { to, arc } of rest)
      if (arc) {
        // No control has a rapid arc, so one in a rapid toolpath runs at the feed.
        yield this.#counted({ event: 'move', kind: 'arc', to, ...arc }, to);
      } else yield* this.#go(to, isRapid ? 'rapid' : 'line');
  }

  *#go(to: Vector, kind: 'rapid' | 'line' = 'rapid'): Generator<NcEvent> {
    if (!this.#position || distance(this.#position, to) > 1e-9)
      yield this.#counted({ event: 'move', kind, to }, to);
  }

  #counted(move: NcEvent, to: Vector): NcEvent {
    if (++this.#moves > this.#mostMoves) throw tooManyMoves(this.#mostMoves);
    this.#position = to;
    return move;
  }
}

function raised(point: Vector, { axis, height }: Clearance): Vector {
  return plus(point, axis, Math.max(0, height - dot(point, axis)));
}
