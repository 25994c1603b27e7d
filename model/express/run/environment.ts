/** Where code finds its variables. Schema text becomes a tree of closures over these, and never source code. */
import type { EntityType, Scope } from '../dictionary.ts';
import type { Domain } from '../domain.ts';
import type { Expression } from '../syntax.ts';
import type { Evaluation } from './evaluation.ts';
import type { Datum } from './values.ts';

/** One run of a function or a rule. */
export interface Frame {
  run: Evaluation;
  self: Datum;
  variables: Datum[];
  /** The frame of the function that this one is declared in. */
  outer: Frame | undefined;
  /** The bounds in the function's own types, which may name its variables. */
  bounds: Map<Expression, Code> | undefined;
}

export type Code = (frame: Frame) => Datum;

export interface Binding {
  place: number;
  /** The declared type, if it is known. */
  domain: Domain | undefined;
}

/** What names mean at one place in the text. */
export class Environment {
  readonly scope: Scope;
  /** The entity whose attributes can be named here. */
  readonly entity: EntityType | undefined;
  /** The environment of the function that this one is declared in. */
  readonly outer: Environment | undefined;
  readonly #bindings: [name: string, binding: Binding][] = [];

  constructor(scope: Scope, entity?: EntityType, outer?: Environment) {
    this.scope = scope;
    this.entity = entity;
    this.outer = outer;
  }

  declare(name: string, domain: Domain | undefined): Binding {
    const binding = { place: this.#bindings.length, domain };
    this.#bindings.push([name, binding]);
    return binding;
  }

  /** Calls `compile` with one more variable in scope, which is removed afterwards. */
  within<Result>(name: string, domain: Domain | undefined, compile: (place: number) => Result): Result {
    const result = compile(this.declare(name, domain).place);
    this.#bindings.pop();
    return result;
  }

  /** Looks a variable up. `levels` in the result says how many functions further out it is declared. */
  find(name: string, levels = 0): (Binding & { levels: number }) | undefined {
    const binding = this.#bindings.findLast(([each]) => each === name)?.[1];
    return binding ? { ...binding, levels } : this.outer?.find(name, levels + 1);
  }
}

export function frameAbove(frame: Frame | undefined, levels: number): Frame {
  return levels === 0 ? (frame as Frame) : frameAbove(frame?.outer, levels - 1);
}
