/**
 * Links a workplan to a machine that can run it, or lists each shortfall. The machine's anchor `machine` leads
 * to its specification, as in ISO 14649-201. The workplan needs what its steps show, and what its anchor
 * `requirements` states.
 */
function link(/** @type {P21.Model} */ workplan, /** @type {P21.Model} */ machine) {
  try {
    const offer = offerOf(
      entity(
        machine.anchor.machine?.$value,
        'MACHINE_TOOL_SPECIFICATION',
        10,
        "The machine's anchor machine",
      ),
    );
    if (!workplan.anchor.executable)
      refuse('The workplan has no executable anchor. Make one with anchorage expose.');
    const stated = workplan.anchor.requirements?.$value;
    const outline = P21.workplan(workplan);
    if (outline.statesRequirements && !stated)
      refuse(
        'The workplan states requirements, but has no anchor requirements. Make one with anchorage expose.',
      );
    const { need, stepsWithoutTravel } = derived(outline);
    const needs = [
      need,
      ...(stated
        ? [required(entity(stated, 'MACHINE_TOOL_REQUIREMENTS', 8, 'The anchor requirements'))]
        : []),
    ];
    const shortfalls = [...new Set(needs.flatMap((each) => compare(each, offer)))];
    if (shortfalls.length > 0) refuse(['The machine falls short:', ...shortfalls].join('\n'));
    const slots = /** @type {Record<string, P21.Anchor>} */ (model.anchor);
    slots.executable.$value = workplan.anchor.executable;
    slots.machine.$value = machine.anchor.machine ?? null;
    // Travel cannot be derived from a step that has no toolpath.
    slots.machine.tag.steps_without_travel = stepsWithoutTravel;
    return model;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    console.log(thrown.message);
    return null;
  }
}

/**
 * An instance as this script reads it.
 * @typedef {{ id: string, uri: string, type: string, parameters: unknown[] }} Instance
 */
/** @typedef {[name: string, range: number]} Travel */
/**
 * What a workplan needs of a machine. Speeds are in revolutions per minute, and feeds in millimetres per minute.
 * @typedef {object} Need
 * @property {(string | null)[]} processes
 * @property {Travel[]} travel
 * @property {{ speed: number, power: number }[]} spindles
 * @property {number} tools
 * @property {boolean} probing
 * @property {number} [axes]
 * @property {number} [simultaneous]
 * @property {number} [displacement]
 * @property {number} [repeatability]
 * @property {number} [feed]
 * @property {number[]} [speeds]
 * @property {unknown} [pallets]
 */

class Refusal extends Error {}

/** @type {(reason: string) => never} */
const refuse = (reason) => {
  throw new Refusal(reason);
};

/**
 * The instance that a link leads to, or null.
 * @param {unknown} link
 * @returns {Instance | null}
 */
const read = (link) => (link instanceof P21.Wrapper ? link.valueOf() : null);

/**
 * The instances that a list of links leads to.
 * @param {unknown} links
 * @returns {Instance[]}
 */
const all = (links) =>
  /** @type {unknown[]} */ (links ?? []).map(
    (link) => read(link) ?? refuse(`${link} leads to no instance. Mend that link.`),
  );

/** @type {(measure: unknown) => number} */
const number = (measure) =>
  /** @type {number} */ (measure instanceof Object && 'value' in measure ? measure.value : measure);
/** @type {(numbers: number[]) => number} */
const most = (numbers) => numbers.reduce((a, b) => Math.max(a, b ?? 0), 0);
/** @type {(amount: number) => number} */
const shown = (amount) => Math.round(amount * 1000) / 1000;
/** @type {(link: unknown, type: string, count: number, what: string) => unknown[]} */
const entity = (link, type, count, what) => {
  const found = read(link);
  return found?.type === type && found.parameters.length === count
    ? found.parameters
    : refuse(
        `${what} must lead to a ${type} with ${count} attributes. Correct it, or expose the file again.`,
      );
};
/** @type {(capabilities: unknown) => string[]} */
const processes = (capabilities) =>
  all(capabilities).map(({ parameters: [profile] }) =>
    String(profile).replace('_CAPABILITY', '').toLowerCase(),
  );
const SECONDS_PER_MINUTE = 60;

/** What a machine offers, from the attributes of its MACHINE_TOOL_SPECIFICATION. */
const offerOf = (/** @type {unknown[]} */ [, , , capabilities, measuring, , , controller, , elements]) => {
  const parts = all(elements).flatMap(({ parameters }) => all(parameters[3]));
  /** @type {(type: RegExp) => number[][]} */
  const of = (type) =>
    parts
      .filter((part) => type.test(part.type))
      .map(({ parameters }) => /** @type {number[]} */ (parameters));
  const ranges = [
    ...of(/^LINEAR_AXIS$/).map((axis) => [axis[1], axis[3] - axis[2]]),
    ...of(/^LIMITED_SWING$/).map((axis) => [axis[1], axis[11] - axis[10]]),
    ...of(/^(CONTINUOUS_ROTARY|INDEXING)$/).map((axis) => [axis[1], Infinity]),
  ];
  return {
    processes: processes(capabilities),
    travel: new Map(ranges.map(([name, range]) => [String(name).toUpperCase(), range])),
    axes: ranges.length,
    simultaneous: Number(read(controller)?.parameters[3] ?? 0),
    displacement: most(of(/^LINEAR_AXIS$/).map((axis) => axis[4])),
    repeatability: most(of(/^LINEAR_AXIS$/).map((axis) => axis[5])),
    feed: 1000 * SECONDS_PER_MINUTE * most(of(/^LINEAR_AXIS$/).map((axis) => axis[8])),
    spindles: of(/SPINDLE$/).map((spindle) => {
      const speeds = all(spindle[5]).map(({ parameters }) =>
        parameters.slice(0, 2).map((each) => SECONDS_PER_MINUTE * Math.abs(Number(each))),
      );
      return { power: spindle[1], speeds, speed: most(speeds.flat()) };
    }),
    // Without a magazine, the spindle holds one.
    tools: Math.max(
      1,
      [
        ...of(/^TOOL_MAGAZINE$/).map((each) => each[1]),
        ...of(/^TURRET$/).map((each) => each[2] + each[3]),
      ].reduce((a, b) => a + b, 0),
    ),
    probing: measuring !== null || of(/^PART_PROBE$/).length > 0,
    pallets: of(/^PALLET$/).length > 0,
  };
};

/**
 * What the steps of a workplan show that it needs.
 * @type {(outline: ReturnType<typeof P21.workplan>) => { need: Need, stepsWithoutTravel: number }}
 */
const derived = ({ steps: executables, fault }) => {
  if (fault) refuse(`The workplan cannot be read whole. ${fault}`);
  const steps = executables.filter(({ kind }) => kind === 'workingstep');
  const cutting = steps.filter(({ process }) => process !== 'probing');
  const bySetup = [
    ...Map.groupBy(
      executables.flatMap(({ box, setup }) => (box ? [{ box, setup }] : [])),
      ({ setup }) => setup,
    ).values(),
  ];
  /** @type {(group: { box: number[][] }[], axis: number) => number} */
  const span = (group, axis) =>
    group.reduce((a, { box }) => Math.max(a, box[1][axis]), -Infinity) -
    group.reduce((a, { box }) => Math.min(a, box[0][axis]), Infinity);
  const need = {
    processes: cutting.map(({ process }) => process),
    travel: ['X', 'Y', 'Z']
      .map((name, axis) => /** @type {Travel} */ ([name, most(bySetup.map((group) => span(group, axis)))]))
      .filter(([, range]) => range > 0),
    axes: steps.some(({ isTilted }) => isTilted)
      ? 4
      : cutting.some(({ process }) => process === 'milling')
        ? 3
        : 0,
    simultaneous: most(steps.map(({ axesAtOnce }) => axesAtOnce)),
    feed: most(steps.map(({ feed }) => feed)),
    spindles: [{ speed: most(cutting.flatMap(({ spindles }) => spindles)), power: 0 }].filter(
      ({ speed }) => speed > 0,
    ),
    speeds: cutting.flatMap(({ spindles }) => spindles),
    tools: new Set(cutting.map(({ tool }) => tool).filter((tool) => tool !== null)).size,
    probing: cutting.length < steps.length,
  };
  return { need, stepsWithoutTravel: cutting.filter(({ box }) => !box).length };
};

/**
 * What the attributes of a MACHINE_TOOL_REQUIREMENTS state.
 * @type {(attributes: unknown[]) => Need}
 */
const required = ([, tools, machining, spindles, positioning, axis, probing, pallets]) => {
  const [ranges, displacement, repeatability] = read(positioning)?.parameters ?? [];
  const [axes, simultaneous] = read(axis)?.parameters ?? [];
  /** @type {Travel[]} */
  const sizes = all(machining).flatMap(
    ({ parameters }) =>
      read(parameters[3])
        ?.parameters.slice(1)
        .map((size, at) => /** @type {Travel} */ (['XYZ'[at], size])) ?? [],
  );
  return {
    processes: processes(machining),
    travel: [
      ...sizes,
      ...all(ranges).map(
        ({ parameters: [name, range] }) =>
          /** @type {Travel} */ ([String(name).toUpperCase(), number(range)]),
      ),
    ],
    spindles: all(spindles).map(({ parameters: [, power, speed] }) => ({
      power: /** @type {number} */ (power),
      speed: SECONDS_PER_MINUTE * Math.abs(Number(speed)),
    })),
    axes: number(axes),
    simultaneous: number(simultaneous),
    displacement: /** @type {number} */ (displacement),
    repeatability: /** @type {number} */ (repeatability),
    tools: number(tools),
    probing: probing !== null,
    pallets,
  };
};

/** @type {(need: Need, offer: ReturnType<typeof offerOf>) => string[]} */
const compare = (need, offer) => {
  /** @type {string[]} */
  const shortfalls = [];
  /** @type {(what: string, needed: number | undefined, offered: number, unit?: string) => void} */
  const atLeast = (what, needed, offered, unit = '') => {
    if (needed !== undefined && needed > offered + 1e-9)
      shortfalls.push(
        `${what}: it needs ${shown(needed)}${unit}, and the machine has ${shown(offered)}${unit}.`,
      );
  };
  for (const process of need.processes)
    if (!offer.processes.includes(String(process)))
      shortfalls.push(`Process: it needs ${process}, and the machine offers ${offer.processes.join(', ')}.`);
  for (const [name, range] of need.travel)
    atLeast(
      `Travel in ${name}`,
      range,
      offer.travel.get(name) ?? 0,
      /^[ABC]/.test(name) ? ' degrees' : ' mm',
    );
  atLeast('Axes', need.axes, offer.axes);
  atLeast('Simultaneous axes', need.simultaneous, offer.simultaneous);
  for (const error of /** @type {const} */ (['displacement', 'repeatability']))
    if (Number(need[error]) < offer[error])
      shortfalls.push(
        `Accuracy: it allows a ${error} error of ${need[error]} mm, and the machine has ${offer[error]} mm.`,
      );
  for (const { speed, power } of need.spindles) {
    // One spindle must have both.
    const fast = offer.spindles.filter((spindle) => spindle.speed + 1e-9 >= speed);
    atLeast('Spindle speed', speed, most(offer.spindles.map((spindle) => spindle.speed)), ' rev/min');
    atLeast(
      'Spindle power',
      power,
      most((fast.length > 0 ? fast : offer.spindles).map((spindle) => spindle.power)),
      ' W',
    );
  }
  const ranges = offer.spindles.flatMap(({ speeds }) => speeds);
  for (const speed of need.speeds ?? [])
    if (
      speed < most(ranges.flat()) &&
      !ranges.some(([low, high]) => low - 1e-9 <= speed && speed <= high + 1e-9)
    )
      shortfalls.push(
        `Spindle speed: it needs ${shown(speed)} rev/min, and the machine has ${ranges.map((range) => range.map(shown).join(' to ')).join(', ')} rev/min.`,
      );
  atLeast('Feed', need.feed, offer.feed, ' mm/min');
  atLeast('Tool places', need.tools, offer.tools);
  if (need.probing && !offer.probing) shortfalls.push('Probing: it needs a probe, and the machine has none.');
  if (need.pallets && !offer.pallets)
    shortfalls.push('Pallets: it needs a pallet changer, and the machine has none.');
  return shortfalls;
};
