/** Turns statements into closures. */
import type { Expression, Statement } from '../syntax.ts';
import { PROCEDURES } from './built-ins.ts';
import { valueEqual } from './comparison.ts';
import { type Code, type Environment, type Frame, frameAbove } from './environment.ts';
import { compileExpression, declaredAttribute, declaredDomain, faulty, slotIn } from './expressions.ts';
import { invocationOf } from './routines.ts';
import {
  Aggregate,
  asAggregate,
  asLogical,
  asNumber,
  type Datum,
  EntityValue,
  giveUp,
  plain,
} from './values.ts';

/** How a statement ended. Undefined means that the next statement runs. */
export type Outcome = undefined | 'escape' | 'skip' | { result: Datum };
export type Action = (frame: Frame) => Outcome;
type Store = (frame: Frame, value: Datum) => void;
type Of<Kind> = Extract<Statement, { kind: Kind }>;

export function compileStatements(statements: Statement[], names: Environment): Action {
  const actions = statements.map((statement) => compileStatement(statement, names));
  return (frame) => {
    for (const action of actions) {
      const outcome = action(frame);
      if (outcome !== undefined) return outcome;
    }
    return undefined;
  };
}

function compileStatement(statement: Statement, names: Environment): Action {
  switch (statement.kind) {
    case 'assign': {
      const [store, value] = [storeOf(statement.target, names), compileExpression(statement.value, names)];
      return (frame) => void store(frame, value(frame));
    }
    case 'if': {
      const condition = compileExpression(statement.condition, names);
      const [body, otherwise] = [
        compileStatements(statement.body, names),
        compileStatements(statement.otherwise, names),
      ];
      return (frame) => (asLogical(condition(frame)) === true ? body(frame) : otherwise(frame));
    }
    case 'case':
      return choice(statement, names);
    case 'repeat':
      return repetition(statement, names);
    case 'alias':
      return alias(statement, names);
    case 'procedure':
      return procedureCall(statement, names);
    case 'return': {
      const value = statement.value && compileExpression(statement.value, names);
      return (frame) => ({ result: value ? value(frame) : null });
    }
    default:
      return () => statement.kind;
  }
}

/** An assignment to a part stores a changed copy of the whole, so the population is never touched. */
function storeOf(target: Expression, names: Environment): Store {
  if (target.kind === 'group') return storeOf(target.of, names);
  if (target.kind === 'name') {
    const variable = names.find(target.name);
    if (!variable) return faulty(names, target.line, `${target.name} is no variable`);
    const { levels, place, domain } = variable;
    return (frame, value) => {
      const home = frameAbove(frame, levels);
      home.variables[place] = domain ? frame.run.conform(value, domain, home) : value;
    };
  }
  if (target.kind !== 'attribute' && target.kind !== 'index')
    return () => giveUp('it assigns to what is no variable');
  const [whole, store] = [compileExpression(target.of, names), storeOf(target.of, names)];
  if (target.kind === 'attribute') {
    const declared = declaredAttribute(target.of, target.name, names);
    return (frame, value) => {
      const entity = plain(whole(frame));
      const slot = entity instanceof EntityValue && slotIn(entity.shape, target.name, declared);
      if (!slot) giveUp(`it assigns to ${target.name} of a value that has no such attribute`);
      store(frame, frame.run.withAttribute(entity, slot, value));
    };
  }
  const [index, domain] = [compileExpression(target.from, names), declaredDomain(target.of, names)];
  return (frame, value) => {
    // Real schemas assign to members of aggregates that they have never initialised.
    const aggregate = asAggregate(
      whole(frame) ?? (domain ? frame.run.conform(new Aggregate(undefined, []), domain, frame) : null),
    );
    const at = (asNumber(index(frame)) ?? Number.NaN) - (aggregate?.first ?? Number.NaN);
    if (!aggregate || !(at >= 0)) giveUp('it assigns outside an aggregate');
    frame.run.spend((aggregate.members.length >> 3) + Math.max(at - aggregate.members.length, 0));
    const members = aggregate.members.slice();
    while (members.length < at) members.push(null);
    members[at] = value;
    store(frame, new Aggregate(aggregate.kind, members, aggregate.first, aggregate.bounds));
  };
}

function choice({ selector, cases, otherwise }: Of<'case'>, names: Environment): Action {
  const [select, fallback] = [compileExpression(selector, names), compileStatements(otherwise, names)];
  const options = cases.flatMap(({ labels, body }) => {
    const action = compileStatements(body, names);
    return labels.map((label): [Code, Action] => [compileExpression(label, names), action]);
  });
  return (frame) => {
    const value = select(frame);
    return (options.find(([label]) => valueEqual(value, label(frame), frame.run) === true)?.[1] ?? fallback)(
      frame,
    );
  };
}

function repetition(repeat: Of<'repeat'>, names: Environment): Action {
  const { counter } = repeat;
  const range =
    counter && [counter.from, counter.to, counter.by].map((each) => compileExpression(each, names));
  return names.within(counter?.name ?? '', undefined, (place): Action => {
    const [before, after] = [repeat.while, repeat.until].map(
      (each) => each && compileExpression(each, names),
    );
    const body = compileStatements(repeat.body, names);
    return (frame) => {
      const [from = null, to = null, by = null] = range?.map((code) => asNumber(code(frame))) ?? [
        0,
        Number.POSITIVE_INFINITY,
        1,
      ];
      if (from === null || to === null || by === null) return undefined;
      for (let count = from; by > 0 ? count <= to : count >= to; count += by) {
        frame.run.spend(1);
        frame.variables[place] = count;
        if (before && asLogical(before(frame)) !== true) break;
        const outcome = body(frame);
        if (outcome === 'escape') break;
        if (typeof outcome === 'object') return outcome;
        if (after && asLogical(after(frame)) === true) break;
      }
      return undefined;
    };
  });
}

function alias({ name, target, body }: Of<'alias'>, names: Environment): Action {
  const [read, store] = [compileExpression(target, names), storeOf(target, names)];
  return names.within(name, declaredDomain(target, names), (place): Action => {
    const action = compileStatements(body, names);
    return (frame) => {
      const before = read(frame);
      frame.variables[place] = before;
      const outcome = action(frame);
      if (frame.variables[place] !== before) store(frame, frame.variables[place] as Datum);
      return outcome;
    };
  });
}

function procedureCall({ name, args, line }: Of<'procedure'>, names: Environment): Action {
  const [codes, stores] = [
    args.map((arg) => compileExpression(arg, names)),
    args.map((arg) => storeOf(arg, names)),
  ];
  const [builtIn, procedure] = [PROCEDURES.get(name), names.scope.find(name)];
  if (builtIn)
    return (frame) => {
      const list = builtIn(codes.map((code) => code(frame)));
      frame.run.spend((list as Aggregate).members.length >> 3);
      return void stores[0]?.(frame, list);
    };
  if (procedure?.kind !== 'procedure' || procedure.declaration.parameters.length !== args.length)
    return faulty(names, line, `${name} cannot be called so`);
  const invoke = invocationOf(procedure, names);
  return (frame) => {
    const variables = codes.map((code) => code(frame));
    invoke(frame, variables);
    for (const [at, { shared }] of procedure.declaration.parameters.entries())
      if (shared) stores[at]?.(frame, variables[at] as Datum);
    return undefined;
  };
}
