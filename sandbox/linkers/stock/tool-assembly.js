/**
 * Puts the MCS of an insert or a tool onto the CSW of its holder, as ISO 13399 has it. Both are exposed
 * exports, or assemblies that this linker wrote. `seats` names the holder's anchors; by default, all its CSWs.
 */
function link(
  /** @type {P21.Model} */ holder,
  /** @type {P21.Model} */ item,
  /** @type {{ seats?: string[] }} */ { seats = seatsOf(holder), ...others } = {},
) {
  try {
    for (const name in others) refuse(`There is no option ${name}. Give seats, or nothing.`);
    if (!Array.isArray(seats) || seats.length === 0)
      refuse(
        'The holder has no seat. Name a placement CSW or CSW1_1 and expose it again, or give seats as a list.',
      );
    if (new Set(seats).size < seats.length) refuse('A seat is named twice. Name each once.');
    const [base, part] = [productOf(holder, 'holder'), productOf(item, 'item')];
    const mounting = frameOf(part, 'MCS');
    const origin = placed('', WORLD);
    // The assembly keeps its holder's coordinates.
    const mates = [
      { product: base, seat: 'holder', to: placed('', WORLD) },
      ...seats.map((seat) => ({ product: part, seat, to: placed('', mated(mounting, frameOf(base, seat))) })),
    ];
    const offered = Object.keys(holder.anchor).filter(
      (name) => (/^(MCS|PCS)$/.test(name) || seatsOf(holder).includes(name)) && !seats.includes(name),
    );
    const copies = offered.map((name) => placed(name, frameOf(base, name)));
    const shape = P21.add(
      'SHAPE_REPRESENTATION',
      'tool assembly',
      [origin, ...mates.map(({ to }) => to), ...copies],
      new P21.EID(20),
    );
    P21.add('SHAPE_DEFINITION_REPRESENTATION', new P21.EID(7), shape);
    for (const {
      product: {
        model: { anchor },
        name,
      },
      seat,
      to,
    } of mates) {
      // Some CAD systems misplace a part unless its transformation starts at its origin, so none starts at the MCS.
      const own = anchor[`${name}_wcs`];
      const from = own && String(frameIn(read(own.$value), 1)) === String(WORLD) ? own : origin;
      const usage = P21.add(
        'NEXT_ASSEMBLY_USAGE_OCCURRENCE',
        seat,
        seat,
        '',
        new P21.EID(6),
        anchor[name] ?? refuse(`The anchor ${name} is missing. Expose the model again.`),
        null,
      );
      const relationship = P21.add({
        REPRESENTATION_RELATIONSHIP: ['', '', anchor[`${name}_shape`] ?? null, shape],
        REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION: [
          P21.add('ITEM_DEFINED_TRANSFORMATION', '', '', from, to),
        ],
        SHAPE_REPRESENTATION_RELATIONSHIP: [],
      });
      P21.add(
        'CONTEXT_DEPENDENT_SHAPE_REPRESENTATION',
        relationship,
        P21.add('PRODUCT_DEFINITION_SHAPE', '', '', usage),
      );
    }
    const slots = /** @type {Record<string, P21.Assignable>} */ (model.anchor);
    slots.tool_assembly_shape = shape;
    slots.tool_assembly_wcs = origin;
    for (const [at, name] of offered.entries()) slots[name] = copies[at];
    return model;
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    console.log(thrown.message);
    return null;
  }
}

/**
 * An instance as this script reads it.
 * @typedef {{ id: string, uri: string, type: string, parameters: unknown[], parts?: Instance[] }} Instance
 */
/** @typedef {number[]} Vector */
/** @typedef {Vector[]} Frame Its x, y and z axes, and its origin in millimetres. */
/** @typedef {{ model: P21.Model, role: string, name: string, millimetres: number }} Product */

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

/** @type {(numbers: Vector) => P21.Real[]} */
const reals = (numbers) => numbers.map((number) => new P21.Real(number));
/** @type {(instance: Instance | null | undefined, type: string) => Instance | null | undefined} */
const partOf = (instance, type) => (instance?.parts ?? [instance]).find((part) => part?.type === type);
/** @type {(model: P21.Model) => string[]} */
const seatsOf = (model) =>
  Object.keys(model.anchor).filter((name) => /^CSW\d*(_\d+)?$/.test(name) && model.anchor[name]?.$value);

/** @type {(model: P21.Model, role: string) => Product} */
const productOf = (model, role) => {
  const shape = read(model.anchor.shape?.$value);
  const name = Object.keys(model.anchor)
    .filter((each) => each.endsWith('_pds'))
    .find((each) => {
      const found = read(model.anchor[each]?.$value);
      return found && found.id === shape?.id && found.uri === shape.uri;
    })
    ?.slice(0, -4);
  const representation = name && read(model.anchor[`${name}_shape`]?.$value);
  if (!name || !representation) refuse(`The ${role} has no shape. Make its anchors with anchorage expose.`);
  const context = read((partOf(representation, 'REPRESENTATION') ?? representation).parameters[2]);
  const assigned = /** @type {unknown[] | undefined} */ (
    partOf(context, 'GLOBAL_UNIT_ASSIGNED_CONTEXT')?.parameters.at(-1)
  );
  const units = assigned?.map(read) ?? [];
  const millimetres = millimetresIn(units.find((each) => partOf(each, 'LENGTH_UNIT')));
  if (!(millimetres > 0))
    refuse(`The ${role} has no known unit of length. Export it in millimetres or inches.`);
  return { model, role, name, millimetres };
};

/**
 * Millimetres by the prefix of the metre, which is null for the metre itself.
 * @type {Record<string, number>}
 */
const MILLIMETRES = { null: 1000, DECI: 100, CENTI: 10, MILLI: 1, MICRO: 0.001 };

/** @type {(length: Instance | null | undefined, depth?: number) => number} */
const millimetresIn = (length, depth = 0) => {
  const converted = partOf(length, 'CONVERSION_BASED_UNIT');
  if (!converted || depth > 8) return MILLIMETRES[String(partOf(length, 'SI_UNIT')?.parameters[0])];
  const measure = read(converted.parameters[1]);
  const [amount, base] = (partOf(measure, 'MEASURE_WITH_UNIT') ?? measure)?.parameters ?? [];
  return (
    Number(amount instanceof Object && 'value' in amount ? amount.value : amount) *
    millimetresIn(read(base), depth + 1)
  );
};

/** @type {Frame} */
const WORLD = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 0, 0],
];
/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vector, b: Vector) => Vector} */
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vector) => Vector} */
const unit = (a) => a.map((each) => each / Math.hypot(...a));

/** @type {(placement: Instance | null, millimetres: number) => Frame | undefined} */
const frameIn = (placement, millimetres) => {
  if (placement?.type !== 'AXIS2_PLACEMENT_3D') return undefined;
  const [location, axis, reference] = placement.parameters
    .slice(1)
    .map((link) => /** @type {Vector | undefined} */ (read(link)?.parameters[1]));
  const z = unit(axis ?? [0, 0, 1]);
  const y = unit(cross(z, reference ?? (z[1] === 0 && z[2] === 0 ? [0, 1, 0] : [1, 0, 0])));
  const frame = [cross(y, z), y, z, location?.map((each) => each * millimetres) ?? []];
  return frame.flat().filter(Number.isFinite).length === 12 ? frame : undefined;
};

/** @type {(product: Product, name: string) => Frame} */
const frameOf = ({ model, role, millimetres }, name) =>
  frameIn(read(model.anchor[name]?.$value), millimetres) ??
  refuse(
    `The ${role} has no placement ${name}. Give that name to one coordinate system at the top level of the CAD model, and expose it again.`,
  );

/**
 * Gives the frame that an item's own origin moves to when its frame `from` is put onto `to`.
 * @type {(from: Frame, to: Frame) => Frame}
 */
const mated = (from, to) => {
  /** @type {(vector: Vector) => Vector} */
  const turn = (vector) =>
    [0, 1, 2].map((row) => [0, 1, 2].reduce((sum, axis) => sum + to[axis][row] * dot(from[axis], vector), 0));
  return [...WORLD.slice(0, 3).map(turn), turn(from[3]).map((each, row) => to[3][row] - each)];
};

/** @type {(name: string, frame: Frame) => P21.EID} */
const placed = (name, [x, , z, origin]) =>
  P21.add(
    'AXIS2_PLACEMENT_3D',
    name,
    P21.add('CARTESIAN_POINT', '', reals(origin)),
    P21.add('DIRECTION', '', reals(z)),
    P21.add('DIRECTION', '', reals(x)),
  );
