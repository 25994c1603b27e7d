/** RS274 for a three-axis mill, in the dialect of the NIST interpreter and LinuxCNC. */
import { Failure } from '../failure.ts';
import { isError } from '../p21/diagnostics.ts';
import { distance, plus, type Vector } from '../product/motion.ts';
import { type Arc, chords, divided } from './arcs.ts';
import type { NcEvent, StepStart } from './events.ts';

type Of<Name> = Extract<NcEvent, { event: Name }>;

/** In millimetres: how far a line may stray from an arc that is not level. */
const CHORD_TOLERANCE = 0.0005;
/** Once rounded, an arc with nearer ends might be taken for a whole circle. */
const SHORTEST_ARC = 0.01;
const WIDEST_ARC = 1.9 * Math.PI;
const LONGEST_COMMENT = 70;

/** The whole program, or a refusal: half a program is of no use at a machine. */
export function writeGcode(events: NcEvent[]): string {
  const end = events.at(-1) as Of<'end'>;
  const fault = end.diagnostics.find((each) => isError(each) && each.code !== 'stopped');
  const reasons = [end.stopped, fault && `${fault.uri}, line ${fault.line}: ${fault.message}`].filter(
    Boolean,
  );
  if (reasons.length > 0) refuse(reasons.join(' '));
  const writer = new GcodeWriter(events.flatMap((each) => (each.event === 'tool' ? each.tool.name : [])));
  for (const event of events) writer.write(event);
  return `${writer.lines.join('\n')}\n`;
}

function refuse(reason: string): never {
  throw new Failure('no-gcode', `No G-code was written. ${reason}`);
}

/** A control acts on some comments by their first word, so users' text never comes first. */
function comment(label: string, text: string): string {
  const plain = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w .,:=+/-]/g, '_');
  return `(${label} ${plain.slice(0, LONGEST_COMMENT)})`;
}

/** Always with a point, without which some controls count in microns. */
function word(letter: string, value: number): string {
  if (!(Math.abs(value) < 1e9))
    refuse(`${letter}${value} is beyond any machine. Check the workplan's units.`);
  return (
    letter +
    value
      .toFixed(4)
      .replace(/0+$/, '')
      .replace(/^-0\.$/, '0.')
  );
}

function position([x, y, z]: Vector): string {
  return `${word('X', x)} ${word('Y', y)} ${word('Z', z)}`;
}

/** A tool called `7` or `T7` keeps that number. The others take the free ones, in the order of their first use. */
function numbered(names: string[]): Map<string, number> {
  const [numbers, taken] = [new Map<string, number>(), new Set([0])];
  const give = (name: string, number: number): void => {
    if (!numbers.has(name) && !taken.has(number)) taken.add(numbers.set(name, number).get(name) as number);
  };
  for (const name of names) give(name, Number(/^T?(\d{1,4})$/i.exec(name)?.[1] ?? 0));
  let free = 1;
  for (const name of names) while (!numbers.has(name)) give(name, free++);
  return numbers;
}

class GcodeWriter {
  readonly lines: string[] = [];
  readonly #numbers: Map<string, number>;
  #step: StepStart | undefined;
  #setup: StepStart | undefined;
  #speeds: Of<'speeds'> | undefined;
  #position: Vector | undefined;
  #hasTool = false;
  #hasCut = false;

  constructor(tools: string[]) {
    this.#numbers = numbered(tools);
  }

  write(event: NcEvent): void {
    const { lines } = this;
    if (event.event === 'start') {
      lines.push('%', comment('workplan:', event.workplan));
      for (const [name, number] of this.#numbers) lines.push(comment(`tool ${number}:`, name));
      lines.push('G21 G90 G17 G94 G40 G49 G80');
    } else if (event.event === 'step') this.#begin(event);
    else if (event.event === 'tool') {
      const number = this.#numbers.get(event.tool.name);
      lines.push(...(this.#hasTool ? ['M5', 'M9'] : []), `T${number} M6`, `G43 H${number}`);
      [this.#hasTool, this.#position, this.#speeds] = [true, undefined, undefined];
    } else if (event.event === 'speeds') this.#set(event);
    else if (event.event === 'move') this.#move(event);
    else if (event.event === 'dwell') lines.push(`G4 ${word('P', event.seconds)}`);
    else if (event.event === 'message') lines.push(comment('MSG,', event.text));
    else if (event.event === 'pause') this.#pause(event.optional ? 'M1' : 'M0');
    else if (event.event === 'end') {
      if (!this.#hasCut) refuse('The run cuts nothing. Name a workplan that has toolpaths.');
      lines.push('M5', 'M9', 'M2', '%');
    }
  }

  #begin(step: StepStart): void {
    this.#step = step;
    if (step.status === 'no-toolpath')
      this.#refuse(
        'has no toolpath, and none is generated from features. Export it with explicit toolpaths.',
      );
    this.lines.push(comment(step.status === 'skipped' ? 'skipped:' : 'step:', step.name));
    if (step.status !== 'run' || step.kind !== 'workingstep') return;
    if (step.workplans.length === 0)
      this.#refuse(
        "is in no workplan here, so its setup is not known. Name it after its workplan's address and a #.",
      );
    if (step.isTilted)
      this.#refuse('tilts the tool, and only three axes are written. Use a postprocessor for that machine.');
    const process = step.operation?.process ?? 'unknown';
    if (!['milling', 'drilling', 'boring'].includes(process))
      this.#refuse(`is ${process} work, and only a mill's is written. Use a postprocessor for that machine.`);
    if (/TAPPING|THREAD/.test(step.operation?.type ?? ''))
      this.#refuse(
        'cuts a thread, which needs the spindle in step with the feed. Use a postprocessor for that machine.',
      );
    if (step.tool === null) this.#refuse('has no tool. Give its operation one.');
    if (this.#setup && this.#setup.setup !== step.setup)
      this.#refuse('is in another setup. Write a program for each, by naming its workplan after a #.');
    this.#setup = step;
  }

  #set(speeds: Of<'speeds'>): void {
    const [{ feed, spindle, coolant }, before] = [speeds, this.#speeds];
    if (spindle !== null && spindle !== before?.spindle)
      this.lines.push(spindle === 0 ? 'M5' : `${word('S', Math.abs(spindle))} ${spindle < 0 ? 'M3' : 'M4'}`);
    if (coolant !== before?.coolant) this.lines.push(coolant ? 'M8' : 'M9');
    if (feed !== null && feed > 0 && feed !== before?.feed) this.lines.push(word('F', feed));
    this.#speeds = speeds;
  }

  /** Many controls stop the spindle and the coolant at a pause, and start neither again. */
  #pause(code: string): void {
    const speeds = this.#speeds;
    this.lines.push(code);
    this.#speeds = undefined;
    if (speeds) this.#set(speeds);
  }

  #move(move: Of<'move'>): void {
    // Without a tool's length, no height is safe. The first tool makes its own approach.
    if (!this.#hasTool && move.kind === 'rapid') return;
    const [from, { to }] = [this.#position, move];
    this.#position = to;
    if (!from)
      return void this.lines.push(`G0 ${word('X', to[0])} ${word('Y', to[1])}`, `G0 ${word('Z', to[2])}`);
    if (move.kind === 'rapid') return void this.lines.push(`G0 ${position(to)}`);
    if (!((this.#speeds?.feed ?? 0) > 0) || this.#speeds?.spindle === null)
      this.#refuse('cuts without a feed or a spindle speed. Give its technology both.');
    this.#hasCut = true;
    if (move.kind === 'arc') this.#arc(from, to, move);
    else this.lines.push(`G1 ${position(to)}`);
  }

  #arc(from: Vector, to: Vector, arc: Arc): void {
    const isLevel = Math.hypot(arc.axis[0], arc.axis[1]) < 1e-9;
    const ends = divided(from, to, arc, Math.ceil(arc.sweep / WIDEST_ARC));
    const [first] = ends as [Vector];
    if (!isLevel || distance(from, [first[0], first[1], from[2]]) < SHORTEST_ARC) {
      for (const end of chords(from, to, arc, CHORD_TOLERANCE)) this.lines.push(`G1 ${position(end)}`);
      return;
    }
    for (const [at, end] of ends.entries()) {
      const [i, j] = plus(arc.centre, ends[at - 1] ?? from, -1);
      this.lines.push(`${arc.axis[2] > 0 ? 'G3' : 'G2'} ${position(end)} ${word('I', i)} ${word('J', j)}`);
    }
  }

  #refuse(reason: string): never {
    return refuse(`The step ${JSON.stringify(this.#step?.name)} (${this.#step?.uri}) ${reason}`);
  }
}
