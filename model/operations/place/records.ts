/**
 * The instances and references of an assembly file. The assembly's own come first. Each occurrence then has a
 * block of numbers that it keeps for life, so that a change to one touches no line of another.
 */
import { type Anchor, type Entity, type Instance, is, type Reference, type Value } from '../../p21/value.ts';
import type { Vector } from '../../product/motion.ts';
import type { Position } from './position.ts';

/** The addresses of the instances that an occurrence needs of its model, as the assembly file spells them. */
export interface Links {
  definition: string;
  representation: string;
  /** Some exports have no placement at their origin. The assembly's own, which is the same, then stands in. */
  origin?: string | undefined;
}

export interface Occurrence extends Position {
  name: string;
  /** The first number of its block. */
  first: number;
  links: Links;
}

export const FIRST_BLOCK = 100;
export const BLOCK_SIZE = 20;

const OWN = {
  application: 1,
  protocol: 2,
  productContext: 3,
  definitionContext: 4,
  product: 5,
  category: 6,
  formation: 7,
  definition: 8,
  shape: 9,
  tie: 10,
  representation: 11,
  origin: 12,
  context: 16,
  millimetre: 17,
  radian: 18,
  steradian: 19,
  uncertainty: 20,
};

/** The place of each instance and reference in an occurrence's block. */
const IN_BLOCK = {
  usage: 0,
  placement: 1,
  point: 2,
  z: 3,
  x: 4,
  shape: 5,
  transformation: 6,
  relationship: 7,
  tie: 8,
  definition: 10,
  representation: 11,
  origin: 12,
};

const DERIVED: Value = { derived: true };

const ref = (number: number): Value => ({ ref: `#${number}` });
const part = (type: string, ...parameters: Value[]): Entity => ({ type, parameters });
const complex = (number: number, ...parts: Entity[]): Instance => ({ id: `#${number}`, parts });
const simple = (number: number, type: string, ...parameters: Value[]): Instance => ({
  id: `#${number}`,
  type,
  parameters,
});

/** The anchors that a split model would give to a product of this name. */
export function ownAnchors(product: string): Anchor[] {
  const anchors: [string, number][] = [
    ['shape', OWN.shape],
    [product, OWN.definition],
    [`${product}_shape`, OWN.representation],
    [`${product}_wcs`, OWN.origin],
    [`${product}_pds`, OWN.shape],
  ];
  return anchors.map(([name, number]) => ({ name, item: ref(number), tags: {} }));
}

export function referencesOf(occurrences: Occurrence[]): Reference[] {
  return occurrences.flatMap(({ first, links }) =>
    (['definition', 'representation', 'origin'] as const).flatMap((role) => {
      const uri = links[role];
      return uri === undefined ? [] : { id: `#${first + IN_BLOCK[role]}`, item: { uri }, tags: {} };
    }),
  );
}

export function instancesOf(title: string, occurrences: Occurrence[]): Instance[] {
  const placements = occurrences.map(({ first }) => ref(first + IN_BLOCK.placement));
  return [
    ...productInstances(title),
    simple(
      OWN.representation,
      'SHAPE_REPRESENTATION',
      title,
      [ref(OWN.origin), ...placements],
      ref(OWN.context),
    ),
    ...placementInstances(OWN.origin, { at: [0, 0, 0], z: [0, 0, 1], x: [1, 0, 0] }),
    ...contextInstances(),
    ...occurrences.flatMap(occurrenceInstances),
  ];
}

function productInstances(title: string): Instance[] {
  const application = ref(OWN.application);
  return [
    simple(OWN.application, 'APPLICATION_CONTEXT', 'managed model based 3d engineering'),
    simple(
      OWN.protocol,
      'APPLICATION_PROTOCOL_DEFINITION',
      'international standard',
      'ap242_managed_model_based_3d_engineering',
      2014n,
      application,
    ),
    simple(OWN.productContext, 'PRODUCT_CONTEXT', '', application, 'mechanical'),
    simple(OWN.definitionContext, 'PRODUCT_DEFINITION_CONTEXT', 'part definition', application, 'design'),
    simple(OWN.product, 'PRODUCT', title, title, '', [ref(OWN.productContext)]),
    simple(OWN.category, 'PRODUCT_RELATED_PRODUCT_CATEGORY', 'part', null, [ref(OWN.product)]),
    simple(OWN.formation, 'PRODUCT_DEFINITION_FORMATION', '', '', ref(OWN.product)),
    simple(
      OWN.definition,
      'PRODUCT_DEFINITION',
      'design',
      '',
      ref(OWN.formation),
      ref(OWN.definitionContext),
    ),
    simple(OWN.shape, 'PRODUCT_DEFINITION_SHAPE', '', '', ref(OWN.definition)),
    simple(OWN.tie, 'SHAPE_DEFINITION_REPRESENTATION', ref(OWN.shape), ref(OWN.representation)),
  ];
}

/** A placement at `number`, followed by its point and its two directions. */
function placementInstances(number: number, { at, z, x }: Position): Instance[] {
  return [
    simple(number, 'AXIS2_PLACEMENT_3D', '', ref(number + 1), ref(number + 2), ref(number + 3)),
    simple(number + 1, 'CARTESIAN_POINT', '', at),
    simple(number + 2, 'DIRECTION', '', z),
    simple(number + 3, 'DIRECTION', '', x),
  ];
}

/** Each model keeps its own context, and with it its own units, so nothing is ever scaled here. */
function contextInstances(): Instance[] {
  const named = part('NAMED_UNIT', DERIVED);
  return [
    complex(
      OWN.context,
      part('GEOMETRIC_REPRESENTATION_CONTEXT', 3n),
      part('GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT', [ref(OWN.uncertainty)]),
      part('GLOBAL_UNIT_ASSIGNED_CONTEXT', [OWN.millimetre, OWN.radian, OWN.steradian].map(ref)),
      part('REPRESENTATION_CONTEXT', 'assembly', '3D'),
    ),
    complex(
      OWN.millimetre,
      part('LENGTH_UNIT'),
      named,
      part('SI_UNIT', { enum: 'MILLI' }, { enum: 'METRE' }),
    ),
    complex(OWN.radian, named, part('PLANE_ANGLE_UNIT'), part('SI_UNIT', null, { enum: 'RADIAN' })),
    complex(OWN.steradian, named, part('SI_UNIT', null, { enum: 'STERADIAN' }), part('SOLID_ANGLE_UNIT')),
    simple(
      OWN.uncertainty,
      'UNCERTAINTY_MEASURE_WITH_UNIT',
      { type: 'LENGTH_MEASURE', value: 1e-6 },
      ref(OWN.millimetre),
      'distance_accuracy_value',
      '',
    ),
  ];
}

function occurrenceInstances({ name, first, links, ...position }: Occurrence): Instance[] {
  const number = (role: keyof typeof IN_BLOCK): number => first + IN_BLOCK[role];
  const use = (role: keyof typeof IN_BLOCK): Value => ref(number(role));
  const origin = links.origin === undefined ? ref(OWN.origin) : use('origin');
  return [
    simple(
      number('usage'),
      'NEXT_ASSEMBLY_USAGE_OCCURRENCE',
      name,
      name,
      '',
      ref(OWN.definition),
      use('definition'),
      null,
    ),
    ...placementInstances(number('placement'), position),
    simple(number('shape'), 'PRODUCT_DEFINITION_SHAPE', '', '', use('usage')),
    simple(number('transformation'), 'ITEM_DEFINED_TRANSFORMATION', '', '', origin, use('placement')),
    complex(
      number('relationship'),
      part('REPRESENTATION_RELATIONSHIP', '', '', use('representation'), ref(OWN.representation)),
      part('REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION', use('transformation')),
      part('SHAPE_REPRESENTATION_RELATIONSHIP'),
    ),
    simple(number('tie'), 'CONTEXT_DEPENDENT_SHAPE_REPRESENTATION', use('relationship'), use('shape')),
  ];
}

/** Reads back what the functions above write. It does not notice other content, so write the result again and compare. */
export function recordedIn(
  instances: Instance[],
  references: Reference[],
): { title: string; occurrences: Occurrence[] } {
  const records = new Map(instances.flatMap((each) => ('parts' in each ? [] : [[each.id, each.parameters]])));
  const addresses = new Map(references.flatMap(({ id, item }) => (is(item, 'uri') ? [[id, item.uri]] : [])));
  const vectorAt = (number: number): Vector => {
    const list = records.get(`#${number}`)?.[1];
    return [0, 1, 2].map((axis) =>
      Array.isArray(list) && typeof list[axis] === 'number' ? list[axis] : 0,
    ) as Vector;
  };
  const occurrences = instances
    .filter((each) => 'type' in each && each.type === 'NEXT_ASSEMBLY_USAGE_OCCURRENCE')
    .map(({ id }): Occurrence => {
      const first = Number(id.slice(1));
      const address = (role: keyof Links): string | undefined => addresses.get(`#${first + IN_BLOCK[role]}`);
      return {
        name: String(records.get(id)?.[0]),
        first,
        at: vectorAt(first + IN_BLOCK.point),
        z: vectorAt(first + IN_BLOCK.z),
        x: vectorAt(first + IN_BLOCK.x),
        links: {
          definition: address('definition') ?? '',
          representation: address('representation') ?? '',
          origin: address('origin'),
        },
      };
    });
  return { title: String(records.get(`#${OWN.product}`)?.[0]), occurrences };
}
