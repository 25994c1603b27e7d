import type { Comment, Function as FunctionNode, Node, Program } from 'acorn';
import { Failure, messageOf } from '../failure.ts';
import type { Script } from './load.ts';

export interface InterfaceFunction {
  name: string;
  /** The parameters as they are written, with their defaults. */
  parameters: string[];
  /** The text of its doc comment. */
  doc: string | null;
  script: string;
  line: number;
}

/** The functions that scripts declare at their top level, or assign there. Nothing is run, so one made in another way is not listed. */
export async function declaredFunctions(scripts: Script[]): Promise<InterfaceFunction[]> {
  if (scripts.length === 0) return [];
  const { parse } = await import('acorn');
  const found = new Map<string, InterfaceFunction>();
  for (const { name: script, source } of scripts) {
    const comments: Comment[] = [];
    let program: Program;
    try {
      program = parse(source, { ecmaVersion: 'latest', locations: true, onComment: comments });
    } catch (error) {
      throw new Failure(
        'script-syntax',
        `The script ${script} cannot be parsed: ${messageOf(error)}. Correct it, and embed it again.`,
      );
    }
    const docs = new Map(
      comments
        .filter(({ type, value }) => type === 'Block' && value.startsWith('*'))
        .map(({ end, value }) => [pastSpaces(source, end), value]),
    );
    for (const statement of program.body) {
      for (const [name, { params }] of functionsIn(statement)) {
        const doc =
          docs
            .get(statement.start)
            ?.split('\n')
            .map((line) => line.trim().replace(/^\* ?/, ''))
            .join('\n')
            .trim() ?? null;
        const parameters = params.map(({ start, end }) => source.slice(start, end));
        found.set(name, { name, parameters, doc, script, line: statement.loc?.start.line ?? 1 });
      }
    }
  }
  return [...found.values()];
}

function pastSpaces(source: string, from: number): number {
  const spaces = /\s*/y;
  spaces.lastIndex = from;
  spaces.test(source);
  return spaces.lastIndex;
}

function isFunction(node: Node | null | undefined): node is FunctionNode {
  return node?.type === 'FunctionExpression' || node?.type === 'ArrowFunctionExpression';
}

function functionsIn(statement: Program['body'][number]): [string, FunctionNode][] {
  if (statement.type === 'FunctionDeclaration') return [[statement.id.name, statement]];
  if (statement.type === 'VariableDeclaration' && statement.kind === 'var')
    return statement.declarations.flatMap(({ id, init }) =>
      id.type === 'Identifier' && isFunction(init) ? [[id.name, init]] : [],
    );
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
    return [];
  const { left, right } = statement.expression;
  if (!isFunction(right)) return [];
  if (left.type === 'Identifier') return [[left.name, right]];
  if (
    left.type !== 'MemberExpression' ||
    !(
      left.object.type === 'ThisExpression' ||
      (left.object.type === 'Identifier' && left.object.name === 'model')
    )
  )
    return [];
  if (left.property.type === 'Literal') return [[String(left.property.value), right]];
  return left.property.type === 'Identifier' && !left.computed ? [[left.property.name, right]] : [];
}
