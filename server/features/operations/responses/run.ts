/** The run of a workplan. Positions are those of the tool's tip on the machine, and units are millimetres and minutes. */
import { DIAGNOSTICS } from '../../../http/schemas/diagnostic.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  MESSAGE,
  NUMBER,
  named,
  nullable,
  object,
  optional,
  STRING,
  STRINGS,
  type TypeOf,
  triple,
  union,
} from '../../../http/schemas/schema.ts';

const VECTOR = named('Vector', triple(NUMBER));

const MOVE = named(
  'Move',
  union(
    object({ kind: literal('rapid', 'line'), to: VECTOR }),
    object({ kind: literal('arc'), to: VECTOR, centre: VECTOR, axis: VECTOR, sweep: NUMBER }),
  ),
);

const TOOL = named(
  'Tool',
  object({
    name: STRING,
    type: STRING,
    diameter: optional(NUMBER),
    length: optional(NUMBER),
    teeth: optional(NUMBER),
  }),
);

const TECHNOLOGY = named(
  'Technology',
  object({
    feed: optional(NUMBER),
    feedPerRevolution: optional(NUMBER),
    feedPerTooth: optional(NUMBER),
    spindle: optional(described('Revolutions a minute. Negative is clockwise.', NUMBER)),
    cuttingSpeed: optional(NUMBER),
  }),
);

const RUN_STEP = named(
  'RunStep',
  object({
    name: STRING,
    uri: STRING,
    kind: literal('workingstep', 'rapid', 'compensation', 'message', 'stop', 'optional stop', 'unknown'),
    status: literal('run', 'skipped', 'no-toolpath', 'not-understood'),
    pass: described('This counts from 1, and rises when a script repeats the step.', INTEGER),
    workplans: described('The names of the workplans that hold the step, the outermost first.', STRINGS),
    setup: nullable(STRING),
    feature: nullable(object({ name: STRING, type: STRING })),
    operation: nullable(object({ name: STRING, type: STRING, process: STRING })),
    tool: nullable(STRING),
    technology: nullable(TECHNOLOGY),
    isTilted: described("Whether the tool leaves the machine's z axis.", BOOLEAN),
    workpiece: described('The matrix that places the workpiece on the machine.', array(NUMBER)),
    moves: array(MOVE),
    speeds: array(object({ feed: nullable(NUMBER), spindle: nullable(NUMBER) })),
  }),
);
export type RunStep = TypeOf<typeof RUN_STEP>;

export const RUN = named(
  'Run',
  object({
    ok: described('Whether the run reached its end, with nothing missing or not understood.', BOOLEAN),
    project: nullable(STRING),
    workplan: STRING,
    uri: STRING,
    tools: array(TOOL),
    statesRequirements: BOOLEAN,
    steps: array(RUN_STEP),
    corrections: array(object({ step: STRING, uri: STRING, error: NUMBER, motion: nullable(array(NUMBER)) })),
    logs: STRINGS,
    stopped: described('Why the run did not reach its end.', nullable(MESSAGE)),
    diagnostics: DIAGNOSTICS,
  }),
);
export type Run = TypeOf<typeof RUN>;
