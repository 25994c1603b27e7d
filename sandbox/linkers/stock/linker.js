/** Links a workplan to a workpiece as "as-is" or "to-be", or logs why not and returns null. */
function link(
  /** @type {P21.Model} */ workplan,
  /** @type {P21.Model} */ workpiece,
  /** @type {unknown} */ role,
) {
  /** @type {(reason: string) => null} */
  const fail = (reason) => {
    console.log(reason);
    return null;
  };
  /** @type {(value: unknown) => string} */
  const shown = (value) => (value === undefined ? 'not given' : JSON.stringify(value));
  /** @type {(anchor: P21.Anchor) => string[]} */
  const typesOf = (anchor) => {
    const instance = /** @type {P21.Instance | undefined} */ (anchor.$value?.valueOf());
    return instance?.id ? (instance.parts ?? [instance]).map((part) => String(part.type)) : [];
  };
  const { credentials, shape } = workpiece.anchor;
  const { executable } = workplan.anchor;

  if (role !== 'as-is' && role !== 'to-be') return fail(`The role is ${shown(role)}. Give as-is or to-be.`);
  if (!credentials)
    return fail(
      'The workpiece has no credentials anchor. Tag one with stage manufacturing and status released.',
    );
  const { stage, status, statusReason: reason } = credentials.tag;
  if (stage !== 'manufacturing')
    return fail(
      `The workpiece is not at stage manufacturing: its stage is ${shown(stage)}. Set credentials.stage when it is ready.`,
    );
  if (status !== 'released')
    return fail(
      `The workpiece is not released: its status is ${shown(status)}. ${reason ? `${reason} ` : ''}Have its owner release it.`,
    );
  if (!shape) return fail('The workpiece has no shape anchor. Make one with anchorage expose.');
  if (shape.tag.geometry !== 'brep')
    return fail(
      `The workpiece is not a B-rep: its geometry is ${shown(shape.tag.geometry)}, not "brep". Export it as a solid.`,
    );
  const shapeTypes = typesOf(shape);
  if (!shapeTypes.includes('PRODUCT_DEFINITION_SHAPE')) {
    return fail(
      `The shape anchor leads to ${shapeTypes.join('+') || 'no instance'}, not a product_definition_shape. Expose the workpiece again.`,
    );
  }
  if (!executable) return fail('The workplan has no executable anchor. Make one with anchorage expose.');
  const planTypes = typesOf(executable);
  if (!planTypes.some((type) => /^(MACHINING_)?(WORKPLAN|WORKINGSTEP|PROCESS_EXECUTABLE)$/.test(type))) {
    return fail(
      `The executable anchor leads to ${planTypes.join('+') || 'no instance'}, not a workplan. Expose the workplan again.`,
    );
  }

  const slots = /** @type {Record<string, P21.Anchor>} */ (model.anchor);
  slots.exec.$value = new P21.URI(`${workplan.uri()}#executable`);
  slots.shape.$value = new P21.URI(`${workpiece.uri()}#shape`);
  slots.role.$value = new P21.String(role);
  return model;
}
