/** A workplan as both of its forms are read. Lengths are in millimetres, and times in minutes. */
import type { Matrix } from '../product/motion.ts';
import type { Vertex } from './arcs.ts';
import type { StrictInstance } from './strict-instance.ts';

export interface Tool {
  name: string;
  type: string;
  diameter?: number | undefined;
  length?: number | undefined;
  teeth?: number | undefined;
}

export interface Technology {
  feed?: number | undefined;
  feedPerRevolution?: number | undefined;
  feedPerTooth?: number | undefined;
  /** The speed in revolutions a minute. As in the standards, negative is clockwise. */
  spindle?: number | undefined;
  cuttingSpeed?: number | undefined;
}

export interface Toolpath {
  node: number;
  /** The path in the feature's coordinates. It is empty for a dwell. */
  path: Vertex[];
  seconds?: number;
  isRapid?: boolean;
  /** The tool does not stay along z. */
  isTilted?: boolean;
  feedRatio?: number | undefined;
  technology?: Technology | undefined;
  coolant?: boolean | undefined;
}

export interface Setup {
  node: number;
  name: string;
  /** Where the setup is on the machine. */
  origin: Matrix;
  /** Where each workpiece is in the setup, by its node. */
  workpieces: Map<number, Matrix>;
}

export interface Step {
  kind: 'workingstep' | 'rapid' | 'compensation' | 'message' | 'stop' | 'optional stop' | 'unknown';
  /** Its placement is in its workpiece's coordinates. */
  feature?:
    | { node: number; name: string; type: string; placement: Matrix; workpiece?: number | undefined }
    | undefined;
  operation?: { name: string; type: string };
  tool?: Tool | undefined;
  technology?: Technology | undefined;
  coolant?: boolean | undefined;
  securityPlane?: Matrix | undefined;
  toolpaths: Toolpath[];
  text?: string;
}

/** A reader of one form of workplan, AP238 or ISO 14649. Its methods throw `NotUnderstood`. */
export interface Form {
  elementsOf(workplan: StrictInstance): StrictInstance[];
  setupOf(workplan: StrictInstance): Setup | undefined;
  /** Fills in `step` as far as it gets, the toolpaths last. */
  readStep(instance: StrictInstance, step: Step): void;
  tools(): Tool[];
}

export type Warn = (instance: StrictInstance, message: string) => void;

export const NOT_RUN = 'is an executable that is not run. Put workingsteps or workplans in its place.';
export const OTHER_COOLANT =
  'asks for coolant other than flood, which is not switched. Switch it at the machine.';

export function processOf(operationType: string): string {
  const processes: [RegExp, string][] = [
    [/EDM/, 'sink EDM'],
    [/TURNING|^(FACING|GROOVING|CONTOURING|THREADING|KNURLING|CUTTING_IN)/, 'turning'],
    [/BORING|REAMING/, 'boring'],
    [/DRILLING|TAPPING|SINKING/, 'drilling'],
    [/MILLING|FREEFORM/, 'milling'],
    [/PROBING/, 'probing'],
  ];
  return processes.find(([pattern]) => pattern.test(operationType))?.[1] ?? 'unknown';
}

/** The feed and the spindle speed, where they are given or follow from the tool. */
export function speedsOf(
  { feed, feedPerRevolution, feedPerTooth, spindle, cuttingSpeed }: Technology = {},
  { diameter, teeth }: Partial<Tool> = {},
): { feed: number | null; spindle: number | null } {
  const turning = spindle ?? (cuttingSpeed && diameter ? cuttingSpeed / (Math.PI * diameter) : null);
  const advance = feedPerRevolution ?? (feedPerTooth && teeth && feedPerTooth * teeth);
  return { feed: feed ?? (advance && turning ? advance * Math.abs(turning) : null), spindle: turning };
}
