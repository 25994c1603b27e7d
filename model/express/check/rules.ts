/** WHERE rules of entities and types, and global rules. A rule is broken only if it is FALSE: UNKNOWN passes. */
import type { DefinedType, EntityType, Routine } from '../dictionary.ts';
import { type Domain, domainOf } from '../domain.ts';
import type { Evaluation } from '../run/evaluation.ts';
import { compileRoutine } from '../run/routines.ts';
import { Aggregate, asLogical, type Datum, EntityValue, plain, Typed, Unevaluable } from '../run/values.ts';
import type { Shape, Slot } from '../shape.ts';
import type { WhereRule } from '../syntax.ts';
import type { NodeCheck, Report } from './report.ts';

const LONGEST_QUOTE = 300;

/** `refusal` is why no rule can be run at all, if that is so. */
export function ruleChecks(
  run: Evaluation,
  report: Report,
  refusal: string | undefined,
): { local: NodeCheck; global: (() => void)[] } {
  const { instances, schema } = run;
  const attempt: Evaluation['attempt'] = (work) => (refusal ? new Unevaluable(refusal) : run.attempt(work));

  function judge(
    node: number | undefined,
    owner: EntityType | DefinedType | Routine,
    rule: WhereRule,
    evaluate: () => Datum,
    where = '',
  ): void {
    const result = attempt(() => asLogical(evaluate()));
    if (result instanceof Unevaluable) report.unevaluated(node, nameOf(owner, rule), result.reason);
    else report.evaluated();
    if (result !== false) return;
    const [name, quote] = [
      nameOf(owner, rule),
      rule.text.length > LONGEST_QUOTE ? `${rule.text.slice(0, LONGEST_QUOTE)}…` : rule.text,
    ];
    report.add(node, node === undefined ? 'global-rule' : 'where-rule', name, () => {
      const subject = node === undefined ? 'The population' : report.describe(node, node) + where;
      return `${subject} breaks the rule ${name}, on line ${rule.line} of the schema. Make this hold: ${quote}`;
    });
  }

  /** The declared type and, in a select, the one that the value names. */
  function judgeValue(node: number, datum: Datum, declared: Domain, where: string): void {
    if (datum === null) return;
    const own = datum instanceof Typed && datum.domain !== declared ? datum.domain : declared;
    for (const type of own === declared ? declared.chain : new Set([...declared.chain, ...own.chain]))
      for (const rule of type.declaration.rules)
        judge(node, type, rule, () => run.evaluate(rule.condition, type.scope, datum), where);
    const value = plain(datum);
    if (declared.kind === 'SELECT')
      for (const select of nestedSelects(datum, declared))
        for (const rule of select.declaration.rules)
          judge(node, select, rule, () => run.evaluate(rule.condition, select.scope, datum), where);
    if (value instanceof Aggregate && own.aggregate && hasRules(own.member))
      for (const member of value.members) judgeValue(node, member, own.member, where);
  }

  /** The selects with rules through which the value belongs to the declared one. */
  function nestedSelects(datum: Datum, declared: Domain): DefinedType[] {
    const selects = declared.options.selects.filter(({ declaration }) => declaration.rules.length > 0);
    if (selects.length === 0) return selects;
    const types =
      datum instanceof Typed
        ? datum.domain.chain
        : datum instanceof EntityValue
          ? (instances.shapeOf(datum.node)?.entities ?? [])
          : [];
    const holding = new Set([...types].flatMap((type) => schema.selectsWith(type)));
    const hasOtherWay = [...types].some((type) => declared.options.direct.has(type));
    return hasOtherWay ? [] : selects.filter((select) => holding.has(select));
  }

  const plans = new Map<Shape, { entities: EntityType[]; slots: Slot[] }>();
  const extents = new Map<Shape, number[]>();
  for (let node = 0; node < instances.graph.size; node++) {
    const shape = instances.namedShapeOf(node);
    if (!shape || !report.isOwn(node)) continue;
    if (!extents.get(shape)?.push(node)) {
      extents.set(shape, [node]);
      const entities = [...shape.entities].filter(({ declaration }) => declaration.rules.length > 0);
      plans.set(shape, {
        entities,
        slots: shape.slots.filter(({ effective }) => {
          const [{ kind }, domain] = [effective.declaration, domainOf(effective)];
          // A derived select holds values of other attributes, which are judged there.
          return (
            hasRules(domain) &&
            (kind === 'explicit' ||
              (kind === 'derived' && (domain.aggregate ? domain.member : domain).kind !== 'SELECT'))
          );
        }),
      });
    }
  }

  const local: NodeCheck = (node) => {
    const shape = report.isOwn(node) && instances.namedShapeOf(node);
    if (!shape) return;
    const { entities, slots } = plans.get(shape) as { entities: EntityType[]; slots: Slot[] };
    for (const entity of entities)
      for (const rule of entity.declaration.rules)
        judge(node, entity, rule, () => run.evaluate(rule.condition, entity.scope, run.entity(node), entity));
    for (const slot of slots) {
      const { owner, declaration } = slot.effective;
      const value = attempt(() => run.entity(node).shape && run.attribute(run.entity(node), slot));
      if (value instanceof Unevaluable)
        report.unevaluated(node, `the type of ${owner.spelling}.${declaration.spelling}`, value.reason);
      else judgeValue(node, value, domainOf(slot.effective), `, attribute ${declaration.spelling},`);
    }
  };

  const extentOf = (entity: EntityType): Aggregate =>
    new Aggregate(
      'SET',
      [...extents].flatMap(([shape, nodes]) =>
        shape.entities.has(entity)
          ? nodes.filter((node) => instances.additions.has(node)).map((node) => run.entity(node))
          : [],
      ),
    );
  const global = schema.rules.map((routine) => (): void => {
    const begun = attempt(() => {
      const { body, conditions } = compileRoutine(routine);
      const variables = routine.declaration.extents.map((named) => extentOf(routine.scope.entity(named)));
      const frame = { run, self: null, variables, outer: undefined, bounds: undefined };
      body(frame);
      return { frame, conditions };
    });
    for (const [at, rule] of routine.declaration.rules.entries())
      if (begun instanceof Unevaluable) report.unevaluated(undefined, nameOf(routine, rule), begun.reason);
      else judge(undefined, routine, rule, () => begun.conditions[at]?.(begun.frame) ?? null);
  });
  return { local, global };
}

function nameOf({ spelling }: { spelling: string }, { label }: WhereRule): string {
  return `${spelling}.${label}`;
}

const ruled = new WeakMap<Domain, boolean>();

/** Whether a value of this type may have a rule to meet. */
function hasRules(domain: Domain): boolean {
  if (!ruled.has(domain)) {
    // A type may hold itself. Until the answer is worked out, yes is the safe one.
    ruled.set(domain, true);
    const isSelect = domain.kind === 'SELECT';
    const named = [...domain.chain, ...(isSelect ? domain.options.selects : [])];
    ruled.set(
      domain,
      named.some(({ declaration }) => declaration.rules.length > 0) ||
        // A select takes any specialization of its types, and those may bring rules of their own.
        (isSelect && domain.options.types.size > 0) ||
        (domain.aggregate !== undefined && hasRules(domain.member)),
    );
  }
  return ruled.get(domain) as boolean;
}
