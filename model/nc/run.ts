import { Failure } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import type { Severity } from '../p21/diagnostics.ts';
import { scriptEntries } from '../p21/script-header.ts';
import {
  columnOf,
  distance,
  dot,
  IDENTITY,
  type Matrix,
  multiply,
  plus,
  type Vector,
} from '../product/motion.ts';
import type { Model } from '../resolve/assemble.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { movedVertex } from './arcs.ts';
import { readCompensation } from './closed-loop.ts';
import { Corrections, workpieceIn } from './corrections.ts';
import { type Ask, correctionDecision, type StepDecision, Stop, stepDecision } from './decisions.ts';
import type { NcEvent, StepStart } from './events.ts';
import { type Clearance, Machine } from './machine.ts';
import { addressOf, diagnosticsOf, openWorkplan, projectOf } from './open.ts';
import { processOf, type Step, speedsOf, type Tool } from './program.ts';
import { type ExecutableInPlan, WorkplanReader } from './reader.ts';
import type { StrictInstance } from './strict-instance.ts';

export interface RunOptions {
  /** Without it the run is the nominal one: no script decides anything, and no correction is made. */
  ask?: Ask | undefined;
  /** A limit on the size of the graph, for a caller that needs a lower one than the resolver's. */
  graphBytes?: number | undefined;
}

const NOMINAL = new Corrections();

/** Runs a workplan. The last event is `end`, which says whether all went well. */
export async function* runWorkplan(
  resolver: Resolver,
  uri: string,
  { ask, graphBytes }: RunOptions = {},
): AsyncGenerator<NcEvent> {
  const { model, top } = await openWorkplan(resolver, uri, graphBytes);
  yield* new Run(model, resolver.limits, ask).events(top);
}

class Run {
  readonly #model: Model;
  readonly #limits: Limits;
  readonly #ask: Ask | undefined;
  readonly #reader: WorkplanReader;
  readonly #tools: Tool[];
  readonly #machine: Machine;
  readonly #corrections = new Corrections();
  #passes = 0;

  constructor(model: Model, limits: Limits, ask: Ask | undefined) {
    this.#model = model;
    this.#limits = limits;
    this.#ask = ask;
    this.#reader = new WorkplanReader(model.graph, limits);
    this.#tools = this.#reader.tools();
    this.#machine = new Machine(limits.workplanMoves);
  }

  async *events(top: StrictInstance): AsyncGenerator<NcEvent> {
    const uri = addressOf(this.#model, top);
    yield {
      event: 'start',
      project: projectOf(this.#model),
      workplan: top.string('EXECUTABLE.its_id'),
      uri,
      tools: this.#tools,
      statesRequirements: this.#model.graph.nodesOf(/^MACHINE_TOOL_REQUIREMENTS$/).length > 0,
    };
    let stopped: string | null = null;
    for (const placed of this.#reader.inContext(top)) {
      try {
        yield* this.#passesOf(placed);
      } catch (error) {
        if (!(error instanceof Failure) || !['stopped', 'script-failed'].includes(error.code)) throw error;
        stopped = `${placed.instance.string('EXECUTABLE.its_id')}: ${error.message}`;
        this.#fault(placed.instance, error.code, `stops the run. ${error.message}`);
        break;
      }
    }
    yield* this.#machine.retract();
    for (const { step } of stopped ? [] : this.#corrections.idle)
      this.#fault(
        step,
        'idle-correction',
        'corrects nothing that runs after it. Check its place, and what it names.',
        'warning',
      );
    const diagnostics = await diagnosticsOf(
      this.#model,
      this.#reader.faults.values(),
      this.#limits.diagnosticsPerCode,
    );
    yield { event: 'end', stopped, diagnostics };
  }

  async *#passesOf(placed: ExecutableInPlan): AsyncGenerator<NcEvent> {
    const step = this.#reader.step(placed.instance);
    const { stepPasses, workplanSteps } = this.#limits;
    for (let pass = 1, repeats = true; repeats; pass++) {
      if (pass > stepPasses)
        throw new Stop(`Its script asks for more than ${stepPasses} passes. ${raiseLimit('stepPasses')}`);
      if (++this.#passes > workplanSteps)
        throw new Stop(`The run has more than ${workplanSteps} steps. ${raiseLimit('workplanSteps')}`);
      const start = this.#startOf(placed, step, pass);
      const decision = stepDecision(
        yield* this.#answer('workingstep', placed, { ...start, tools: this.#tools }),
        this.#tools,
      );
      const tool = decision.tool ?? step.tool;
      const status = decision.skip ? 'skipped' : start.status;
      const isPause = step.kind.endsWith('stop') || step.kind === 'compensation';
      if (status === 'run' && (isPause || (tool && tool.name !== this.#machine.tool?.name)))
        yield* this.#machine.retract();
      yield { event: 'step', ...start, status, tool: tool?.name ?? start.tool };
      if (status === 'run') {
        yield* this.#machine.load(tool);
        yield* step.kind === 'compensation'
          ? this.#compensate(placed)
          : this.#perform(placed, step, decision);
      }
      repeats = decision.repeat;
    }
  }

  #startOf(
    { instance, workplans, setup, isSound }: ExecutableInPlan,
    step: Step & { isUnderstood: boolean },
    pass: number,
  ): StepStart {
    const { kind, feature, operation, toolpaths } = step;
    const lacksToolpath = kind === 'workingstep' && toolpaths.length === 0;
    return {
      name: instance.string('EXECUTABLE.its_id'),
      uri: addressOf(this.#model, instance),
      kind,
      status: !step.isUnderstood || !isSound ? 'not-understood' : lacksToolpath ? 'no-toolpath' : 'run',
      pass,
      workplans: workplans.map((workplan) => workplan.string('EXECUTABLE.its_id')),
      setup: setup?.name ?? null,
      feature: feature ? { name: feature.name, type: feature.type } : null,
      operation: operation ? { ...operation, process: processOf(operation.type) } : null,
      tool: (kind === 'rapid' ? this.#machine.tool : step.tool)?.name ?? null,
      technology: step.technology ?? null,
      isTilted:
        toolpaths.some(({ isTilted }) => isTilted) ||
        (toolpaths.length > 0 && distance(toolAxis(setup, step), [0, 0, 1]) > 1e-6),
      workpiece: this.#corrections.workpieceFrame(setup, step),
    };
  }

  /** A step's own file has the first say, then those of its workplans, then the one that is run. */
  async *#answer(
    name: Parameters<Ask>[0],
    { instance, workplans }: ExecutableInPlan,
    question: object,
  ): AsyncGenerator<NcEvent, unknown> {
    const holders = [instance, ...workplans.toReversed()].map(
      ({ node }) => this.#model.locationOf(node).fragment,
    );
    const uris = [...new Set([...holders, this.#model.root])]
      .filter((file) => scriptEntries(file.interface.header).length > 0)
      .map(({ uri }) => uri);
    if (uris.length === 0 && name === 'workingstep') return undefined;
    const answer = await this.#ask?.(name, uris, question);
    for (const text of answer?.logs ?? []) yield { event: 'log', text };
    return answer?.result;
  }

  async *#compensate(placed: ExecutableInPlan): AsyncGenerator<NcEvent> {
    if (!this.#ask)
      return this.#fault(
        placed.instance,
        'not-corrected',
        'was passed over, since no script can be asked. Give the run the option ask.',
      );
    let read: ReturnType<typeof readCompensation> | undefined;
    this.#reader.attempt(() => {
      read = readCompensation(placed.instance);
    });
    if (!read) throw new Stop('Its measurements or its corrections cannot be read. Mend the other faults.');
    const { error, motion } = correctionDecision(
      yield* this.#answer('compensate', placed, read.compensation),
    );
    if (motion) this.#corrections.add(placed.instance, motion, read.targets);
    yield {
      event: 'correction',
      step: placed.instance.string('EXECUTABLE.its_id'),
      uri: addressOf(this.#model, placed.instance),
      error,
      motion,
    };
  }

  *#perform(
    { instance, setup }: ExecutableInPlan,
    step: Step,
    { length, offset }: StepDecision,
  ): Generator<NcEvent> {
    if (step.kind === 'message') yield { event: 'message', text: step.text ?? '' };
    if (step.kind.endsWith('stop')) yield { event: 'pause', optional: step.kind === 'optional stop' };
    const [machine, axis] = [this.#machine, toolAxis(setup, step)];
    const frame = this.#corrections.workpieceFrame(setup, step);
    const shifted = multiply([...IDENTITY.slice(0, 12), ...plus(offset, axis, length), 1], frame);
    const clearance = clearanceOf(step, frame, axis);
    if (step.kind === 'rapid' && step.toolpaths.length === 0) yield* machine.retract(clearance);
    for (const toolpath of step.toolpaths) {
      const path = this.#corrections
        .pathOf(setup, step, toolpath)
        ?.map((vertex) => movedVertex(shifted, vertex));
      if (!path)
        throw new Stop(
          'A compensation moves one end of an arc and not the other. Choose both ends, or neither.',
        );
      if (step.kind === 'workingstep') {
        const { feed, spindle } = speedsOf(toolpath.technology ?? step.technology, machine.tool);
        const coolant = toolpath.coolant ?? step.coolant ?? false;
        yield* machine.set({ feed: feed && feed * (toolpath.feedRatio ?? 1), spindle, coolant });
      }
      if (toolpath.seconds !== undefined) yield { event: 'dwell', seconds: toolpath.seconds };
      if (path[0] && machine.isStranded(path[0].to, clearance))
        this.#fault(
          instance,
          'no-security-plane',
          'has a toolpath that starts away from the tool, and no security plane to travel on. Give it one.',
        );
      if (
        clearance &&
        path.length > 0 &&
        !toolpath.isRapid &&
        path.every(({ to }) => dot(to, axis) > clearance.height)
      )
        this.#fault(
          instance,
          'no-security-plane',
          'cuts above its security plane, so that is not safe to travel on. Raise it.',
        );
      if (setup && !workpieceIn(setup, step))
        this.#fault(
          instance,
          'not-understood',
          'has toolpaths, and does not say on which workpiece of its setup. Give it a feature of one.',
        );
      yield* machine.follow(path, toolpath.isRapid === true, clearance);
    }
  }

  #fault(instance: StrictInstance, code: string, message: string, severity: Severity = 'error'): void {
    this.#reader.addFault({ instance, severity, code, message });
  }
}

/** Corrections move the tool's tip, and do not tilt it. */
function toolAxis(setup: ExecutableInPlan['setup'], step: Step): Vector {
  return columnOf(multiply(NOMINAL.workpieceFrame(setup, step), step.feature?.placement ?? IDENTITY), 2);
}

/** Files give a security plane in the workpiece's coordinates or in the feature's. The higher reading is safe for both. */
function clearanceOf(
  { securityPlane, feature }: Step,
  workpiece: Matrix,
  axis: Vector,
): Clearance | undefined {
  const heights = [IDENTITY, feature?.placement ?? IDENTITY]
    .flatMap((frame) => (securityPlane ? [multiply(workpiece, multiply(frame, securityPlane))] : []))
    .filter((plane) => Math.abs(dot(columnOf(plane, 2), axis)) > 0.99)
    .map((plane) => dot(columnOf(plane, 3), axis));
  return heights.length > 0 ? { axis, height: Math.max(...heights) } : undefined;
}
