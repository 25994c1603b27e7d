/** What a run asks of scripts, and what it takes for an answer. */
import { Failure } from '../failure.ts';
import { cross, frameAt, type Matrix, type Vector } from '../product/motion.ts';
import type { Tool } from './program.ts';

/**
 * Calls a function in the first of these files that has it. Undefined if none has. Throws a `Failure` if the
 * script does.
 */
export type Ask = (
  name: 'workingstep' | 'compensate',
  uris: string[],
  question: object,
) => Promise<{ result: unknown; logs: string[] } | undefined>;

export interface StepDecision {
  skip: boolean;
  repeat: boolean;
  tool: Tool | undefined;
  length: number;
  offset: Vector;
}

/** Thrown to end a run. Its message gives the cause. */
export class Stop extends Failure {
  constructor(reason: string) {
    super('stopped', reason);
  }
}

function fieldsOf(value: unknown, what: string, names: string[]): Record<string, unknown> {
  const fields = value ?? {};
  const stranger =
    typeof fields === 'object' ? Object.keys(fields).find((key) => !names.includes(key)) : String(fields);
  if (stranger === undefined) return fields as Record<string, unknown>;
  throw new Stop(
    `The script's ${what} has ${JSON.stringify(stranger)}. Give an object with any of ${names.join(', ')}.`,
  );
}

function vectorIn(value: unknown, name: string): Vector {
  if (Array.isArray(value) && value.length === 3 && value.every(Number.isFinite)) return value as Vector;
  throw new Stop(`The script's ${name} is not three numbers. Give [x, y, z].`);
}

function numberIn(value: unknown, name: string): number {
  if (typeof value === 'number') return value;
  throw new Stop(`The script's ${name} is not a number. Give millimetres.`);
}

export function stepDecision(result: unknown, tools: Tool[]): StepDecision {
  const {
    skip,
    repeat,
    stop,
    tool: name,
    compensation,
  } = fieldsOf(result, 'result', ['skip', 'repeat', 'stop', 'tool', 'compensation']);
  if (stop) throw new Stop(String(stop));
  const { length = 0, offset = [0, 0, 0] } = fieldsOf(compensation, 'compensation', ['length', 'offset']);
  const tool = tools.find((each) => each.name === name);
  if (name !== undefined && !tool)
    throw new Stop(
      `The script chose the tool ${JSON.stringify(name)}. Choose one of ${tools.map((each) => each.name).join(', ')}.`,
    );
  return {
    skip: Boolean(skip),
    repeat: Boolean(repeat),
    tool,
    length: numberIn(length, 'length'),
    offset: vectorIn(offset, 'offset'),
  };
}

export function correctionDecision(result: unknown): { error: number; motion: Matrix | null } {
  const { stop, error, correction } = fieldsOf(result, 'result', ['stop', 'error', 'correction']);
  if (stop) throw new Stop(String(stop));
  if (!correction) return { error: numberIn(error, 'error'), motion: null };
  const given = fieldsOf(correction, 'correction', ['origin', 'z', 'x']);
  const [origin, z, x] = ['origin', 'z', 'x'].map((name) => vectorIn(given[name], name)) as [
    Vector,
    Vector,
    Vector,
  ];
  if (!(Math.hypot(...cross(z, x)) > 1e-6))
    throw new Stop("The script's correction has parallel axes. Give z and x at right angles.");
  return { error: numberIn(error, 'error'), motion: frameAt(origin, z, x) };
}
