/** AP238's form, where instances that point at an action give it its attributes, each in units of its own. */
import type { InstanceGraph } from '../graph/graph.ts';
import { IDENTITY, type Matrix } from '../product/motion.ts';
import { reversed } from './arcs.ts';
import { describersIn, strayDescriber } from './describers.ts';
import { type CurveReader, isUpright, placementOf, planeOf } from './geometry.ts';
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
import { StrictInstance } from './strict-instance.ts';
import { type Dimensions, measured, scalesIn } from './units.ts';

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
const DESCRIPTION = 'DESCRIPTIVE_REPRESENTATION_ITEM.description';
const VALUE = 'MEASURE_REPRESENTATION_ITEM.value_component';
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
  /** A describer whose subject does not exist. It might have belonged to any step, so none can be trusted. */
  readonly #stray: StrictInstance | undefined;

  constructor(graph: InstanceGraph, curves: CurveReader, warn: Warn) {
    this.#warn = warn;
    this.#graph = graph;
    this.#curves = curves;
    this.#describers = describersIn(graph);
    const stray = strayDescriber(graph);
    this.#stray = stray === undefined ? undefined : new StrictInstance(graph, stray);
  }

  elementsOf(workplan: StrictInstance): StrictInstance[] {
    this.#requireKnown(workplan);
    return this.#sequence(workplan, /^MACHINING_PROCESS_SEQUENCE_RELATIONSHIP$/);
  }

  setupOf(workplan: StrictInstance): Setup | undefined {
    const [definition] = this.#about(workplan, /^PRODUCT_DEFINITION_PROCESS$/)
      .filter((process) => process.string('ACTION.name') === 'setup')
      .flatMap((process) => this.#about(process, /^PROCESS_PRODUCT_ASSOCIATION$/))
      .map((association) => association.follow('PROCESS_PRODUCT_ASSOCIATION.defined_product'));
    if (!definition) return undefined;
    for (const workpiece of this.#about(definition, /^MACHINING_SETUP_WORKPIECE_RELATIONSHIP$/))
      if (this.#about(workpiece, /^PRODUCT_DEFINITION_SHAPE$/).length > 0)
        workpiece.refuse(
          "places a workpiece in its setup, which is not read. Give toolpaths in the setup's coordinates, without it.",
        );
    const name = definition
      .follow('PRODUCT_DEFINITION.formation')
      .follow('PRODUCT_DEFINITION_FORMATION.of_product')
      .string('PRODUCT.id');
    return { node: definition.node, name, origin: this.#orientationOf(definition), workpieces: new Map() };
  }

  readStep(instance: StrictInstance, step: Step): void {
    const isRapid =
      instance.type === 'MACHINING_RAPID_MOVEMENT' &&
      instance.string('ACTION_METHOD.description') !== 'return home';
    if (instance.type === 'MACHINING_NC_FUNCTION')
      step.kind = FUNCTIONS.get(instance.string('ACTION_METHOD.description')) ?? 'unknown';
    else if (instance.is(/^MACHINING_(WORKINGSTEP|TOUCH_PROBING)$/)) step.kind = 'workingstep';
    else if (isRapid) step.kind = 'rapid';
    if (step.kind === 'unknown') instance.refuse(NOT_RUN);
    if (instance.is(/PROBING$/)) {
      step.operation = { name: instance.string('ACTION_METHOD.name'), type: instance.type };
      return;
    }
    if (step.kind === 'message') step.text = this.#description(instance, 'message text') ?? '';
    if (step.kind !== 'workingstep' && !isRapid) return;
    this.#stray?.refuse(
      'belongs to an instance that does not exist, so something is missing. Correct attribute 3.',
    );

    const operation = isRapid
      ? instance
      : (this.#related(instance, /^MACHINING_OPERATION_RELATIONSHIP$/) ??
        instance.refuse('has no operation. Give it one.'));
    if (!isRapid) step.operation = { name: operation.string('ACTION_METHOD.name'), type: operation.type };
    step.feature = this.#featureOf(instance);
    const [tool] = this.#about(operation, /^MACHINING_TOOL$/);
    step.tool = tool && this.#tool(tool);
    Object.assign(step, this.#conditionsOf(operation));
    const plane = this.#property(instance, 'security plane');
    step.securityPlane = plane && planeOf(plane.follow('REPRESENTATION.items'), scalesIn(plane).length);
    this.#requireKnown(instance);
    const direction = this.#description(operation, 'tool direction');
    const isTilted = direction !== undefined && !/^(two|three) axes$/.test(direction);
    step.toolpaths = this.#sequence(operation, /^MACHINING_TOOLPATH_SEQUENCE_RELATIONSHIP$/).map((each) => ({
      ...this.#toolpath(each),
      ...(isRapid && { isRapid }),
      ...(isTilted && { isTilted }),
    }));
  }

  tools(): Tool[] {
    return this.#graph
      .nodesOf(/^MACHINING_TOOL$/)
      .map((node) => this.#tool(new StrictInstance(this.#graph, node)));
  }

  #toolpath(instance: StrictInstance): Toolpath {
    this.#requireKnown(instance);
    const common = { node: instance.node, ...this.#conditionsOf(instance) };
    const dwell =
      instance.string('ACTION_METHOD.description') === 'feedstop' && this.#property(instance, 'dwell');
    if (dwell)
      return { ...common, path: [], seconds: measured(dwell.follow('REPRESENTATION.items'), [0, 1]) * 60 };
    const curve =
      instance.string('ACTION_METHOD.description') === 'cutter location trajectory' &&
      this.#property(instance, 'basic curve');
    if (!curve)
      return instance.refuse(
        'is no cutter location trajectory with a curve, and no feedstop. Export it as one.',
      );
    const path = this.#curves.read(curve.follow('REPRESENTATION.items'), scalesIn(curve));
    const [speed, axes, direction] = ['speed profile', 'tool axis', 'direction'].map((name) =>
      this.#property(instance, name)?.follow('REPRESENTATION.items'),
    );
    const isRapid = speed?.string(DESCRIPTION) === 'rapid';
    return {
      ...common,
      path: direction?.string(DESCRIPTION) === 'end to beginning' ? reversed(path) : path,
      isRapid,
      feedRatio: isRapid ? undefined : speed?.number(VALUE),
      isTilted: axes !== undefined && !isUpright(this.#curves.read(axes, { length: 1, angle: 1 })),
    };
  }

  #conditionsOf(action: StrictInstance): Pick<Toolpath, 'technology' | 'coolant'> {
    const technology = this.#related(action, /^MACHINING_TECHNOLOGY_RELATIONSHIP$/);
    const functions = this.#related(action, /^MACHINING_FUNCTIONS_RELATIONSHIP$/);
    const coolant = functions && this.#description(functions, 'coolant');
    const inner = functions && this.#description(functions, 'through spindle coolant');
    if (functions && (!/^coolant (on|off)$/.test(coolant ?? 'coolant off') || inner?.endsWith(' on')))
      this.#warn(functions, OTHER_COOLANT);
    return {
      technology: technology && this.#technology(technology),
      coolant: coolant === undefined ? undefined : coolant === 'coolant on',
    };
  }

  #technology(instance: StrictInstance): Technology {
    const measure = this.#measures(instance);
    return {
      feed: measure('feed speed', [1, -1]),
      feedPerRevolution: measure('feed per revolution', [1, 0]),
      feedPerTooth: measure('feed per tooth', [1, 0]),
      spindle: measure('rotational speed', [0, -1]),
      cuttingSpeed: measure('surface speed', [1, -1]),
    };
  }

  #tool(instance: StrictInstance): Tool {
    const measure = this.#measures(instance);
    return {
      name: instance.string('ACTION_RESOURCE.name'),
      type: instance.string('ACTION_RESOURCE.description'),
      diameter: measure('effective cutting diameter', [1, 0]),
      length: measure('overall assembly length', [1, 0]),
      teeth: measure('number of effective teeth'),
    };
  }

  /** Finds a measure among all the properties, by its own name. A count has no dimensions. */
  #measures(instance: StrictInstance): (name: string, dimensions?: Dimensions) => number | undefined {
    const measures = this.#about(instance, /_PROPERTY$/)
      .flatMap((property) => this.#representationsOf(property))
      .flatMap((representation) => representation.followAll('REPRESENTATION.items'));
    return (name, dimensions) => {
      const found = measures.find((each) => each.string('REPRESENTATION_ITEM.name') === name);
      return found && dimensions ? measured(found, dimensions) : found?.number(VALUE);
    };
  }

  #featureOf(workingstep: StrictInstance): Step['feature'] {
    const process = this.#related(workingstep, /^MACHINING_FEATURE_RELATIONSHIP$/);
    const [feature] = (process ? this.#about(process, /^PROPERTY_PROCESS$/) : [])
      .flatMap((each) => this.#about(each, /^PROCESS_PROPERTY_ASSOCIATION$/))
      .map((association) => association.follow('PROCESS_PROPERTY_ASSOCIATION.property_or_shape'));
    const name = feature?.string('CHARACTERIZED_OBJECT.name') ?? '';
    return (
      feature && { node: feature.node, name, type: feature.type, placement: this.#orientationOf(feature) }
    );
  }

  #orientationOf(instance: StrictInstance): Matrix {
    for (const property of this.#about(instance, /^(PROPERTY_DEFINITION|PRODUCT_DEFINITION_SHAPE)$/))
      for (const representation of this.#representationsOf(property)) {
        const placement = representation
          .followAll('REPRESENTATION.items')
          .find((each) => each.string('REPRESENTATION_ITEM.name') === 'orientation');
        if (placement) return placementOf(placement, scalesIn(representation).length);
      }
    return IDENTITY;
  }

  #about(instance: StrictInstance, type: RegExp): StrictInstance[] {
    return (this.#describers.get(instance.node) ?? [])
      .map((node) => new StrictInstance(this.#graph, node))
      .filter((each) => each.is(type));
  }

  #related(instance: StrictInstance, relationship: RegExp): StrictInstance | undefined {
    return this.#about(instance, relationship)[0]?.follow('ACTION_METHOD_RELATIONSHIP.related_method');
  }

  #sequence(instance: StrictInstance, relationship: RegExp): StrictInstance[] {
    const members = this.#about(instance, relationship)
      .map((each) => ({ each, position: each.requireCount(5).number('SEQUENTIAL_METHOD.sequence_position') }))
      .sort((a, b) => a.position - b.position);
    return members.map(({ each, position }, at) =>
      position === members[at - 1]?.position
        ? each.refuse('has the same position as another in its sequence. Number them apart.')
        : each.follow('ACTION_METHOD_RELATIONSHIP.related_method'),
    );
  }

  #representationsOf(property: StrictInstance): StrictInstance[] {
    return this.#about(property, /_REPRESENTATION$/).map((each) =>
      each.follow(
        each.is(/^ACTION_/)
          ? 'ACTION_PROPERTY_REPRESENTATION.representation'
          : each.is(/^RESOURCE_/)
            ? 'RESOURCE_PROPERTY_REPRESENTATION.representation'
            : 'PROPERTY_DEFINITION_REPRESENTATION.used_representation',
      ),
    );
  }

  #property(instance: StrictInstance, name: string): StrictInstance | undefined {
    const property = this.#about(instance, /^ACTION_PROPERTY$/).find(
      (each) => each.string('ACTION_PROPERTY.name') === name,
    );
    return (
      property &&
      (this.#representationsOf(property)[0] ?? property.refuse('has no value. Give it a representation.'))
    );
  }

  /** The text of a property whose value is a description. */
  #description(instance: StrictInstance, name: string): string | undefined {
    return this.#property(instance, name)?.follow('REPRESENTATION.items').string(DESCRIPTION);
  }

  #requireKnown(instance: StrictInstance): void {
    for (const property of this.#about(instance, /^ACTION_PROPERTY$/))
      if (!KNOWN.has(property.string('ACTION_PROPERTY.name')))
        property.refuse(
          `gives ${JSON.stringify(property.string('ACTION_PROPERTY.name'))}, which is not read and may change the motion. Export without it.`,
        );
  }
}
