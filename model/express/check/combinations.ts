/** Annex B: which combinations of entities can have instances. */
import type { EntityType, Scope } from '../dictionary.ts';
import type { Shape } from '../shape.ts';
import type { SupertypeExpression } from '../syntax.ts';

export interface ShapeFault {
  code: string;
  message: string;
}

const listed = (entities: Iterable<EntityType>): string =>
  [...entities].map(({ spelling }) => spelling).join(', ');

export function shapeFaults(shape: Shape): ShapeFault[] {
  const { entities, parts, isComplex } = shape;
  const faults: ShapeFault[] = [];
  const addFault = (code: string, message: string): void => void faults.push({ code, message });
  if (isComplex) {
    const missing = [...entities].filter((entity) => !parts.includes(entity));
    if (missing.length > 0)
      addFault(
        'complex-instance',
        `lacks a record for ${listed(missing)}. A complex instance lists every supertype.`,
      );
    if (new Set(parts).size < parts.length)
      addFault('complex-instance', 'has two records of one entity. Keep one.');
    if (!isConnected(entities))
      addFault(
        'complex-instance',
        'joins entities that no supertype or subtype connects. Make them separate instances.',
      );
  }
  const supertypes = new Set([...entities].flatMap((entity) => entity.supertypes));
  for (const entity of entities) {
    if (entity.abstract && !supertypes.has(entity))
      addFault(
        'abstract-entity',
        `is of the abstract ${entity.spelling} and of none of its subtypes. Use a subtype.`,
      );
    for (const { subtypes, totalOver, scope } of entity.constraints) {
      const present = subtypes && presentIn(subtypes, scope, entities);
      if (present?.size && !allows(subtypes as SupertypeExpression, scope, entities))
        addFault(
          'supertype-constraint',
          `has ${listed(present)}, a combination that ${entity.spelling} does not allow of its subtypes. Choose another.`,
        );
      const total = totalOver.map((named) => scope.entity(named));
      if (total.length > 0 && !total.some((subtype) => entities.has(subtype)))
        addFault(
          'supertype-constraint',
          `is none of ${listed(total)}, as every ${entity.spelling} must be. Use one of them.`,
        );
    }
  }
  return faults;
}

function isConnected(entities: Set<EntityType>): boolean {
  const reached = new Set([...entities].slice(0, 1));
  for (const entity of reached)
    for (const other of entities)
      if (other.supertypes.includes(entity) || entity.supertypes.includes(other)) reached.add(other);
  return reached.size === entities.size;
}

function presentIn(
  expression: SupertypeExpression,
  scope: Scope,
  entities: Set<EntityType>,
): Set<EntityType> {
  if (expression.kind !== 'named')
    return new Set(expression.operands.flatMap((operand) => [...presentIn(operand, scope, entities)]));
  const entity = scope.find(expression.name);
  return new Set(entity?.kind === 'entity' && entities.has(entity) ? [entity] : []);
}

/** For an expression of which some entity is present. An entity may stand in it more than once. */
function allows(expression: SupertypeExpression, scope: Scope, entities: Set<EntityType>): boolean {
  if (expression.kind === 'named') return true;
  const operands = expression.operands.map((operand) => ({
    operand,
    present: presentIn(operand, scope, entities),
  }));
  const sound = operands.filter(
    ({ operand, present }) => present.size > 0 && allows(operand, scope, entities),
  );
  const all = presentIn(expression, scope, entities);
  if (expression.kind === 'AND') return sound.length === operands.length;
  if (expression.kind === 'ONEOF') return sound.some(({ present }) => present.size === all.size);
  // Half of an AND is no fault where another operand accounts for it.
  const isCovered = [...all].every((entity) => sound.some(({ present }) => present.has(entity)));
  return (
    isCovered &&
    operands.every((each) => each.present.size === 0 || sound.includes(each) || needsBoth(each.operand))
  );
}

function needsBoth(expression: SupertypeExpression): boolean {
  if (expression.kind === 'ANDOR') return expression.operands.every(needsBoth);
  return expression.kind === 'AND';
}
