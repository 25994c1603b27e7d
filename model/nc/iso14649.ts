/** ISO 14649's own form, in millimetres, degrees, metres a second and revolutions a second. */

import type { AttributeName } from '../graph/attributes.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt } from '../graph/records.ts';
import { IDENTITY } from '../product/motion.ts';
import { WORKINGSTEP } from '../product/workplan.ts';
import { reversed } from './arcs.ts';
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
import { NotUnderstood, StrictInstance } from './strict-instance.ts';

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

  elementsOf(workplan: StrictInstance): StrictInstance[] {
    return workplan.requireType(/^WORKPLAN$/, 'a workplan', 5).followAll('WORKPLAN.its_elements');
  }

  setupOf(workplan: StrictInstance): Setup | undefined {
    const setup = workplan.followOptional('WORKPLAN.its_setup')?.requireType(/^SETUP$/, 'a setup', 4);
    const origin = setup?.followOptional('SETUP.its_origin');
    return (
      setup && {
        node: setup.node,
        name: setup.string('SETUP.its_id'),
        origin: origin ? placementOf(origin, 1) : IDENTITY,
        workpieces: new Map(
          setup.followAll('SETUP.its_workpiece_setup').map((each) => {
            // The offset comes from earlier probing, so only the machine knows it.
            if (each.has('WORKPIECE_SETUP.its_offset'))
              this.#warn(each, 'has an offset, which is not applied. Set it on the machine.');
            return [
              each.follow('WORKPIECE_SETUP.its_workpiece').node,
              placementOf(each.follow('WORKPIECE_SETUP.its_origin'), 1),
            ];
          }),
        ),
      }
    );
  }

  readStep(instance: StrictInstance, step: Step): void {
    step.kind = FUNCTIONS[instance.type] ?? step.kind;
    if (step.kind === 'message') step.text = instance.string('DISPLAY_MESSAGE.its_text');
    if (step.kind !== 'unknown') return;
    if (instance.type === 'RAPID_MOVEMENT') {
      step.kind = 'rapid';
      step.securityPlane = planeOf(instance.requireCount(4).follow('WORKINGSTEP.its_secplane'), 1);
      step.toolpaths = this.#toolpaths(instance).map((each) => ({ ...each, isRapid: true }));
      return;
    }
    if (instance.is(/PROBING$/)) {
      Object.assign(step, {
        kind: 'workingstep',
        operation: { name: instance.string('EXECUTABLE.its_id'), type: instance.type },
      });
      return;
    }
    if (!instance.is(WORKINGSTEP)) instance.refuse(NOT_RUN);
    step.kind = 'workingstep';
    const feature = instance.requireCount(5).follow('MACHINING_WORKINGSTEP.its_feature');
    const operation = instance.follow('MACHINING_WORKINGSTEP.its_operation');
    step.operation = { name: operation.string('MACHINING_OPERATION.its_id'), type: operation.type };
    const placement = this.#graph.is(
      nodeAt(this.#graph, feature.node, 'TWO5D_MANUFACTURING_FEATURE.feature_placement'),
      /^AXIS2_PLACEMENT_3D$/,
    );
    step.feature = {
      node: feature.node,
      name: feature.string('MANUFACTURING_FEATURE.its_id'),
      type: feature.type,
      placement: placement
        ? placementOf(feature.follow('TWO5D_MANUFACTURING_FEATURE.feature_placement'), 1)
        : IDENTITY,
      workpiece: feature.followOptional('MANUFACTURING_FEATURE.its_workpiece')?.node,
    };
    if (
      !operation.spelling('MACHINING_OPERATION.its_id').startsWith("'") ||
      !operation.follow('MACHINING_OPERATION.its_technology').is(/TECHNOLOGY$/)
    )
      operation.refuse(
        'has its attributes in an order that is not known. Export it as ISO 14649-10:2004 has it.',
      );
    step.tool = this.#tool(operation.follow('MACHINING_OPERATION.its_tool'));
    step.technology = this.#technology(operation.follow('MACHINING_OPERATION.its_technology'));
    step.coolant = this.#coolant(operation.followOptional('MACHINING_OPERATION.its_machine_functions'));
    step.securityPlane = planeOf(instance.follow('WORKINGSTEP.its_secplane'), 1);
    if (operation.has('OPERATION.its_toolpath') && !placement)
      feature.refuse('has no placement for its toolpaths. Give it one.');
    step.toolpaths = this.#toolpaths(operation);
  }

  tools(): Tool[] {
    return this.#graph
      .nodesOf(TOOL)
      .map((node) => new StrictInstance(this.#graph, node))
      .filter(
        (instance) =>
          instance.spelling('MACHINING_TOOL.its_id').startsWith("'") && instance.type !== 'MACHINING_TOOL',
      )
      .map((instance) => this.#tool(instance));
  }

  /** A tool's dimensions only inform, so the step goes on without those that cannot be read. */
  #tool(instance: StrictInstance): Tool {
    const named = { name: instance.string('MACHINING_TOOL.its_id'), type: instance.type };
    try {
      return { ...named, ...dimensionsOf(instance) };
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      this.#warn(error.instance, error.message);
      return named;
    }
  }

  #technology(instance: StrictInstance): Technology {
    const times = (attribute: AttributeName, factor: number): number | undefined =>
      instance.has(attribute) ? instance.number(attribute) * factor : undefined;
    const feed = times('TECHNOLOGY.feedrate', METRES_A_SECOND);
    if (instance.spelling('TECHNOLOGY.feedrate_reference') === '.CCP.')
      this.#warn(
        instance,
        "gives the feed at the contact point, and it is used for the tool's centre. Check it on tight arcs.",
      );
    if (instance.type === 'SINK_EDM_TECHNOLOGY') {
      instance.requireCount(5);
      return { feed, spindle: times('SINK_EDM_TECHNOLOGY.spindle', A_SECOND) };
    }
    if (instance.type === 'TURNING_TECHNOLOGY') {
      const speed = instance
        .follow('TURNING_TECHNOLOGY.spindle_speed')
        .requireType(/^CONST_(SPINDLE|CUTTING)_SPEED$/, 'a spindle or cutting speed');
      const feedPerRevolution = instance.optionalNumber('TURNING_TECHNOLOGY.feedrate_per_revolution');
      return speed.is(/SPINDLE/)
        ? { feed, feedPerRevolution, spindle: speed.number('CONST_SPINDLE_SPEED.rot_speed') * A_SECOND }
        : {
            feed,
            feedPerRevolution,
            cuttingSpeed: speed.number('CONST_CUTTING_SPEED.speed') * METRES_A_SECOND,
          };
    }
    instance.requireType(/^MILLING_TECHNOLOGY$/, 'a milling, turning or sink EDM technology', 9);
    if (instance.has('MILLING_TECHNOLOGY.cutspeed') && instance.has('MILLING_TECHNOLOGY.spindle'))
      this.#warn(
        instance,
        'has both a cutting speed and a spindle speed, and the latter is used. Give one, in m/s or 1/s.',
      );
    return {
      feed,
      cuttingSpeed: times('MILLING_TECHNOLOGY.cutspeed', METRES_A_SECOND),
      spindle: times('MILLING_TECHNOLOGY.spindle', A_SECOND),
      feedPerTooth: instance.optionalNumber('MILLING_TECHNOLOGY.feedrate_per_tooth'),
    };
  }

  #coolant(functions: StrictInstance | undefined): boolean | undefined {
    const others = [
      'MILLING_MACHINE_FUNCTIONS.mist',
      'MILLING_MACHINE_FUNCTIONS.through_spindle_coolant',
    ] as const;
    if (
      functions?.type === 'MILLING_MACHINE_FUNCTIONS' &&
      others.some((other) => functions.spelling(other) === '.T.')
    )
      this.#warn(functions, OTHER_COOLANT);
    // The functions of every process start with the coolant, as those of milling do.
    return functions
      ?.requireType(/_MACHINE_FUNCTIONS$/, 'machine functions')
      .flag('MILLING_MACHINE_FUNCTIONS.coolant');
  }

  #toolpaths(operation: StrictInstance): Toolpath[] {
    const isTilted =
      operation.followOptional('OPERATION.its_tool_direction')?.is(/^(TWO|THREE)_AXES$/) === false;
    const list = operation
      .followOptional('OPERATION.its_toolpath')
      ?.requireType(/^TOOLPATH_LIST$/, 'a toolpath list');
    return (list?.followAll('TOOLPATH_LIST.its_list') ?? []).map((instance): Toolpath => {
      const technology = instance.followOptional('TOOLPATH.its_technology');
      const common = {
        node: instance.node,
        technology: technology && this.#technology(technology),
        coolant: this.#coolant(instance.followOptional('TOOLPATH.its_machine_functions')),
      };
      if (instance.type === 'FEEDSTOP')
        return { ...common, path: [], seconds: instance.number('FEEDSTOP.dwell') };
      instance.requireType(/^CUTTER_LOCATION_TRAJECTORY$/, 'a cutter location trajectory or a feedstop', 9);
      const [path, axes] = [
        this.#curves.read(instance.follow('CUTTER_LOCATION_TRAJECTORY.basiccurve'), SCALES),
        instance.followOptional('CUTTER_LOCATION_TRAJECTORY.its_toolaxis'),
      ];
      // NIST's interpreter takes a connecting path with no speed and no technology to be a rapid move.
      const isBareConnection =
        instance.spelling('TOOLPATH.its_type') === '.CONNECT.' &&
        !instance.has('TOOLPATH.its_speed') &&
        !technology;
      const isRapid = isBareConnection || instance.spelling('TOOLPATH.its_speed').includes('.RAPID.');
      return {
        ...common,
        path: instance.flag('TRAJECTORY.its_direction') === false ? reversed(path) : path,
        isRapid,
        feedRatio: isRapid ? undefined : instance.optionalNumber('TOOLPATH.its_speed'),
        isTilted: isTilted || (axes !== undefined && !isUpright(this.#curves.read(axes, SCALES))),
      };
    });
  }
}

/**
 * The first edition gives a tool a body, which has its dimensions. Parts 111 and 121 put them in the tool
 * itself, and the second attribute tells which it is.
 */
function dimensionsOf(tool: StrictInstance): Partial<Tool> {
  if (tool.type === 'SINK_EDM_TOOL') return {};
  if (tool.is(TURNING_TOOL) && tool.numbers('TURNING_MACHINE_CUTTING_TOOL.functional_length').length === 1)
    return { length: tool.number('TURNING_MACHINE_CUTTING_TOOL.functional_length') };
  if (tool.spelling('MILLING_MACHINE_CUTTING_TOOL.its_cutting_edges').startsWith('(') && tool.is(TOOL))
    return {
      length: tool.optionalNumber('MILLING_MACHINE_CUTTING_TOOL.overall_assembly_length'),
      diameter: tool.optionalNumber('MILLING_MACHINE_CUTTING_TOOL.effective_cutting_diameter'),
      teeth: tool.is(/MILL$/)
        ? tool.optionalNumber('MILLING_CUTTING_TOOL.number_of_effective_teeth')
        : undefined,
    };
  const body = tool
    .requireType(/^(MILLING_CUTTING|TURNING_MACHINE)_TOOL$/, 'a tool of a known edition', 6)
    .follow('CUTTING_TOOL.its_tool_body');
  const own = { type: body.type, length: tool.optionalNumber('CUTTING_TOOL.overall_assembly_length') };
  if (tool.type === 'TURNING_MACHINE_TOOL') return own;
  const dimensions = body
    .follow('MILLING_MACHINE_TOOL_BODY.dimension')
    .requireType(/TOOL_DIMENSION$/, "a tool's dimensions", 7);
  return {
    ...own,
    diameter: dimensions.number('MILLING_TOOL_DIMENSION.diameter'),
    teeth: body.optionalNumber('MILLING_MACHINE_TOOL_BODY.number_of_teeth'),
  };
}
