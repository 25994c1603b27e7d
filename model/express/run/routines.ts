/** Functions, procedures and global rules. Each is compiled when it is first run. */
import type { Routine } from '../dictionary.ts';
import { Domain } from '../domain.ts';
import type { Expression, Type } from '../syntax.ts';
import { type Code, Environment, type Frame, frameAbove } from './environment.ts';
import { compileExpression, faulty } from './expressions.ts';
import { compileStatements } from './statements.ts';
import { Aggregate, type Datum, EntityValue } from './values.ts';

export interface CompiledRoutine {
  /** The frame's variables start as the arguments or, for a rule, as the populations that it is for. */
  body: Code;
  /** A rule's WHERE conditions. They run in the same frame as its body, after that. */
  conditions: Code[];
}

const compiled = new WeakMap<Routine, CompiledRoutine>();

/** `outer` is for a routine that is declared inside another. */
export function compileRoutine(routine: Routine, outer?: Environment): CompiledRoutine {
  const known = compiled.get(routine);
  if (known) return known;
  const { declaration, scope } = routine;
  const names = new Environment(scope, undefined, outer);
  const domainOf = (type: Type): Domain => new Domain(type, scope);
  for (const of of declaration.extents)
    names.declare(of.name, domainOf({ kind: 'SET', of, optional: false, unique: false }));
  const parameters = declaration.parameters.map(({ name, type }) => names.declare(name, domainOf(type)));
  const constants = declaration.declarations.filter((each) => each.kind === 'constant');
  const locals = [...constants, ...declaration.locals].map(({ name, type, value }) => ({
    ...names.declare(name, domainOf(type)),
    value,
  }));
  const initials = locals.map(({ value, ...binding }) => ({
    ...binding,
    code: value && compileExpression(value, names),
  }));
  const [action, result] = [
    compileStatements(declaration.body, names),
    declaration.result && domainOf(declaration.result),
  ];
  const bounds = new Map<Expression, Code>();
  for (const domain of [...parameters, ...locals].map((each) => each.domain).concat(result))
    for (let part = domain; part?.aggregate && part.chain.length === 0; part = part.member)
      if (typeof part.low !== 'number') bounds.set(part.low, compileExpression(part.low, names));
  const made: CompiledRoutine = {
    conditions: declaration.rules.map(({ condition }) => compileExpression(condition, names)),
    body(frame) {
      const { run, variables } = frame;
      frame.bounds = bounds;
      for (const { place, domain } of parameters)
        variables[place] = run.conform(variables[place] as Datum, domain as Domain, frame);
      for (const { place, domain, code } of initials)
        variables[place] = code ? run.conform(code(frame), domain as Domain, frame) : null;
      const outcome = action(frame);
      return typeof outcome === 'object' && result ? run.conform(outcome.result, result, frame) : null;
    },
  };
  compiled.set(routine, made);
  return made;
}

/** A call from the place that `names` describes. The arguments become the routine's variables. */
export function invocationOf(routine: Routine, names: Environment): (caller: Frame, args: Datum[]) => Datum {
  let [home, levels]: [Environment | undefined, number] = [names, 0];
  for (; home && home.scope !== routine.scope.outer; levels++) home = home.outer;
  const outer = home?.scope.outer && home;
  let body: Code | undefined;
  return (caller, variables) => {
    const { run } = caller;
    body ??= compileRoutine(routine, outer).body;
    run.enter();
    const result = body({
      run,
      self: null,
      variables,
      outer: outer && frameAbove(caller, levels),
      bounds: undefined,
    });
    run.leave();
    return result;
  };
}

/** A schema's own function has no effect but its result, which is remembered where it depends on one or two instances, or one's users, alone. */
export function callOf(routine: Routine, args: Code[], names: Environment, line: number): Code {
  if (args.length !== routine.declaration.parameters.length)
    return faulty(names, line, `${routine.spelling} has the wrong count of arguments`);
  const invoke = invocationOf(routine, names);
  const isNested = routine.scope.outer?.outer !== undefined;
  if (isNested || args.length === 0 || args.length > 2)
    return (frame) =>
      invoke(
        frame,
        args.map((arg) => arg(frame)),
      );
  const [first, second] = args as [Code, Code | undefined];
  return (frame) => {
    const a = first(frame);
    const b = second ? second(frame) : a;
    const variables = second ? [a, b] : [a];
    if (a instanceof Aggregate && a.results !== undefined && !second) {
      a.results ??= new Map();
      if (!a.results.has(routine)) frame.run.results.keepIn(a.results, routine, invoke(frame, variables));
      return a.results.get(routine) as Datum;
    }
    if (!(a instanceof EntityValue && b instanceof EntityValue && a.node >= 0 && b.node >= 0))
      return invoke(frame, variables);
    const { results } = frame.run;
    const known = results.get(routine, a.node, b.node);
    return known === undefined ? results.keep(routine, a.node, b.node, invoke(frame, variables)) : known;
  };
}
