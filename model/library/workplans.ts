/** Running a STEP-NC workplan, and what can be made of its events. */
import { Failure } from '../failure.ts';
import type { NcEvent } from '../nc/events.ts';
import * as gcode from '../nc/gcode.ts';
import * as running from '../nc/run.ts';
import * as summaries from '../nc/summary.ts';
import type { Resolver } from '../resolve/resolver.ts';
import type { Address } from './addresses.ts';
import {
  amount,
  type Check,
  callback,
  flag,
  isObject,
  listOf,
  matching,
  object,
  requireArguments,
  shape,
  text,
} from './arguments.ts';
import { checkedUri } from './operation.ts';

const point = matching(
  'three numbers',
  (value) => Array.isArray(value) && value.length === 3 && value.every(Number.isFinite),
);
const EVENTS: Record<NcEvent['event'], Check> = {
  start: shape({ workplan: text, tools: listOf(object) }),
  step: shape({ name: text, status: text, workplans: listOf(text) }),
  tool: shape({ tool: object }),
  speeds: shape({ coolant: flag }),
  move: shape({ kind: text, to: point }),
  dwell: shape({ seconds: matching('a number', Number.isFinite) }),
  message: shape({ text }),
  log: shape({ text }),
  pause: shape({ optional: flag }),
  correction: shape({ step: text }),
  end: shape({ diagnostics: listOf(object) }),
};
const knownEvent = matching(
  'an event from runWorkplan',
  (value) => isObject(value) && Object.hasOwn(EVENTS, String(value.event)),
);
const event: Check = (value) => knownEvent(value) ?? EVENTS[(value as NcEvent).event](value);
const iterable = matching(
  'an array of the events from runWorkplan',
  (value) => Symbol.iterator in Object(value),
);

function* checkedEvents(events: Iterable<NcEvent>): Iterable<NcEvent> {
  for (const each of events) {
    requireArguments('summarize', { 'an event': [each, event] });
    yield each;
  }
}

/**
 * Runs a workplan. The last event is `end`, which says whether all went well. Scripts and corrections take
 * part only with the option `ask`, which `Sandbox.ask` gives.
 *
 * @example
 * for await (const event of runWorkplan(resolver, 'workplan.stp')) console.log(event);
 */
export async function* runWorkplan(
  resolver: Resolver,
  model: Address,
  options: running.RunOptions = {},
): AsyncGenerator<NcEvent> {
  const uri = checkedUri('runWorkplan', resolver, model, options, { ask: callback, graphBytes: amount });
  yield* running.runWorkplan(resolver, uri, options);
}

/**
 * Sums up the events of a run, as `anchorage nc --json` does.
 *
 * @example
 * console.log(summarize(await Array.fromAsync(runWorkplan(resolver, 'workplan.stp'))));
 */
export function summarize(events: Iterable<NcEvent>): summaries.RunSummary {
  requireArguments('summarize', { events: [events, iterable] });
  return summaries.summarize(checkedEvents(events));
}

/**
 * Gives the G-code for the events of a run. It gives the whole program or throws, because half a program is
 * of no use at a machine.
 *
 * @example
 * const events = await Array.fromAsync(runWorkplan(resolver, 'workplan.stp'));
 * await fs.writeFile('program.nc', writeGcode(events));
 */
export function writeGcode(events: NcEvent[]): string {
  requireArguments('writeGcode', { events: [events, listOf(event)] });
  if (events.at(-1)?.event !== 'end')
    throw new Failure(
      'no-gcode',
      'No G-code was written, because the last event is not `end`. Give all the events of a run.',
    );
  return gcode.writeGcode(events);
}
