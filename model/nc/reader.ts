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

export interface Note {
  instance: StrictInstance;
  severity: Severity;
  code: string;
  /** Goes on from the instance's name. */
  message: string;
}

/** An executable at one of its places in a workplan. */
export interface Placed {
  instance: StrictInstance;
  /** Those that hold it, the outermost first. */
  workplans: StrictInstance[];
  setup: Setup | undefined;
  /** False inside a workplan that could not be read whole. */
  isSound: boolean;
}

/** Reads a workplan of either form, and notes what it does not understand. */
export class WorkplanReader {
  readonly notes = new Map<string, Note>();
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
      this.note({ instance, severity: 'warning', code: 'not-understood', message });
    this.#forms = [new Iso14649(graph, curves, warn), new Ap238(graph, curves, warn)];
    this.#limits = limits;
  }

  note(note: Note): void {
    this.notes.set(`${note.instance.node} ${note.message}`, note);
  }

  /** Whether the work was done. If not, the reason is noted. */
  attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      this.note({
        instance: error.instance,
        severity: 'error',
        code: 'not-understood',
        message: error.message,
      });
      return false;
    }
  }

  /** The executables of a part of the main workplan keep their setup, and the compensations that come before them. */
  inContext(top: StrictInstance): Iterable<Placed> {
    const main = mainWorkplan(top.graph);
    if (main === undefined || main === top.node) return this.executables(top);
    const all = [...this.executables(new StrictInstance(top.graph, main))];
    const isInside = ({ instance, workplans }: Placed): boolean =>
      [instance, ...workplans].some(({ node }) => node === top.node);
    const last = all.findLastIndex(isInside);
    if (last < 0) return this.executables(top);
    return all
      .slice(0, last + 1)
      .filter((each) => isInside(each) || each.instance.type === 'COMPENSATION_WORKINGSTEP');
  }

  /** In the order in which they run. The innermost setup counts. */
  *executables(
    instance: StrictInstance,
    around: Omit<Placed, 'instance'> = { workplans: [], setup: undefined, isSound: true },
  ): Generator<Placed> {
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
