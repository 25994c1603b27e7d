import { Failure } from '../failure.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import type { Severity } from '../p21/diagnostics.ts';
import { Names } from '../product/names.ts';
import { mainWorkplan, WORKPLAN } from '../product/workplan.ts';
import { Ap238 } from './ap238.ts';
import { CurveReader } from './geometry.ts';
import { Iso14649 } from './iso14649.ts';
import type { Form, Setup, Step, Tool } from './program.ts';
import { NotUnderstood, StrictInstance } from './strict-instance.ts';

export interface WorkplanFault {
  instance: StrictInstance;
  severity: Severity;
  code: string;
  /** This continues a sentence that starts with the instance's name. */
  message: string;
}

/** An executable at one of its places in a workplan. */
export interface ExecutableInPlan {
  instance: StrictInstance;
  /** The workplans that hold it, the outermost first. */
  workplans: StrictInstance[];
  setup: Setup | undefined;
  /** False inside a workplan that could not be read whole. */
  isSound: boolean;
}

/** Reads a workplan of either form, and records what it does not understand. */
export class WorkplanReader {
  readonly faults = new Map<string, WorkplanFault>();
  readonly #forms: [Form, Form];
  readonly #limits: Limits;
  readonly #steps = new Map<number, Step & { isUnderstood: boolean }>();
  readonly #setups = new Map<number, Setup>();
  readonly #setupNames = new Names();
  #tools: Map<string, Tool> | undefined;
  #visited = 0;

  constructor(graph: InstanceGraph, limits: Limits) {
    const curves = new CurveReader(limits);
    const warn = (instance: StrictInstance, message: string): void =>
      this.addFault({ instance, severity: 'warning', code: 'not-understood', message });
    this.#forms = [new Iso14649(graph, curves, warn), new Ap238(graph, curves, warn)];
    this.#limits = limits;
  }

  addFault(fault: WorkplanFault): void {
    this.faults.set(`${fault.instance.node} ${fault.message}`, fault);
  }

  /** Runs the work, and returns whether it was done. If it was not understood, the fault is recorded. */
  attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      this.addFault({
        instance: error.instance,
        severity: 'error',
        code: 'not-understood',
        message: error.message,
      });
      return false;
    }
  }

  /** The executables of a part of the main workplan keep their setup, and the compensations that come before them. */
  inContext(top: StrictInstance): Iterable<ExecutableInPlan> {
    const main = mainWorkplan(top.graph);
    if (main === undefined || main === top.node) return this.executables(top);
    const all = [...this.executables(new StrictInstance(top.graph, main))];
    const isInside = ({ instance, workplans }: ExecutableInPlan): boolean =>
      [instance, ...workplans].some(({ node }) => node === top.node);
    const last = all.findLastIndex(isInside);
    if (last < 0) return this.executables(top);
    return all
      .slice(0, last + 1)
      .filter((each) => isInside(each) || each.instance.type === 'COMPENSATION_WORKINGSTEP');
  }

  /** Lists the executables in the order in which they run. Each gets the innermost setup around it. */
  *executables(
    instance: StrictInstance,
    around: Omit<ExecutableInPlan, 'instance'> = { workplans: [], setup: undefined, isSound: true },
  ): Generator<ExecutableInPlan> {
    const { workplanSteps, nesting } = this.#limits;
    if (++this.#visited > workplanSteps)
      throw new Failure(
        'limit',
        `The workplan has more than ${workplanSteps} steps. ${raiseLimit('workplanSteps')}`,
      );
    if (!instance.is(WORKPLAN)) return yield { instance, ...around };
    let [elements, setup] = [[] as StrictInstance[], around.setup];
    const isSound = this.attempt(() => {
      if (around.workplans.some(({ node }) => node === instance.node))
        instance.refuse('holds itself. Remove that element.');
      if (around.workplans.length >= nesting)
        instance.refuse(`is nested too deeply. ${raiseLimit('nesting')}`);
      elements = this.#formOf(instance).elementsOf(instance);
      setup = this.#named(this.#formOf(instance).setupOf(instance)) ?? setup;
    });
    const inside = { workplans: [...around.workplans, instance], setup, isSound: isSound && around.isSound };
    for (const element of elements) yield* this.executables(element, inside);
  }

  step(instance: StrictInstance): Step & { isUnderstood: boolean } {
    const known = this.#steps.get(instance.node);
    if (known) return known;
    const step: Step = { kind: 'unknown', toolpaths: [] };
    const isUnderstood = this.attempt(() => this.#formOf(instance).readStep(instance, step));
    this.#steps.set(instance.node, {
      ...step,
      tool: this.#toolsByContent().get(JSON.stringify(step.tool)) ?? step.tool,
      isUnderstood,
    });
    return this.step(instance);
  }

  tools(): Tool[] {
    return [...this.#toolsByContent().values()];
  }

  /** Exporters give one name to tools of different sizes, and a run must change between those. */
  #toolsByContent(): Map<string, Tool> {
    if (this.#tools) return this.#tools;
    const found: Tool[][] = [];
    for (const form of this.#forms) this.attempt(() => found.push(form.tools()));
    const distinct = [...new Map(found.flat().map((tool) => [JSON.stringify(tool), tool]))].sort(
      ([a], [b]) => (a < b ? -1 : 1),
    );
    const names = new Names();
    this.#tools = new Map(distinct.map(([key, tool]) => [key, { ...tool, name: names.claim(tool.name) }]));
    return this.#tools;
  }

  /** Two setups that share a name must not pass for one. */
  #named(setup: Setup | undefined): Setup | undefined {
    if (setup && !this.#setups.has(setup.node))
      this.#setups.set(setup.node, { ...setup, name: this.#setupNames.claim(setup.name) });
    return setup && this.#setups.get(setup.node);
  }

  /** Both have a MACHINING_WORKINGSTEP, but all of AP238's executables have just four attributes. */
  #formOf(instance: StrictInstance): Form {
    return this.#forms[instance.type.startsWith('MACHINING_') && instance.attributeCount === 4 ? 1 : 0];
  }
}
