/** What a run gives. Positions are the tool tip's, in the machine's coordinates. Units are millimetres and minutes. */
import type { Diagnostic } from '../p21/diagnostics.ts';
import type { Matrix, Vector } from '../product/motion.ts';
import type { Arc } from './arcs.ts';
import type { Step, Technology, Tool } from './program.ts';

export type Move = { kind: 'rapid' | 'line'; to: Vector } | ({ kind: 'arc'; to: Vector } & Arc);

export interface StepStart {
  name: string;
  /** The address of the step's instance. */
  uri: string;
  kind: Step['kind'];
  status: 'run' | 'skipped' | 'no-toolpath' | 'not-understood';
  /** This is 1 the first time, and higher when a script repeats the step. */
  pass: number;
  /** The names of the workplans that hold the step, the outermost first. */
  workplans: string[];
  setup: string | null;
  feature: { name: string; type: string } | null;
  operation: { name: string; type: string; process: string } | null;
  tool: string | null;
  /** The technology as the step's operation gives it. */
  technology: Technology | null;
  /** Whether the tool leaves the machine's z axis. */
  isTilted: boolean;
  /** Where the workpiece is on the machine. */
  workpiece: Matrix;
}

export interface Correction {
  step: string;
  uri: string;
  error: number;
  /** Null if the error was too small to correct. */
  motion: Matrix | null;
}

export type NcEvent =
  | {
      event: 'start';
      project: string | null;
      workplan: string;
      uri: string;
      tools: Tool[];
      statesRequirements: boolean;
    }
  | ({ event: 'step' } & StepStart)
  | { event: 'tool'; tool: Tool }
  /** A negative `spindle` is clockwise, and null means that a value is not known. */
  | { event: 'speeds'; feed: number | null; spindle: number | null; coolant: boolean }
  | ({ event: 'move' } & Move)
  | { event: 'dwell'; seconds: number }
  | { event: 'message' | 'log'; text: string }
  | { event: 'pause'; optional: boolean }
  | ({ event: 'correction' } & Correction)
  /** `stopped` is why the run did not reach its end. */
  | { event: 'end'; stopped: string | null; diagnostics: Diagnostic[] };
