import { Failure } from '../failure.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import type { Severity } from '../p21/diagnostics.ts';
import { Names } from '../product/names.ts';
import { mainWorkplan, WORKPLAN } from '../product/workplan.ts';
import { Ap238 } from './ap238.ts';
import { CurveReader } from './geometry.ts';
import { Iso14649 } from './iso14649.ts';
import { Item, NotUnderstood } from './item.ts';
import type { Form, Setup, Step, Tool } from './program.ts';

export interface Note {
  item: Item;
  severity: Severity;
  code: string;
  /** Goes on from the instance's name. */
  message: string;
}

/** An executable at one of its places in a workplan. */
export interface Placed {
  item: Item;
  /** Those that hold it, the outermost first. */
  workplans: Item[];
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
    const warn = (item: Item, message: string): void =>
      this.note({ item, severity: 'warning', code: 'not-understood', message });
    this.#forms = [new Iso14649(graph, curves, warn), new Ap238(graph, curves, warn)];
    this.#limits = limits;
  }

  note(note: Note): void {
    this.notes.set(`${note.item.node} ${note.message}`, note);
  }

  /** Whether the work was done. If not, the reason is noted. */
  attempt(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      this.note({ item: error.item, severity: 'error', code: 'not-understood', message: error.message });
      return false;
    }
  }

  /** The executables of a part of the main workplan keep their setup, and the compensations that come before them. */
  inContext(top: Item): Iterable<Placed> {
    const main = mainWorkplan(top.graph);
    if (main === undefined || main === top.node) return this.executables(top);
    const all = [...this.executables(new Item(top.graph, main))];
    const isInside = ({ item, workplans }: Placed): boolean =>
      [item, ...workplans].some(({ node }) => node === top.node);
    const last = all.findLastIndex(isInside);
    if (last < 0) return this.executables(top);
    return all
      .slice(0, last + 1)
      .filter((each) => isInside(each) || each.item.type === 'COMPENSATION_WORKINGSTEP');
  }

  /** In the order in which they run. The innermost setup counts. */
  *executables(
    item: Item,
    around: Omit<Placed, 'item'> = { workplans: [], setup: undefined, isSound: true },
  ): Generator<Placed> {
    const { workplanSteps, nesting } = this.#limits;
    if (++this.#visited > workplanSteps)
      throw new Failure(
        'limit',
        `The workplan has more than ${workplanSteps} steps. ${raiseLimit('workplanSteps')}`,
      );
    if (!item.is(WORKPLAN)) return yield { item, ...around };
    let [elements, setup] = [[] as Item[], around.setup];
    const isSound = this.attempt(() => {
      if (around.workplans.some(({ node }) => node === item.node))
        item.refuse('holds itself. Remove that element.');
      if (around.workplans.length >= nesting) item.refuse(`is nested too deeply. ${raiseLimit('nesting')}`);
      elements = this.#formOf(item).elementsOf(item);
      setup = this.#named(this.#formOf(item).setupOf(item)) ?? setup;
    });
    const inside = { workplans: [...around.workplans, item], setup, isSound: isSound && around.isSound };
    for (const element of elements) yield* this.executables(element, inside);
  }

  step(item: Item): Step & { isUnderstood: boolean } {
    const known = this.#steps.get(item.node);
    if (known) return known;
    const step: Step = { kind: 'unknown', toolpaths: [] };
    const isUnderstood = this.attempt(() => this.#formOf(item).readStep(item, step));
    this.#steps.set(item.node, {
      ...step,
      tool: this.#toolsByContent().get(JSON.stringify(step.tool)) ?? step.tool,
      isUnderstood,
    });
    return this.step(item);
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
  #formOf(item: Item): Form {
    return this.#forms[item.type.startsWith('MACHINING_') && item.count === 4 ? 1 : 0];
  }
}
