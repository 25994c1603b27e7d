/** AP238's form, where instances that point at an action give it its attributes, each in units of its own. */
import type { InstanceGraph } from '../graph/graph.ts';
import { IDENTITY, type Matrix } from '../product/motion.ts';
import { reversed } from './arcs.ts';
import { describersIn } from './describers.ts';
import { type CurveReader, isUpright, placementOf, planeOf } from './geometry.ts';
import { Item } from './item.ts';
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
import { measured, scalesIn } from './units.ts';

/** The properties of executables and toolpaths that are read, or that move nothing. Any other might. */
const KNOWN = new Set([
  'basic curve',
  'channel',
  'direction',
  'dwell',
  'effect',
  'message text',
  'priority',
  'security plane',
  'speed profile',
  'surface normal',
  'tool axis',
  'trajectory type',
]);
const FUNCTIONS = new Map<string, Step['kind']>([
  ['display message', 'message'],
  ['program stop', 'stop'],
  ['optional stop', 'optional stop'],
]);

export class Ap238 implements Form {
  readonly #graph: InstanceGraph;
  readonly #curves: CurveReader;
  readonly #describers: Map<number, number[]>;
  readonly #warn: Warn;
  /** It might have belonged to any step. */
  readonly #stray: Item | undefined;

  constructor(graph: InstanceGraph, curves: CurveReader, warn: Warn) {
    this.#warn = warn;
    this.#graph = graph;
    this.#curves = curves;
    this.#describers = describersIn(graph);
    const stray = graph
      .nodesOf(/^(MACHINING_(?!SETUP_|PROJECT_)\w+_RELATIONSHIP|ACTION_PROPERTY(_REPRESENTATION)?)$/)
      .find((node) => !graph.isInstance(graph.linkAt(node, 2)));
    this.#stray = stray === undefined ? undefined : new Item(graph, stray);
  }

  elementsOf(workplan: Item): Item[] {
    this.#requireKnown(workplan);
    return this.#sequence(workplan, /^MACHINING_PROCESS_SEQUENCE_RELATIONSHIP$/);
  }

  setupOf(workplan: Item): Setup | undefined {
    const [definition] = this.#about(workplan, /^PRODUCT_DEFINITION_PROCESS$/)
      .filter((process) => process.string(0) === 'setup')
      .flatMap((process) => this.#about(process, /^PROCESS_PRODUCT_ASSOCIATION$/))
      .map((association) => association.link(2));
    if (!definition) return undefined;
    for (const workpiece of this.#about(definition, /^MACHINING_SETUP_WORKPIECE_RELATIONSHIP$/))
      if (this.#about(workpiece, /^PRODUCT_DEFINITION_SHAPE$/).length > 0)
        workpiece.refuse(
          "places a workpiece in its setup, which is not read. Give toolpaths in the setup's coordinates, without it.",
        );
    const name = definition.link(2).link(2).string(0);
    return { node: definition.node, name, origin: this.#orientationOf(definition), workpieces: new Map() };
  }

  readStep(item: Item, step: Step): void {
    const isRapid = item.type === 'MACHINING_RAPID_MOVEMENT' && item.string(1) !== 'return home';
    if (item.type === 'MACHINING_NC_FUNCTION') step.kind = FUNCTIONS.get(item.string(1)) ?? 'unknown';
    else if (item.is(/^MACHINING_(WORKINGSTEP|TOUCH_PROBING)$/)) step.kind = 'workingstep';
    else if (isRapid) step.kind = 'rapid';
    if (step.kind === 'unknown') item.refuse(NOT_RUN);
    if (item.is(/PROBING$/)) {
      step.operation = { name: item.string(0), type: item.type };
      return;
    }
    if (step.kind === 'message') step.text = this.#property(item, 'message text')?.link(1).string(1) ?? '';
    if (step.kind !== 'workingstep' && !isRapid) return;
    this.#stray?.refuse(
      'belongs to an instance that does not exist, so something is missing. Correct attribute 3.',
    );

    const operation = isRapid
      ? item
      : (this.#related(item, /^MACHINING_OPERATION_RELATIONSHIP$/) ??
        item.refuse('has no operation. Give it one.'));
    if (!isRapid) step.operation = { name: operation.string(0), type: operation.type };
    step.feature = this.#featureOf(item);
    const [tool] = this.#about(operation, /^MACHINING_TOOL$/);
    step.tool = tool && this.#tool(tool);
    Object.assign(step, this.#conditionsOf(operation));
    const plane = this.#property(item, 'security plane');
    step.securityPlane = plane && planeOf(plane.link(1), scalesIn(plane).length);
    this.#requireKnown(item);
    const direction = this.#property(operation, 'tool direction')?.link(1).string(1);
    const isTilted = direction !== undefined && !/^(two|three) axes$/.test(direction);
    step.toolpaths = this.#sequence(operation, /^MACHINING_TOOLPATH_SEQUENCE_RELATIONSHIP$/).map((each) => ({
      ...this.#toolpath(each),
      ...(isRapid && { isRapid }),
      ...(isTilted && { isTilted }),
    }));
  }

  tools(): Tool[] {
    return this.#graph.nodesOf(/^MACHINING_TOOL$/).map((node) => this.#tool(new Item(this.#graph, node)));
  }

  #toolpath(item: Item): Toolpath {
    this.#requireKnown(item);
    const common = { node: item.node, ...this.#conditionsOf(item) };
    const dwell = item.string(1) === 'feedstop' && this.#property(item, 'dwell');
    if (dwell) return { ...common, path: [], seconds: measured(dwell.link(1), [0, 1]) * 60 };
    const curve = item.string(1) === 'cutter location trajectory' && this.#property(item, 'basic curve');
    if (!curve)
      return item.refuse('is no cutter location trajectory with a curve, and no feedstop. Export it as one.');
    const path = this.#curves.read(curve.link(1), scalesIn(curve));
    const [speed, axes, direction] = ['speed profile', 'tool axis', 'direction'].map((name) =>
      this.#property(item, name)?.link(1),
    );
    const isRapid = speed?.string(1) === 'rapid';
    const [ratio, first = 0] = speed && !isRapid ? speed.own('MEASURE_WITH_UNIT', 1) : [];
    return {
      ...common,
      path: direction?.string(1) === 'end to beginning' ? reversed(path) : path,
      isRapid,
      feedRatio: ratio?.number(first),
      isTilted: axes !== undefined && !isUpright(this.#curves.read(axes, { length: 1, angle: 1 })),
    };
  }

  #conditionsOf(action: Item): Pick<Toolpath, 'technology' | 'coolant'> {
    const technology = this.#related(action, /^MACHINING_TECHNOLOGY_RELATIONSHIP$/);
    const functions = this.#related(action, /^MACHINING_FUNCTIONS_RELATIONSHIP$/);
    const coolant = functions && this.#property(functions, 'coolant')?.link(1).string(1);
    const inner = functions && this.#property(functions, 'through spindle coolant')?.link(1).string(1);
    if (functions && (!/^coolant (on|off)$/.test(coolant ?? 'coolant off') || inner?.endsWith(' on')))
      this.#warn(functions, OTHER_COOLANT);
    return {
      technology: technology && this.#technology(technology),
      coolant: coolant === undefined ? undefined : coolant === 'coolant on',
    };
  }

  #technology(item: Item): Technology {
    const measure = this.#measures(item);
    return {
      feed: measure('feed speed', [1, -1]),
      feedPerRevolution: measure('feed per revolution', [1, 0]),
      feedPerTooth: measure('feed per tooth', [1, 0]),
      spindle: measure('rotational speed', [0, -1]),
      cuttingSpeed: measure('surface speed', [1, -1]),
    };
  }

  #tool(item: Item): Tool {
    const measure = this.#measures(item);
    return {
      name: item.string(0),
      type: item.string(1),
      diameter: measure('effective cutting diameter', [1, 0]),
      length: measure('overall assembly length', [1, 0]),
      teeth: measure('number of effective teeth'),
    };
  }

  /** Finds a measure among all the properties, by its own name. A count has no dimensions. */
  #measures(item: Item): (name: string, dimensions?: [number, number]) => number | undefined {
    const measures = this.#about(item, /_PROPERTY$/)
      .flatMap((property) => this.#representationsOf(property))
      .flatMap((representation) => representation.links(1));
    return (name, dimensions) => {
      const found = measures.find((each) => each.own('REPRESENTATION_ITEM', 0)[0].string(0) === name);
      const [own, first = 0] = found?.own('MEASURE_WITH_UNIT', 1) ?? [];
      return found && dimensions ? measured(found, dimensions) : own?.number(first);
    };
  }

  #featureOf(workingstep: Item): Step['feature'] {
    const process = this.#related(workingstep, /^MACHINING_FEATURE_RELATIONSHIP$/);
    const [feature] = (process ? this.#about(process, /^PROPERTY_PROCESS$/) : [])
      .flatMap((each) => this.#about(each, /^PROCESS_PROPERTY_ASSOCIATION$/))
      .map((association) => association.link(3));
    const name = feature?.own('CHARACTERIZED_OBJECT', 0)[0].string(0) ?? '';
    return (
      feature && { node: feature.node, name, type: feature.type, placement: this.#orientationOf(feature) }
    );
  }

  #orientationOf(item: Item): Matrix {
    for (const property of this.#about(item, /^(PROPERTY_DEFINITION|PRODUCT_DEFINITION_SHAPE)$/))
      for (const representation of this.#representationsOf(property)) {
        const placement = representation.links(1).find((each) => each.string(0) === 'orientation');
        if (placement) return placementOf(placement, scalesIn(representation).length);
      }
    return IDENTITY;
  }

  #about(item: Item, type: RegExp): Item[] {
    return (this.#describers.get(item.node) ?? [])
      .map((node) => new Item(this.#graph, node))
      .filter((each) => each.is(type));
  }

  #related(item: Item, relationship: RegExp): Item | undefined {
    return this.#about(item, relationship)[0]?.link(3);
  }

  #sequence(item: Item, relationship: RegExp): Item[] {
    const members = this.#about(item, relationship)
      .map((each) => ({ each, position: each.counted(5).number(4) }))
      .sort((a, b) => a.position - b.position);
    return members.map(({ each, position }, at) =>
      position === members[at - 1]?.position
        ? each.refuse('has the same position as another in its sequence. Number them apart.')
        : each.link(3),
    );
  }

  #representationsOf(property: Item): Item[] {
    return this.#about(property, /_REPRESENTATION$/).map((each) => each.link(each.count - 1));
  }

  #property(item: Item, name: string): Item | undefined {
    const property = this.#about(item, /^ACTION_PROPERTY$/).find((each) => each.string(0) === name);
    return (
      property &&
      (this.#representationsOf(property)[0] ?? property.refuse('has no value. Give it a representation.'))
    );
  }

  #requireKnown(item: Item): void {
    for (const property of this.#about(item, /^ACTION_PROPERTY$/))
      if (!KNOWN.has(property.string(0)))
        property.refuse(
          `gives ${JSON.stringify(property.string(0))}, which is not read and may change the motion. Export without it.`,
        );
  }
}
