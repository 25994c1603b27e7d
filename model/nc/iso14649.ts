/** ISO 14649's own form, in millimetres, degrees, metres a second and revolutions a second. */
import type { InstanceGraph } from '../graph/graph.ts';
import { IDENTITY } from '../product/motion.ts';
import { WORKINGSTEP } from '../product/workplan.ts';
import { reversed } from './arcs.ts';
import { type CurveReader, isUpright, placementOf, planeOf } from './geometry.ts';
import { Item, NotUnderstood } from './item.ts';
import {
  type Form,
  NOT_RUN,
  OTHER_COOLANT,
  type Setup,
  type Step,
  type Technology,
  type Tool,
  type Toolpath,
  type Warn,
} from './program.ts';

const SCALES = { length: 1, angle: Math.PI / 180 };
const [METRES_A_SECOND, A_SECOND] = [60_000, 60];
const TOOL = /_TOOL$|MILL$|DRILL$|REAMER$|^(TAP|COUNTERSINK|COUNTERBORE)$/;
const TURNING_TOOL =
  /^((GENERAL|USER_DEFINED)_TURNING|TURNING_THREADING|TURNING_MACHINE_CUTTING|GROOVING|KNURLING)_TOOL$/;
const FUNCTIONS: Record<string, Step['kind']> = {
  DISPLAY_MESSAGE: 'message',
  PROGRAM_STOP: 'stop',
  OPTIONAL_STOP: 'optional stop',
  COMPENSATION_WORKINGSTEP: 'compensation',
};

export class Iso14649 implements Form {
  readonly #graph: InstanceGraph;
  readonly #curves: CurveReader;
  readonly #warn: Warn;

  constructor(graph: InstanceGraph, curves: CurveReader, warn: Warn) {
    this.#graph = graph;
    this.#curves = curves;
    this.#warn = warn;
  }

  elementsOf(workplan: Item): Item[] {
    return workplan.shaped(/^WORKPLAN$/, 'a workplan', 5).links(1);
  }

  setupOf(workplan: Item): Setup | undefined {
    const setup = workplan.optionalLink(3)?.shaped(/^SETUP$/, 'a setup', 4);
    const origin = setup?.optionalLink(1);
    return (
      setup && {
        node: setup.node,
        name: setup.string(0),
        origin: origin ? placementOf(origin, 1) : IDENTITY,
        workpieces: new Map(
          setup.links(3).map((each) => {
            // The offsets of earlier probing, which only the machine has.
            if (each.has(2)) this.#warn(each, 'has an offset, which is not applied. Set it on the machine.');
            return [each.link(0).node, placementOf(each.link(1), 1)];
          }),
        ),
      }
    );
  }

  readStep(item: Item, step: Step): void {
    step.kind = FUNCTIONS[item.type] ?? step.kind;
    if (step.kind === 'message') step.text = item.string(1);
    if (step.kind !== 'unknown') return;
    if (item.type === 'RAPID_MOVEMENT') {
      step.kind = 'rapid';
      step.securityPlane = planeOf(item.counted(4).link(1), 1);
      step.toolpaths = this.#toolpaths(item, 2).map((each) => ({ ...each, isRapid: true }));
      return;
    }
    if (item.is(/PROBING$/)) {
      Object.assign(step, { kind: 'workingstep', operation: { name: item.string(0), type: item.type } });
      return;
    }
    if (!item.is(WORKINGSTEP)) item.refuse(NOT_RUN);
    step.kind = 'workingstep';
    const [feature, operation] = [item.counted(5).link(2), item.link(3)];
    step.operation = { name: operation.string(2), type: operation.type };
    const placement = feature.graph.is(feature.graph.linkAt(feature.node, 3), /^AXIS2_PLACEMENT_3D$/);
    step.feature = {
      node: feature.node,
      name: feature.string(0),
      type: feature.type,
      placement: placement ? placementOf(feature.link(3), 1) : IDENTITY,
      workpiece: feature.optionalLink(1)?.node,
    };
    if (!operation.text(2).startsWith("'") || !operation.link(6).is(/TECHNOLOGY$/))
      operation.refuse(
        'has its attributes in an order that is not known. Export it as ISO 14649-10:2004 has it.',
      );
    step.tool = this.#tool(operation.link(5));
    step.technology = this.#technology(operation.link(6));
    step.coolant = this.#coolant(operation.optionalLink(7));
    step.securityPlane = planeOf(item.link(1), 1);
    if (operation.has(0) && !placement) feature.refuse('has no placement for its toolpaths. Give it one.');
    step.toolpaths = this.#toolpaths(operation, 0);
  }

  tools(): Tool[] {
    return this.#graph
      .nodesOf(TOOL)
      .map((node) => new Item(this.#graph, node))
      .filter((item) => item.text(0).startsWith("'") && item.type !== 'MACHINING_TOOL')
      .map((item) => this.#tool(item));
  }

  /** A tool's dimensions only inform, so the step goes on without those that cannot be read. */
  #tool(item: Item): Tool {
    const named = { name: item.string(0), type: item.type };
    try {
      return { ...named, ...dimensionsOf(item) };
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      this.#warn(error.item, error.message);
      return named;
    }
  }

  #technology(item: Item): Technology {
    const times = (from: Item, at: number, factor: number): number | undefined =>
      from.has(at) ? from.number(at) * factor : undefined;
    const feed = times(item, 0, METRES_A_SECOND);
    if (item.text(1) === '.CCP.')
      this.#warn(
        item,
        "gives the feed at the contact point, and it is used for the tool's centre. Check it on tight arcs.",
      );
    if (item.type === 'SINK_EDM_TECHNOLOGY') return { feed, spindle: times(item.counted(5), 2, A_SECOND) };
    if (item.type === 'TURNING_TECHNOLOGY') {
      const speed = item.link(2).shaped(/^CONST_(SPINDLE|CUTTING)_SPEED$/, 'a spindle or cutting speed');
      const [name, factor] = speed.is(/SPINDLE/) ? ['spindle', A_SECOND] : ['cuttingSpeed', METRES_A_SECOND];
      return { feed, feedPerRevolution: item.optionalNumber(3), [name]: speed.number(0) * factor };
    }
    item.shaped(/^MILLING_TECHNOLOGY$/, 'a milling, turning or sink EDM technology', 9);
    if (item.has(2) && item.has(3))
      this.#warn(
        item,
        'has both a cutting speed and a spindle speed, and the latter is used. Give one, in m/s or 1/s.',
      );
    return {
      feed,
      cuttingSpeed: times(item, 2, METRES_A_SECOND),
      spindle: times(item, 3, A_SECOND),
      feedPerTooth: item.optionalNumber(4),
    };
  }

  #coolant(functions: Item | undefined): boolean | undefined {
    if (functions?.type === 'MILLING_MACHINE_FUNCTIONS' && [2, 3].some((at) => functions.text(at) === '.T.'))
      this.#warn(functions, OTHER_COOLANT);
    return functions?.shaped(/_MACHINE_FUNCTIONS$/, 'machine functions').flag(0);
  }

  /** The tool direction follows the list. */
  #toolpaths(operation: Item, at: number): Toolpath[] {
    const isTilted = operation.optionalLink(at + 1)?.is(/^(TWO|THREE)_AXES$/) === false;
    const list = operation.optionalLink(at)?.shaped(/^TOOLPATH_LIST$/, 'a toolpath list');
    return (list?.links(0) ?? []).map((item): Toolpath => {
      const technology = item.optionalLink(3);
      const common = {
        node: item.node,
        technology: technology && this.#technology(technology),
        coolant: this.#coolant(item.optionalLink(4)),
      };
      if (item.type === 'FEEDSTOP') return { ...common, path: [], seconds: item.number(5) };
      item.shaped(/^CUTTER_LOCATION_TRAJECTORY$/, 'a cutter location trajectory or a feedstop', 9);
      const [path, axes] = [this.#curves.read(item.link(6), SCALES), item.optionalLink(7)];
      // As NIST's interpreter has it.
      const isBareConnection = item.text(1) === '.CONNECT.' && !item.has(2) && !technology;
      const isRapid = isBareConnection || item.text(2).includes('.RAPID.');
      return {
        ...common,
        path: item.flag(5) === false ? reversed(path) : path,
        isRapid,
        feedRatio: isRapid ? undefined : item.optionalNumber(2),
        isTilted: isTilted || (axes !== undefined && !isUpright(this.#curves.read(axes, SCALES))),
      };
    });
  }
}

/**
 * The first edition gives a tool a body, which has its dimensions. Parts 111 and 121 put them in the tool
 * itself, and the second attribute tells which it is.
 */
function dimensionsOf(tool: Item): Partial<Tool> {
  if (tool.type === 'SINK_EDM_TOOL') return {};
  if (tool.is(TURNING_TOOL) && tool.numbers(1).length === 1) return { length: tool.number(1) };
  if (tool.text(1).startsWith('(') && tool.is(TOOL))
    return {
      length: tool.optionalNumber(2),
      diameter: tool.optionalNumber(3),
      teeth: tool.is(/MILL$/) ? tool.optionalNumber(7) : undefined,
    };
  const body = tool
    .shaped(/^(MILLING_CUTTING|TURNING_MACHINE)_TOOL$/, 'a tool of a known edition', 6)
    .link(1);
  const own = { type: body.type, length: tool.optionalNumber(3) };
  if (tool.type === 'TURNING_MACHINE_TOOL') return own;
  const dimensions = body.link(0).shaped(/TOOL_DIMENSION$/, "a tool's dimensions", 7);
  return { ...own, diameter: dimensions.number(0), teeth: body.optionalNumber(1) };
}
