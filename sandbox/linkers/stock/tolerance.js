/**
 * Puts a flatness tolerance on one face of one occurrence in a split or exposed assembly.
 * `occurrence` lists the anchors of the usages from the top down. `face` is an anchor of the assembly, or
 * an instance number in the file of the part. `flatness` is in millimetres. `representation`, given like
 * `face`, is needed where the solid is not an item of the part's own shape representation.
 */
function link(
  /** @type {P21.Model} */ assembly,
  /** @type {Request} */ { occurrence, face, flatness, representation } = {},
) {
  /** @type {(reason: string) => null} */
  const fail = (reason) => {
    console.log(reason);
    return null;
  };
  /** @type {(name: string) => P21.URI | null} */
  const anchored = (name) =>
    assembly.anchor[name] ? new P21.URI(`${assembly.uri()}#${encodeURIComponent(name)}`) : null;
  /** @type {(a: Instance | null, b: Instance | null) => boolean} */
  const same = (a, b) => a !== null && b !== null && a.id === b.id && a.uri === b.uri;

  if (!(typeof flatness === 'number' && flatness > 0))
    return fail('Give flatness as a number of millimetres above zero.');
  if (!Array.isArray(occurrence) || occurrence.length === 0)
    return fail('Give occurrence as the anchors of the usages, from the top down.');
  /** @type {Instance | null} */
  let component = null;
  for (const name of occurrence) {
    const usage = read(anchored(name));
    if (usage?.type !== 'NEXT_ASSEMBLY_USAGE_OCCURRENCE')
      return fail(`<${name}> is not an occurrence. Run anchorage inspect to list the anchors.`);
    if (component && !same(component, read(usage.parameters[3])))
      return fail(`<${name}> is not inside the occurrence before it. Check the order.`);
    component = read(usage.parameters[4]);
  }

  // An occurrence is named after its product.
  const words = occurrence[occurrence.length - 1].replace(/.*\./, '').split('_');
  const part = words
    .map((_, at) => words.slice(0, at + 1).join('_'))
    .find((name) => same(component, read(anchored(name))));
  if (!part || !component)
    return fail('The part has no anchors of its own. Split or expose the assembly again.');
  const partFile = component.uri;
  /** @type {(name: string) => P21.URI | null} */
  const inPart = (name) =>
    /^#?\d+$/.test(name) ? new P21.URI(`${partFile}#${name.replace('#', '')}`) : anchored(name);
  const [faceLink, shapeLink] = [inPart(String(face)), inPart(String(representation ?? `${part}_shape`))];
  const found = read(faceLink);
  if (!found || !/^(ADVANCED_FACE|FACE_SURFACE)$/.test(found.type))
    return fail(`${face} is not a face. Give the anchor or the number of an ADVANCED_FACE.`);
  if (read(found.parameters[2])?.type !== 'PLANE')
    return fail(`${face} does not lie on a PLANE, so it has no flatness. Choose a flat face.`);
  const solids = listedIn(read(shapeLink))
    .map(read)
    .filter((item) => /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)$/.test(item?.type ?? ''));
  /** @type {(shell: Instance | null) => boolean} */
  const holds = (shell) => shell?.uri === found.uri && listedIn(shell).some((each) => `${each}` === found.id);
  if (!solids.some((solid) => holds(read(solid?.parameters[1]))))
    return fail(`${face} is not a face of ${part}. Check it, or give the representation that holds it.`);

  const slots = /** @type {Record<string, P21.Anchor>} */ (model.anchor);
  slots.path.$value = new P21.List(...occurrence.map(anchored));
  slots.assembly_shape.$value = anchored(`${occurrence[0].replace(/\..*/, '')}_pds`);
  slots.part_shape.$value = anchored(`${part}_pds`);
  if (!slots.assembly_shape.$value || !slots.part_shape.$value)
    return fail('The assembly or the part has no _pds anchor. Split or expose it again.');
  slots.representation.$value = shapeLink;
  slots.face.$value = faceLink;
  slots.flatness.$value = new P21.Real(flatness);
  // A number means this face only as long as the file stays as it is.
  const byNumber = [faceLink, shapeLink].some((link) => /#\d+$/.test(String(link)));
  model.set_schema_population(byNumber ? [new P21.Population(partFile, null, true)] : []);
  return model;
}

/**
 * An instance as this script reads it.
 * @typedef {{ id: string, uri: string, type: string, parameters: unknown[] }} Instance
 */

/** @typedef {{ occurrence?: string[], face?: string | number, flatness?: number, representation?: string | number }} Request */

/**
 * The instance that a link leads to, or null.
 * @param {unknown} link
 * @returns {Instance | null}
 */
const read = (link) => (link instanceof P21.Wrapper ? link.valueOf() : null);

/** @type {(instance: Instance | null) => unknown[]} */
const listedIn = (instance) => /** @type {unknown[] | undefined} */ (instance?.parameters?.[1]) ?? [];
