import { type Limits, raiseLimit } from '../../limits.ts';
import { invertedBy } from '../compile.ts';
import { type Attribute, attributeOf, type Constant, type EntityType, type Scope } from '../dictionary.ts';
import { type Bound, Domain, domainOf } from '../domain.ts';
import type { Instances } from '../instances.ts';
import type { Schema } from '../schema.ts';
import type { Shape, Slot } from '../shape.ts';
import type { Expression } from '../syntax.ts';
import { type Code, Environment, type Frame } from './environment.ts';
import { compileExpression } from './expressions.ts';
import { readAttribute } from './read.ts';
import { Results } from './results.ts';
import {
  Aggregate,
  asNumber,
  Bits,
  type Datum,
  distinct,
  EntityValue,
  EnumerationItem,
  giveUp,
  MISFIT,
  plain,
  Typed,
  UNKNOWN,
  Unevaluable,
} from './values.ts';

const STEPS_BETWEEN_CLOCKS = 100_000;
const NOTHING = new Aggregate('SET', []);
const codes = new WeakMap<Expression, Code>();

/** What running code can ask of a population, and the bounds on that code. */
export class Evaluation {
  readonly schema: Schema;
  readonly instances: Instances;
  readonly results: Results;
  readonly #limits: Limits;
  readonly #deadline: number;
  readonly #entities: (EntityValue | undefined)[] = [];
  readonly #constants = new Map<Constant, Datum>();
  readonly #types = new Map<Shape | Domain | string, Aggregate>();
  readonly #roles = new Map<string, { user: EntityType; attribute: Attribute } | undefined>();
  #steps = 0;
  #allowed = 0;
  #nextLook = 0;
  #depth = 0;

  /** `deadline` is a time of `performance.now()`. */
  constructor(instances: Instances, limits: Limits, deadline: number) {
    this.instances = instances;
    this.schema = instances.schema;
    this.results = new Results(instances.additions);
    this.#limits = limits;
    this.#deadline = deadline;
  }

  /** Runs one rule, with a fresh allowance of steps. */
  attempt<Result>(work: () => Result): Result | Unevaluable {
    [this.#depth, this.#allowed] = [0, this.#steps + this.#limits.ruleSteps];
    this.#nextLook = Math.min(this.#nextLook, this.#allowed);
    try {
      this.spend(1);
      return work();
    } catch (thrown) {
      if (thrown instanceof Unevaluable) return thrown;
      // The host's stack, or the length of its strings, has given out before a limit did.
      if (thrown instanceof RangeError) return new Unevaluable('it is too deep or too large');
      throw thrown;
    }
  }

  spend(steps: number): void {
    this.#steps += steps;
    if (this.#steps < this.#nextLook) return;
    const { ruleSteps, rulesMs } = this.#limits;
    if (this.#steps > this.#allowed)
      giveUp(`it takes more than ${ruleSteps} steps. ${raiseLimit('ruleSteps')}`);
    if (performance.now() > this.#deadline)
      giveUp(`the rules have taken more than ${rulesMs} ms. ${raiseLimit('rulesMs')}`);
    this.#nextLook = Math.min(this.#steps + STEPS_BETWEEN_CLOCKS, this.#allowed);
  }

  enter(): void {
    this.spend(1);
    if (++this.#depth > this.#limits.ruleDepth)
      giveUp(`its calls go more than ${this.#limits.ruleDepth} deep. ${raiseLimit('ruleDepth')}`);
  }

  leave(): void {
    this.#depth--;
  }

  /** An expression outside any function. `owner` is the entity whose attributes it may name. */
  evaluate(expression: Expression, scope: Scope, self: Datum, owner?: EntityType): Datum {
    const code = codes.get(expression) ?? compileExpression(expression, new Environment(scope, owner));
    codes.set(expression, code);
    this.enter();
    const value = code({ run: this, self, variables: [], outer: undefined, bounds: undefined });
    this.leave();
    return value;
  }

  entity(node: number): EntityValue {
    if (this.#entities.length === 0) this.#entities.length = this.instances.graph.size;
    this.#entities[node] ??= new EntityValue(node, this.instances.shapeOf(node));
    return this.#entities[node];
  }

  /** Reads an attribute. The result is indeterminate if the instance has no such attribute. */
  attribute(entity: EntityValue, slot: Slot | undefined): Datum {
    if (!slot) return null;
    const known = entity.values[slot.index];
    if (known !== undefined) return known;
    const { effective } = slot;
    const { declaration, scope, owner } = effective;
    let value: Datum;
    if (declaration.kind === 'derived')
      value = this.conform(
        this.evaluate(declaration.value, scope, entity, owner),
        domainOf(effective),
        entity,
      );
    else if (declaration.kind === 'inverse') value = this.#inverse(entity, effective);
    else value = entity.node < 0 ? null : readAttribute(this, entity, slot);
    entity.values[slot.index] = value;
    const { additions } = this.instances;
    if (additions.isInDoubt)
      additions.onSettling(() => entity.values.fill(undefined, slot.index, slot.index + 1));
    return value;
  }

  constant(constant: Constant): Datum {
    const { declaration, scope } = constant;
    if (!this.#constants.has(constant))
      this.#constants.set(
        constant,
        this.conform(
          this.evaluate(declaration.value, scope, null),
          new Domain(declaration.type, scope),
          null,
        ),
      );
    return this.#constants.get(constant) as Datum;
  }

  /** `context` is the frame whose variables, or the instance whose attributes, the bound may name. */
  bound(bound: Bound, { scope, owner }: Domain, context: Frame | EntityValue | null): number | null {
    if (typeof bound === 'number') return bound;
    const inFunction = context && 'variables' in context && context.bounds?.get(bound);
    return asNumber(
      inFunction
        ? inFunction(context)
        : this.evaluate(bound, scope, context instanceof EntityValue ? context : null, owner),
    );
  }

  /** A value as a variable or an attribute of that type holds it. An aggregate takes on the declared kind and first index. */
  conform(datum: Datum, domain: Domain, context: Frame | EntityValue | null): Datum {
    const { kind } = domain;
    if (datum === null || kind === 'entity' || kind === 'SELECT') return datum;
    if (datum instanceof Aggregate && datum.kind === kind && kind !== 'ARRAY' && domain.chain.length === 0)
      return datum;
    let value = plain(datum);
    if (value instanceof Aggregate && domain.aggregate && kind !== 'AGGREGATE') {
      const first =
        kind === 'ARRAY'
          ? domain.aggregate.bounds
            ? this.bound(domain.low, domain, context)
            : value.first
          : 1;
      if (value.kind !== kind || value.first !== first) {
        this.spend(value.members.length >> 2);
        const members = domain.member.aggregate
          ? value.members.map((member) => this.conform(member, domain.member, context))
          : value.members;
        const bounds =
          typeof domain.low === 'number' && typeof domain.high === 'number'
            ? ([domain.low, domain.high] as [number, number])
            : undefined;
        value = new Aggregate(
          domain.aggregate.kind as Aggregate['kind'],
          kind === 'SET' ? distinct(members) : members,
          first ?? 1,
          bounds,
        );
      }
    }
    if (datum instanceof Typed) return value === datum.value ? datum : new Typed(datum.domain, value);
    return domain.chain.length > 0 && !(value instanceof EntityValue) ? new Typed(domain, value) : value;
  }

  /** With the entity's own attributes or, as some schemas have it, with all that it inherits too. */
  construct(entity: EntityType, args: Datum[]): EntityValue {
    const shape = this.schema.shapeOfParts([entity]);
    const all = [...entity.lineage]
      .flatMap(({ attributes }) => attributes)
      .filter((each) => each.origin === each && each.declaration.kind === 'explicit');
    const own = all.filter(({ owner }) => owner === entity);
    const given =
      [own, all].find(({ length }) => length === args.length) ??
      giveUp(`it builds ${entity.spelling} from ${args.length} values`);
    const built = new EntityValue(-1, shape);
    this.spend(all.length + 1);
    for (const [at, attribute] of given.entries()) {
      const slot = shape.slotOf(attribute) as Slot;
      if (slot.effective.declaration.kind === 'explicit')
        built.values[slot.index] = this.conform(args[at] as Datum, domainOf(attribute), built);
    }
    return built;
  }

  /** An instance of these entities, with the explicit attributes of the sources. */
  build(parts: EntityType[], sources: EntityValue[]): EntityValue {
    const built = new EntityValue(-1, this.schema.shapeOfParts(parts));
    this.spend(built.shape.slots.length);
    for (const { origin, effective, index } of built.shape.slots)
      if (effective.declaration.kind === 'explicit')
        for (const source of sources)
          built.values[index] ??= this.attribute(source, source.shape.slotOf(origin));
    return built;
  }

  withAttribute(entity: EntityValue, slot: Slot, value: Datum): EntityValue {
    const copy = this.build(entity.shape.parts, [entity]);
    copy.values[(copy.shape.slotOf(slot.origin) as Slot).index] = this.conform(
      value,
      domainOf(slot.effective),
      copy,
    );
    return copy;
  }

  enumerationsWith(item: string): Domain[] {
    return this.schema.enumerationsWith(item).map(domainOf);
  }

  typesOf(datum: Datum): Aggregate {
    const value = plain(datum);
    if (value === null) return NOTHING;
    const key =
      value instanceof EntityValue
        ? value.shape
        : datum instanceof Typed
          ? datum.domain
          : simpleTypeOf(value);
    let types = this.#types.get(key);
    if (!types) {
      const simple = typeof key === 'string' ? key : key instanceof Domain ? key.kind : '';
      const defined = typeof key === 'string' ? [] : key instanceof Domain ? key.chain : key.entities;
      types = new Aggregate('SET', [...this.schema.namesOf(defined), ...(GENERALIZATIONS[simple] ?? [])]);
      this.#types.set(key, types);
    }
    return types;
  }

  /** `role` is `SCHEMA.ENTITY.ATTRIBUTE`, or empty for any. */
  usedIn(datum: Datum, role: string | null): Datum {
    const entity = plain(datum);
    if (entity === null || role === null) return null;
    if (!(entity instanceof EntityValue) || entity.node < 0) return new Aggregate('BAG', []);
    entity.users ??= new Map();
    let users = entity.users.get(role);
    if (!users) {
      const wanted = role === '' ? undefined : this.#role(role);
      users = new Aggregate('BAG', role === '' || wanted ? this.#users(entity, wanted, false) : []);
      users.results = null;
      this.results.keepIn(entity.users, role, users);
    }
    return users;
  }

  rolesOf(datum: Datum): Datum {
    const entity = plain(datum);
    if (!(entity instanceof EntityValue)) return entity === null ? null : NOTHING;
    const roles = entity.node < 0 ? [] : this.instances.rolesOf(entity.node);
    return new Aggregate(
      'SET',
      roles.map(({ owner, scope, declaration }) => `${scope.schema.name}.${owner.name}.${declaration.name}`),
    );
  }

  #role(role: string): { user: EntityType; attribute: Attribute } | undefined {
    if (!this.#roles.has(role)) {
      const [, entity = '', name = ''] = /^(.*)\.(.*)$/.exec(role.toUpperCase()) ?? [];
      const user = this.schema.qualifiedType(entity);
      const attribute = user?.kind === 'entity' && attributeOf(user, name)?.origin;
      this.#roles.set(role, attribute ? { user, attribute } : undefined);
    }
    return this.#roles.get(role);
  }

  #users(
    { node }: EntityValue,
    role: { user: EntityType; attribute: Attribute } | undefined,
    repeats: boolean,
  ): EntityValue[] {
    if (node < 0) return [];
    this.spend(this.instances.useCount(node) >> 2);
    if (role && this.instances.isUsedByMisfit(node, role.user)) giveUp(MISFIT);
    return this.instances.usersOf(node, role, repeats).map((user) => this.entity(user));
  }

  #inverse(entity: EntityValue, attribute: Attribute): Datum {
    const { kind } = domainOf(attribute);
    const users = this.#users(entity, invertedBy(attribute), kind === 'BAG');
    return kind === 'SET' || kind === 'BAG' ? new Aggregate(kind, users) : (users[0] ?? null);
  }
}

const GENERALIZATIONS: Record<string, string[]> = {
  INTEGER: ['INTEGER', 'REAL', 'NUMBER'],
  REAL: ['REAL', 'NUMBER'],
  BOOLEAN: ['BOOLEAN', 'LOGICAL'],
  ...Object.fromEntries(
    ['NUMBER', 'LOGICAL', 'STRING', 'BINARY', 'ARRAY', 'BAG', 'LIST', 'SET'].map((name) => [name, [name]]),
  ),
};

/** A number that has no declared type is an integer if it is whole. */
function simpleTypeOf(value: Exclude<Datum, null | Typed | EntityValue>): string {
  if (typeof value === 'number') return Number.isInteger(value) ? 'INTEGER' : 'REAL';
  if (value instanceof Aggregate) return value.kind ?? 'LIST';
  if (value instanceof EnumerationItem) return 'ENUMERATION';
  return value instanceof Bits ? 'BINARY' : value === UNKNOWN ? 'LOGICAL' : (typeof value).toUpperCase();
}
