/** INVERSE and UNIQUE, which relate an instance to others. */
import { invertedBy, namedAttribute } from '../compile.ts';
import type { Attribute, EntityType } from '../dictionary.ts';
import { domainOf } from '../domain.ts';
import type { Evaluation } from '../run/evaluation.ts';
import { MISFIT, spelling, Unevaluable } from '../run/values.ts';
import type { Shape } from '../shape.ts';
import type { Claim } from './claims.ts';
import type { NodeCheck, Report } from './report.ts';

type ShapeCheck = (node: number, shape: Shape) => void;

/** `claim` is given each value that must be unique. */
export function relationCheck(run: Evaluation, report: Report, claim: (claim: Claim) => void): NodeCheck {
  const { instances } = run;
  const [byEntity, byShape] = [new Map<EntityType, ShapeCheck[]>(), new Map<Shape, ShapeCheck[]>()];
  const checksOf = (entity: EntityType): ShapeCheck[] => {
    const checks = byEntity.get(entity) ?? [
      ...entity.attributes.filter(isBoundedInverse).map((attribute) => inverseCheck(attribute, run, report)),
      ...entity.declaration.unique.map((_, at) => uniqueCheck(entity, at, run, report, claim)),
    ];
    byEntity.set(entity, checks);
    return checks;
  };
  return (node) => {
    const shape = instances.shapeOf(node);
    if (!shape || !report.isOwn(node)) return;
    let checks = byShape.get(shape);
    if (!checks) {
      checks = [...shape.entities].flatMap(checksOf);
      byShape.set(shape, checks);
    }
    for (const check of checks) check(node, shape);
  };
}

function isBoundedInverse(attribute: Attribute): boolean {
  const domain = attribute.declaration.kind === 'inverse' && domainOf(attribute);
  return domain && (!domain.aggregate || domain.low !== 0 || domain.high !== Number.POSITIVE_INFINITY);
}

function inverseCheck(attribute: Attribute, run: Evaluation, report: Report): ShapeCheck {
  const [role, domain] = [invertedBy(attribute), domainOf(attribute)];
  const name = `${attribute.owner.spelling}.${attribute.declaration.spelling}`;
  const fixed = domain.aggregate
    ? typeof domain.low === 'number' && typeof domain.high === 'number' && [domain.low, domain.high]
    : [1, 1];
  return (node) => {
    const bounds =
      fixed ||
      run.attempt(() => [domain.low, domain.high].map((bound) => run.bound(bound, domain, run.entity(node))));
    if (bounds instanceof Unevaluable)
      return report.unevaluated(node, `the bounds of ${name}`, bounds.reason);
    const count = run.instances.usersOf(node, role, domain.kind === 'BAG').length;
    const [low, high] = [bounds[0] ?? 0, bounds[1] ?? count];
    if (count >= low && count <= high) return;
    if (count < low && run.instances.isUsedByMisfit(node, role.user))
      return report.unevaluated(node, name, MISFIT);
    const [allowed, by] = [
      low === high ? low : count < low ? `at least ${low}` : `at most ${high}`,
      `${role.user.spelling}.${role.attribute.declaration.spelling}`,
    ];
    report.add(
      node,
      'inverse',
      name,
      () =>
        `${report.describe(node, node)} is used ${count} times as ${by}, and ${name} asks for ${allowed}. ${count < low ? 'Add' : 'Remove'} a use.`,
    );
  };
}

function uniqueCheck(
  entity: EntityType,
  place: number,
  run: Evaluation,
  report: Report,
  claim: (claim: Claim) => void,
): ShapeCheck {
  const { label, attributes: names } = entity.declaration.unique[
    place
  ] as EntityType['declaration']['unique'][number];
  const [attributes, rule] = [
    names.map((name) => namedAttribute(entity, name)),
    `${entity.spelling}.${label}`,
  ];
  const same = attributes.map(({ declaration }) => declaration.spelling).join(' and ');
  const clash = (node: number, first: number): void =>
    report.add(
      node,
      'unique',
      rule,
      () =>
        `${report.describe(node, node)} has the same ${same} as ${report.describe(first, node)}, which ${rule} forbids. Change one.`,
    );
  return (node, shape) => {
    const values = run.attempt(() =>
      attributes.map((attribute) => run.attribute(run.entity(node), shape.slotOf(attribute))),
    );
    if (values instanceof Unevaluable) return report.unevaluated(node, rule, values.reason);
    if (!values.includes(null))
      claim({
        node,
        key: `${entity.scope.schema.name}.${entity.name}.${place} ${values.map(spelling)}`,
        clash,
      });
  };
}
