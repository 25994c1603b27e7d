import { type Diagnostic, isError } from '../p21/diagnostics.ts';
import type { Correction, Move, NcEvent, StepStart } from './events.ts';
import type { Tool } from './program.ts';

export interface RunStep extends StepStart {
  moves: Move[];
  /** The feeds and spindle speeds of its toolpaths, in order. */
  speeds: { feed: number | null; spindle: number | null }[];
}

export interface RunSummary {
  /** The run reached its end, and nothing that it needs is missing or not understood. */
  ok: boolean;
  project: string | null;
  workplan: string;
  uri: string;
  tools: Tool[];
  statesRequirements: boolean;
  steps: RunStep[];
  corrections: Correction[];
  logs: string[];
  stopped: string | null;
  diagnostics: Diagnostic[];
}

export function summarize(events: Iterable<NcEvent>): RunSummary {
  const summary: RunSummary = {
    ok: false,
    project: null,
    workplan: '',
    uri: '',
    tools: [],
    statesRequirements: false,
    steps: [],
    corrections: [],
    logs: [],
    stopped: null,
    diagnostics: [],
  };
  // The retraction before a step belongs to the last one that moved, and speeds last until they change.
  let [moving, speeds]: [RunStep?, RunStep['speeds'][number]?] = [];
  for (const each of events) {
    if (each.event === 'step') {
      const step = { ...detailsOf(each), moves: [], speeds: [] };
      summary.steps.push(step);
      if (step.status === 'run' && ['workingstep', 'rapid'].includes(step.kind)) moving = step;
    } else if (each.event === 'speeds') speeds = { feed: each.feed, spindle: each.spindle };
    else if (each.event === 'move') {
      moving?.moves.push(detailsOf(each) as Move);
      if (speeds && each.kind !== 'rapid' && moving?.speeds.at(-1) !== speeds) moving?.speeds.push(speeds);
    } else if (each.event === 'correction') summary.corrections.push(detailsOf(each));
    else if (each.event === 'log' || each.event === 'message') summary.logs.push(each.text);
    else if (each.event === 'start') Object.assign(summary, detailsOf(each));
    else if (each.event === 'end')
      Object.assign(summary, detailsOf(each), { ok: !each.diagnostics.some(isError) });
  }
  return summary;
}

function detailsOf<Event extends NcEvent>({ event: _, ...details }: Event): Omit<Event, 'event'> {
  return details;
}
