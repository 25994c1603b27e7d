/**
 * Rounds numbers so that noise does not alter the result and a real change does. Any fixed grid has some number
 * right beside one of its lines, where the least noise tips it over. So a ruler is fitted to the numbers that
 * are released: each step of the number line has one mark somewhere in it, and the marks keep clear of them.
 *
 * A position is a number in units of its own tolerance. Two marks are less than 5.75 apart however they are
 * placed, so a point that moves by ten tolerances, and thus by 5.77 along some axis, always crosses one. The
 * fitting decides only how much noise is borne.
 */
import { hashOfWords } from '../graph/hash.ts';

const STEP = 2.875;
/** The distance that marks keep from the released numbers if they can. */
const CLEARANCE = 1.01;
/** A ruler has a byte for each mark that matters, up to this many. Beyond it, marks share their bytes. */
const MOST_BYTES = 3072;

/** The positions of some numbers, by scale. Each scale has marks of its own. */
export type Positions = Map<number, Set<number>>;

/** A step with released numbers in or near it. `offsets` are their distances from its start. */
interface CrowdedStep {
  key: number;
  offsets: number[];
}

export class Ruler {
  /** Each byte chooses among 256 pseudorandom ways to place the marks that fall to it. */
  readonly choices: Uint8Array;

  constructor(choices: Uint8Array) {
    this.choices = choices;
  }

  static fittedTo(positions: Positions): Ruler {
    const steps = [...positions].flatMap(([scale, own]) => crowdedSteps(scale, own));
    const choices = new Uint8Array(Math.max(1, Math.min(steps.length, MOST_BYTES)));
    for (const [at, sharing] of Map.groupBy(steps, ({ key }) => key % choices.length))
      choices[at] = bestChoice(sharing);
    return new Ruler(choices);
  }

  /** Counts the marks up to a position. */
  read(scale: number, position: number): number {
    const step = Math.floor(position / STEP);
    const key = keyOf(scale, step);
    const mark = markOf(key, this.choices[key % this.choices.length] as number);
    return step + Number(position - step * STEP >= mark);
  }
}

function keyOf(scale: number, step: number): number {
  return hashOfWords(scale, step % 2 ** 32, Math.floor(step / 2 ** 32))[1] >>> 0;
}

/** The distance of a step's mark from the step's start. */
function markOf(key: number, choice: number): number {
  let bits = Math.imul(key ^ Math.imul(choice + 1, 0x9e3779b1), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return (((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * STEP;
}

function crowdedSteps(scale: number, positions: Set<number>): CrowdedStep[] {
  const steps = new Map<number, number[]>();
  for (const position of Float64Array.from(positions).sort())
    for (const step of new Set([-CLEARANCE, CLEARANCE].map((side) => Math.floor((position + side) / STEP)))) {
      const offset = position - step * STEP;
      if (!steps.get(step)?.push(offset)) steps.set(step, [offset]);
    }
  return [...steps].map(([step, offsets]) => ({ key: keyOf(scale, step), offsets }));
}

/** The cost of a mark grows steeply as it nears a number, so the narrowest gap counts most. */
function bestChoice(steps: CrowdedStep[]): number {
  let [best, lowestCost] = [0, Number.POSITIVE_INFINITY];
  for (let choice = 0; choice < 256 && lowestCost > 0; choice++) {
    let cost = 0;
    for (const { key, offsets } of steps) {
      const mark = markOf(key, choice);
      let gap = CLEARANCE;
      for (const offset of offsets) gap = Math.min(gap, Math.abs(offset - mark));
      const nearness = (CLEARANCE / gap) * (CLEARANCE / gap);
      cost += nearness * nearness - 1;
      if (cost >= lowestCost) break;
    }
    if (cost < lowestCost) [best, lowestCost] = [choice, cost];
  }
  return best;
}
