/**
 * Puts a geometric tolerance or a datum on one face in a split or exposed model. The arguments are the
 * model, the files that hold the tolerance's datums with the primary one first, and a request.
 */
function link(/** @type {P21.Model} */ assembly, /** @type {(P21.Model | Request)[]} */ ...others) {
  const files = others.filter((other) => other instanceof P21.Model);
  const given = /** @type {Request} */ (others.find((other) => !(other instanceof P21.Model)) ?? {});
  const request = { kind: 'flatness', value: given.flatness, ...given };
  pinned.clear();
  try {
    const face = faceOf(assembly, request);
    if (request.kind === 'datum') addDatum(face, request);
    else addTolerance(face, request, datumsIn(files, request, face));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    console.log(error.message);
    return null;
  }
  model.set_schema_population([...pinned].map((file) => new P21.Population(file, null, true)));
  return model;
}

/**
 * @typedef {object} Request
 * @property {string} [kind] `datum`, or one of KINDS.
 * @property {number} [value] The width of the zone, in millimetres.
 * @property {number} [flatness] Short for the `value` of the kind `flatness`.
 * @property {boolean} [diameter] Whether the zone is a cylinder.
 * @property {string} [material] `maximum` or `least`, for a material requirement.
 * @property {string} [letter] The name of a datum.
 * @property {string[]} [occurrence] The anchors of the usages, from the top down.
 * @property {string} [part] In place of an occurrence, the anchor of a product.
 * @property {string | number} [face] An anchor of the model, or an instance number in the part's file.
 * @property {string | number} [representation] The same for what holds the solid, if that is not the part's own shape.
 * @property {(string | number)[]} [instances] For each further file, which of its datums or tolerances is meant.
 */
/** @typedef {P21.Instance & { type: string, parameters: unknown[] }} Instance */
/** @typedef {{ link: P21.URI, shape: P21.URI }} Step A usage, and the shape of the assembly that it is in. */
/**
 * @typedef {object} Face
 * @property {string} label Says which face of which occurrence it is.
 * @property {string} surface
 * @property {P21.URI} link
 * @property {P21.URI} representation
 * @property {P21.URI} partShape
 * @property {P21.URI} topShape
 * @property {Step[]} steps
 */
/** @typedef {{ letter: string, link: P21.URI, shape: P21.URI }} Datum */
/** @typedef {{ datums: Datum[], system: P21.URI | undefined }} Datums */

const ANY = /^/;
const ROUND = /^(?!PLANE$)/;
/**
 * By kind, the surfaces that it can be on, whether it has datums, and whether it can hold for an axis.
 * An export may give any form as a spline, so a spline passes for round.
 * @type {Record<string, { on: RegExp, datums: 'none' | 'optional' | 'needed', forAxis?: true }>}
 */
const KINDS = {
  flatness: { on: /^PLANE$/, datums: 'none' },
  straightness: { on: ANY, datums: 'none', forAxis: true },
  roundness: { on: ROUND, datums: 'none' },
  cylindricity: { on: /^(?!PLANE$|CONICAL|SPHERICAL|TOROIDAL)/, datums: 'none' },
  parallelism: { on: ANY, datums: 'needed', forAxis: true },
  perpendicularity: { on: ANY, datums: 'needed', forAxis: true },
  angularity: { on: ANY, datums: 'needed', forAxis: true },
  position: { on: ANY, datums: 'optional', forAxis: true },
  coaxiality: { on: ROUND, datums: 'needed', forAxis: true },
  'line profile': { on: ANY, datums: 'optional' },
  'surface profile': { on: ANY, datums: 'optional' },
  'circular runout': { on: ANY, datums: 'needed' },
  'total runout': { on: ANY, datums: 'needed' },
};
const MOST_DATUMS = 3;

class Refusal extends Error {}

/** The files in which an instance is named by its number, which means it only while they stay as they are. */
const pinned = new Set(/** @type {string[]} */ ([]));

/** @type {(file: string, id: string | number) => P21.URI} */
const numbered = (file, id) => {
  pinned.add(file);
  return new P21.URI(`${file}#${String(id).replace('#', '')}`);
};

/** @type {(file: P21.Model, name: string) => P21.URI | null} */
const anchored = (file, name) =>
  file.anchor[name] ? new P21.URI(`${file.uri()}#${encodeURIComponent(name)}`) : null;

/** @type {(link: unknown) => Instance | null} */
const read = (link) => (link instanceof P21.Wrapper ? link.valueOf() : null);

/** @type {(a: Instance | null, b: Instance | null) => boolean} */
const same = (a, b) => a !== null && b !== null && a.id === b.id && a.uri === b.uri;

/** @type {(list: unknown) => unknown[]} */
const listed = (list) => (Array.isArray(list) ? list : []);

/** @type {(assembly: P21.Model, request: Request) => Face} */
const faceOf = (assembly, { occurrence = [], part: product, face, representation }) => {
  if (!Array.isArray(occurrence) || (occurrence.length === 0 && !product))
    throw new Refusal('Give occurrence as the anchors of the usages from the top down, or give a part.');
  /** @type {(name: string) => P21.URI} */
  const shapeOf = (name) => {
    const shape = anchored(assembly, `${name}_pds`);
    if (!shape) throw new Refusal(`${name} has no anchors of its own. Split or expose the model again.`);
    return shape;
  };
  /** @type {Instance | null} */
  let component = null;
  const steps = occurrence.map((name) => {
    const link = anchored(assembly, name);
    const usage = read(link);
    if (!link || usage?.type !== 'NEXT_ASSEMBLY_USAGE_OCCURRENCE')
      throw new Refusal(`<${name}> is not an occurrence. Run anchorage inspect to list the anchors.`);
    if (component && !same(component, read(usage.parameters[3])))
      throw new Refusal(`<${name}> is not inside the occurrence before it. Check the order.`);
    component = read(usage.parameters[4]);
    return { link, shape: shapeOf(name.replace(/\..*/, '')) };
  });

  // An occurrence is named after its product.
  const words = occurrence.at(-1)?.replace(/.*\./, '').split('_');
  const part = words
    ? words
        .map((_, at) => words.slice(0, at + 1).join('_'))
        .find((name) => same(component, read(anchored(assembly, name))))
    : product;
  const definition = part && read(anchored(assembly, part));
  if (!definition) throw new Refusal('The part has no anchors of its own. Split or expose the model again.');
  /** @type {(name: string) => P21.URI | null} */
  const inPart = (name) => (/^#?\d+$/.test(name) ? numbered(definition.uri, name) : anchored(assembly, name));
  const [link, holder] = [inPart(String(face)), inPart(String(representation ?? `${part}_shape`))];
  const found = read(link);
  if (!link || !found || !/^(ADVANCED_FACE|FACE_SURFACE)$/.test(found.type))
    throw new Refusal(`${face} is not a face. Give the anchor or the number of an ADVANCED_FACE.`);
  const shells = listed(read(holder)?.parameters?.[1])
    .map(read)
    .filter((item) => /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)$/.test(item?.type ?? ''))
    .map((solid) => read(solid?.parameters[1]));
  const isHeld = shells.some(
    (shell) => shell?.uri === found.uri && listed(shell.parameters[1]).some((each) => `${each}` === found.id),
  );
  if (!holder || !isHeld)
    throw new Refusal(
      `${face} is not a face of ${part}. Check it, or give the representation that holds it.`,
    );
  const partShape = shapeOf(part);
  return {
    label: `face ${face} of ${occurrence.join(' / ') || part}`,
    surface: read(found.parameters[2])?.type ?? '',
    link,
    representation: holder,
    partShape,
    topShape: steps[0]?.shape ?? partShape,
    steps,
  };
};

/**
 * Each assembly on the way down has an aspect that names a usage and the aspect below. AP242's other form, one
 * designator for the whole chain, is valid only if the export gives every usage a reference designator.
 * @type {(face: Face, name: string, type: 'SHAPE_ASPECT' | 'DATUM_FEATURE') => P21.EID}
 */
const addFeature = ({ link, representation, partShape, steps }, name, type) => {
  let aspect = P21.add(steps.length > 0 ? 'SHAPE_ASPECT' : type, name, null, partShape, true);
  P21.add('GEOMETRIC_ITEM_SPECIFIC_USAGE', '', null, aspect, representation, link);
  for (const step of steps.toReversed()) {
    const [own, path] = [
      [name, null, step.shape, true],
      [step.link, aspect],
    ];
    aspect =
      step === steps[0] && type !== 'SHAPE_ASPECT'
        ? P21.add({ COMPONENT_PATH_SHAPE_ASPECT: path, [type]: [], SHAPE_ASPECT: own })
        : P21.add('COMPONENT_PATH_SHAPE_ASPECT', ...own, ...path);
  }
  return aspect;
};

/** @type {(face: Face, request: Request) => void} */
const addDatum = (face, { letter }) => {
  if (typeof letter !== 'string' || !/^[A-Z]{1,3}$/.test(letter))
    throw new Refusal('Give letter as up to three capitals, such as A.');
  const datum = P21.add('DATUM', '', null, face.topShape, false, letter);
  P21.add('SHAPE_ASPECT_RELATIONSHIP', '', null, addFeature(face, 'datum face', 'DATUM_FEATURE'), datum);
  Object.assign(model.anchor, { datum });
};

/**
 * Each file gives a datum or a tolerance. AP242 allows only one system of the same datums, so a tolerance
 * that has them already lends its system.
 * @type {(files: P21.Model[], request: Request, face: Face) => Datums}
 */
const datumsIn = (files, { instances = [] }, { topShape, partShape }) => {
  const found = files.map((file, at) => {
    const name = String(instances[at] ?? (file.anchor.datum ? 'datum' : 'tolerance'));
    const instance = read(new P21.URI(`${file.uri()}#${name.replace('#', '')}`));
    if (!instance || (instance.type !== 'DATUM' && !systemOf(instance)))
      throw new Refusal(
        `${file.name()} has no datum at ${name}. Give its anchor or its number in instances.`,
      );
    return { file, instance };
  });
  /** @type {(file: P21.Model, name: string, instance: Instance) => P21.URI} */
  const linkTo = (file, name, instance) => {
    const link = anchored(file, name);
    return link && same(read(link), instance) ? link : numbered(instance.uri, instance.id);
  };
  const bases = found.filter(({ instance }) => instance.type === 'DATUM');
  const datums = bases.map(({ file, instance }) => {
    const letter = String(instance.parameters[4]);
    const shape = [topShape, partShape].find((each) => same(read(each), read(instance.parameters[2])));
    if (!shape)
      throw new Refusal(
        `Datum ${letter} belongs to another product. Take one of this part or this assembly.`,
      );
    return { letter, link: linkTo(file, 'datum', instance), shape };
  });
  for (const { file, instance } of found) {
    const system = systemOf(instance);
    const compartments = listed(system?.parameters[4]).map((each) => read(each)?.parameters ?? []);
    const isAlike =
      compartments.length === bases.length &&
      compartments.every((each, at) => same(read(each[4]), bases[at].instance) && each[5] === null);
    if (system && isAlike) return { datums, system: linkTo(file, 'datum_system', system) };
  }
  return { datums, system: undefined };
};

/** @type {(tolerance: Instance) => Instance | undefined} */
const systemOf = (tolerance) =>
  (tolerance.parts ?? [tolerance])
    .filter(({ type }) => type.includes('TOLERANCE'))
    .map(({ parameters }) => read(listed(parameters.at(-1))[0]))
    .find((each) => each?.type === 'DATUM_SYSTEM') ?? undefined;

/** @type {(face: Face, request: Request & { kind: string }, datums: Datum[]) => void} */
const requireSense = ({ label, surface }, { kind, value, diameter, material }, datums) => {
  if (!Object.hasOwn(KINDS, kind))
    throw new Refusal(`There is no kind ${kind}. Give datum, ${Object.keys(KINDS).join(', ')}.`);
  const rules = KINDS[kind];
  if (!(typeof value === 'number' && value > 0))
    throw new Refusal(`Give the ${kind} as a number of millimetres above zero.`);
  if (!rules.on.test(surface))
    throw new Refusal(
      kind === 'flatness'
        ? 'The face does not lie on a PLANE, so it has no flatness. Choose a flat face, or a surface profile.'
        : `The face lies on a ${surface}, so it has no ${kind}. Choose another face, or another kind.`,
    );
  if (rules.datums === 'none' && datums.length > 0)
    throw new Refusal(`A tolerance of ${kind} has no datums. Leave them out.`);
  if (rules.datums === 'needed' && datums.length === 0)
    throw new Refusal(`A tolerance of ${kind} needs a datum. Mark one, and give its file.`);
  if (datums.length > MOST_DATUMS || new Set(datums.map(({ letter }) => letter)).size < datums.length)
    throw new Refusal(`Give at most ${MOST_DATUMS} datums, each with a letter of its own.`);
  if (material !== undefined && material !== 'maximum' && material !== 'least')
    throw new Refusal('Give material as maximum or least, or leave it out.');
  if ((diameter || material) && (!rules.forAxis || surface === 'PLANE'))
    throw new Refusal(
      `A diameter zone and a material requirement hold for an axis, and the ${kind} of ${label} is about none. Leave them out.`,
    );
};

/** @type {(face: Face, datums: Datum[]) => P21.EID} */
const addSystem = ({ label, topShape }, datums) => {
  const compartments = datums.map(({ link, shape }) =>
    P21.add('DATUM_REFERENCE_COMPARTMENT', '', null, shape, false, link, null),
  );
  const name = `${datums.map(({ letter }) => letter).join('|')} for ${label}`;
  const system = P21.add('DATUM_SYSTEM', name, null, topShape, false, compartments);
  Object.assign(model.anchor, { datum_system: system });
  return system;
};

/** @type {(face: Face, request: Request & { kind: string }, datums: Datums) => void} */
const addTolerance = (face, request, { datums, system }) => {
  requireSense(face, request, datums);
  const { kind, value = 0, diameter, material } = request;
  const millimetre = P21.add({
    LENGTH_UNIT: [],
    NAMED_UNIT: [{ derived: true }],
    SI_UNIT: [new P21.Enumeration('MILLI'), new P21.Enumeration('METRE')],
  });
  const length = { type: 'LENGTH_MEASURE', value: new P21.Real(value) };
  const magnitude = P21.add('LENGTH_MEASURE_WITH_UNIT', length, millimetre);
  const own = [kind, null, magnitude, addFeature(face, 'toleranced face', 'SHAPE_ASPECT')];
  const systems = datums.length > 0 ? [[system ?? addSystem(face, datums)]] : [];
  const type = `${kind.replace(' ', '_').toUpperCase()}_TOLERANCE`;
  // Only the kinds that always have datums have an attribute for them.
  const isSimple = !material && (systems.length === 0 || KINDS[kind].datums === 'needed');
  const tolerance = isSimple
    ? P21.add(type, ...own, ...systems)
    : P21.add({
        GEOMETRIC_TOLERANCE: own,
        ...(systems.length > 0 && { GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE: systems }),
        ...(material && {
          GEOMETRIC_TOLERANCE_WITH_MODIFIERS: [
            [new P21.Enumeration(`${material.toUpperCase()}_MATERIAL_REQUIREMENT`)],
          ],
        }),
        [type]: [],
      });
  if (diameter) {
    const form = P21.add('TOLERANCE_ZONE_FORM', 'cylindrical or circular');
    P21.add('TOLERANCE_ZONE', '', null, face.topShape, false, [tolerance], form);
  }
  Object.assign(model.anchor, { tolerance });
};
