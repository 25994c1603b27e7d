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

/** A released number in or near a step, with the step's key and the number's distance from the step's start. */
interface Neighbour {
  key: number;
  offset: number;
}

export class Ruler {
  /** Each byte chooses among 256 pseudorandom ways to place the marks that fall to it. */
  readonly choices: Uint8Array;

  constructor(choices: Uint8Array) {
    this.choices = choices;
  }

  static fittedTo(positions: Positions): Ruler {
    const neighbours = [...positions].flatMap(([scale, own]) =>
      [...own].flatMap((position) => neighboursOf(scale, position)),
    );
    const marks = new Set(neighbours.map(({ key }) => key)).size;
    const choices = new Uint8Array(Math.max(1, Math.min(marks, MOST_BYTES)));
    for (const [at, sharing] of Map.groupBy(neighbours, ({ key }) => key % choices.length))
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

function neighboursOf(scale: number, position: number): Neighbour[] {
  const [below, above] = [
    Math.floor((position - CLEARANCE) / STEP),
    Math.floor((position + CLEARANCE) / STEP),
  ];
  return (below === above ? [below] : [below, above]).map((step) => ({
    key: keyOf(scale, step),
    offset: position - step * STEP,
  }));
}

/** The cost of a number grows steeply as its mark nears it, so the narrowest gap counts most. */
function bestChoice(neighbours: Neighbour[]): number {
  const keys = Uint32Array.from(neighbours, ({ key }) => key);
  const offsets = Float64Array.from(neighbours, ({ offset }) => offset);
  let [best, lowestCost] = [0, Number.POSITIVE_INFINITY];
  for (let choice = 0; choice < 256 && lowestCost > 0; choice++) {
    let cost = 0;
    for (let at = 0; at < keys.length && cost < lowestCost; at++) {
      const gap = (offsets[at] as number) - markOf(keys[at] as number, choice);
      const nearness = (CLEARANCE * CLEARANCE) / (gap * gap);
      if (nearness > 1) cost += nearness * nearness;
    }
    if (cost < lowestCost) [best, lowestCost] = [choice, cost];
  }
  return best;
}
