import {
  type Attribute,
  type DefinedType,
  type EntityType,
  itemsOf,
  optionsOf,
  type Scope,
  typeChain,
} from './dictionary.ts';
import type { AggregateType, Expression, Type, TypeDeclaration } from './syntax.ts';

/** A number if the schema writes one, infinite for `?`; otherwise to be worked out for each instance. */
export type Bound = number | Expression;

/** The types that a select offers. */
interface Options {
  entities: Set<EntityType>;
  /** Those that a typed value may name: no select, but a type that is defined as one. */
  types: Set<DefinedType>;
  /** The selects within it, at any depth. */
  selects: DefinedType[];
  /** The types that the select itself names, as opposed to those of the selects within it. */
  direct: Set<EntityType | DefinedType>;
}

/** The values that a type allows, with its names seen through. Parts are made on demand, since types may hold themselves. */
export class Domain {
  readonly kind: Exclude<TypeDeclaration['underlying']['kind'], 'named'> | 'entity';
  /** The defined types that it goes by, the outermost first. */
  readonly chain: DefinedType[];
  readonly entity: EntityType | undefined;
  /** Where its bounds mean something, and the entity whose attributes they may name. */
  readonly scope: Scope;
  readonly owner: EntityType | undefined;
  /** An aggregate's bounds, or the least and the most characters or bits. */
  readonly low: Bound = 0;
  readonly high: Bound = Number.POSITIVE_INFINITY;
  readonly aggregate: AggregateType | undefined;
  #member: Domain | undefined;
  #items: string[] | undefined;
  #options: Options | undefined;

  constructor(type: Type | DefinedType, scope: Scope, owner?: EntityType) {
    const named = type.kind === 'named' ? scope.type(type) : type;
    this.chain = named.kind === 'type' ? typeChain(named) : [];
    const last = this.chain.at(-1);
    const written = last?.declaration.underlying ?? (named as Exclude<typeof named, DefinedType>);
    const essence = written.kind === 'named' ? (last as DefinedType).scope.entity(written) : written;
    [this.kind, this.scope, this.owner] = [essence.kind, last?.scope ?? scope, last ? undefined : owner];
    this.entity = essence.kind === 'entity' ? essence : undefined;
    this.aggregate = 'of' in essence ? essence : undefined;
    if ('bounds' in essence && essence.bounds)
      [this.low, this.high] = essence.bounds.map(boundOf) as [Bound, Bound];
    if ('width' in essence && essence.width)
      [this.low, this.high] = [essence.fixed ? boundOf(essence.width) : 0, boundOf(essence.width)];
  }

  get member(): Domain {
    this.#member ??= new Domain((this.aggregate as AggregateType).of, this.scope, this.owner);
    return this.#member;
  }

  /** The items of an enumeration, in order. */
  get items(): string[] {
    this.#items ??= itemsOf(this.chain.at(-1) as DefinedType);
    return this.#items;
  }

  get options(): Options {
    if (!this.#options) {
      const select = this.chain.at(-1) as DefinedType;
      const { underlying } = select.declaration;
      const direct = new Set(
        underlying.kind === 'SELECT' ? underlying.items.map((item) => select.scope.type(item)) : [],
      );
      this.#options = { entities: new Set(), types: new Set(), selects: [], direct };
      for (const option of optionsOf(select)) {
        const entity = option.kind === 'entity' ? option : domainOf(option).entity;
        if (entity) this.#options.entities.add(entity);
        else if (option.kind === 'type' && option.declaration.underlying.kind !== 'SELECT')
          this.#options.types.add(option);
        if (option.kind === 'type' && domainOf(option).kind === 'SELECT') this.#options.selects.push(option);
      }
    }
    return this.#options;
  }

  /** Spells the type as a schema would, without bounds. */
  toString(): string {
    return (
      (this.chain[0] ?? this.entity)?.spelling ??
      (this.aggregate ? `${this.kind} OF ${this.member}` : this.kind)
    );
  }
}

function boundOf(expression: Expression): Bound {
  if (expression.kind === 'unary' && expression.operator === '-' && expression.operand.kind === 'literal')
    return -Number(expression.operand.value);
  return expression.kind === 'literal' ? Number(expression.value ?? Number.POSITIVE_INFINITY) : expression;
}

const domains = new WeakMap<Attribute | DefinedType, Domain>();

export function domainOf(declared: Attribute | DefinedType): Domain {
  let domain = domains.get(declared);
  if (!domain) {
    domain =
      'owner' in declared
        ? new Domain(declared.type, declared.scope, declared.owner)
        : new Domain(declared, declared.scope);
    domains.set(declared, domain);
  }
  return domain;
}
