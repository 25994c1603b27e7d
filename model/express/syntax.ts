/** EXPRESS (ISO 10303-11) as it is parsed. Names are in capitals, since the language ignores case. */

export type AggregateKind = 'ARRAY' | 'BAG' | 'LIST' | 'SET';

export type Type =
  | { kind: 'INTEGER' | 'REAL' | 'NUMBER' | 'BOOLEAN' | 'LOGICAL' | 'GENERIC' }
  | { kind: 'STRING' | 'BINARY'; width?: Expression; fixed: boolean }
  | AggregateType
  | NamedType;

export interface AggregateType {
  kind: AggregateKind | 'AGGREGATE';
  of: Type;
  bounds?: [Expression, Expression];
  optional: boolean;
  unique: boolean;
}

export interface NamedType {
  kind: 'named';
  name: string;
  line: number;
}

export interface EnumerationType {
  kind: 'ENUMERATION';
  items: string[];
  basedOn?: NamedType;
}

export interface SelectType {
  kind: 'SELECT';
  items: NamedType[];
  basedOn?: NamedType;
}

export type Expression =
  /** A value of null stands for the indeterminate `?`. */
  | { kind: 'literal'; value: number | string | null }
  | { kind: 'bits'; bits: string }
  | { kind: 'name'; name: string; line: number }
  | { kind: 'call'; name: string; args: Expression[]; line: number }
  | { kind: 'attribute'; of: Expression; name: string }
  | { kind: 'group'; of: Expression; entity: NamedType }
  | { kind: 'index'; of: Expression; from: Expression; to?: Expression }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'aggregate'; members: { value: Expression; times?: Expression }[] }
  | { kind: 'query'; variable: string; source: Expression; condition: Expression };

export type Statement =
  | { kind: 'assign'; target: Expression; value: Expression }
  | { kind: 'if'; condition: Expression; body: Statement[]; otherwise: Statement[] }
  | {
      kind: 'case';
      selector: Expression;
      cases: { labels: Expression[]; body: Statement[] }[];
      otherwise: Statement[];
    }
  | {
      kind: 'repeat';
      counter?: { name: string; from: Expression; to: Expression; by: Expression };
      while?: Expression;
      until?: Expression;
      body: Statement[];
    }
  | { kind: 'alias'; name: string; target: Expression; body: Statement[] }
  | { kind: 'procedure'; name: string; args: Expression[]; line: number }
  | { kind: 'return'; value?: Expression }
  | { kind: 'escape' | 'skip' };

export interface WhereRule {
  /** A rule without a label is known by its position, counted from 1. */
  label: string;
  condition: Expression;
  line: number;
  /** The rule as it is written, put on one line. */
  text: string;
}

/** `name`, or `SELF\entity.name`. */
export interface AttributeName {
  name: string;
  entity?: NamedType;
  line: number;
}

export type AttributeDeclaration = {
  name: string;
  spelling: string;
  redeclares?: AttributeName;
  type: Type;
  line: number;
} & (
  | { kind: 'explicit'; optional: boolean }
  | { kind: 'derived'; value: Expression }
  | { kind: 'inverse'; of: AttributeName }
);

export type SupertypeExpression =
  NamedType | { kind: 'ONEOF' | 'AND' | 'ANDOR'; operands: SupertypeExpression[] };

interface Declared {
  name: string;
  /** The name with the capitals that the schema gives it. */
  spelling: string;
  line: number;
}

export interface EntityDeclaration extends Declared {
  kind: 'entity';
  abstract: boolean;
  subtypes?: SupertypeExpression;
  supertypes: NamedType[];
  attributes: AttributeDeclaration[];
  unique: { label: string; attributes: AttributeName[] }[];
  rules: WhereRule[];
}

export interface TypeDeclaration extends Declared {
  kind: 'type';
  underlying: Type | EnumerationType | SelectType;
  rules: WhereRule[];
}

export interface Variable {
  name: string;
  type: Type;
  value?: Expression;
  /** `VAR`: the caller sees what a procedure assigns to it. */
  shared?: boolean;
}

export interface ConstantDeclaration extends Declared {
  kind: 'constant';
  type: Type;
  value: Expression;
}

export interface Algorithm extends Declared {
  kind: 'function' | 'procedure' | 'rule';
  parameters: Variable[];
  result?: Type;
  /** The entities that a rule is for. */
  extents: NamedType[];
  declarations: Declaration[];
  locals: Variable[];
  body: Statement[];
  rules: WhereRule[];
}

export interface SubtypeConstraint extends Declared {
  kind: 'constraint';
  entity: NamedType;
  abstract: boolean;
  totalOver: NamedType[];
  subtypes?: SupertypeExpression;
}

export type Declaration =
  EntityDeclaration | TypeDeclaration | ConstantDeclaration | Algorithm | SubtypeConstraint;

export interface Interfacing {
  kind: 'USE' | 'REFERENCE';
  schema: string;
  line: number;
  /** The items that are interfaced. Without a list, all are. */
  items?: { name: string; as: string }[];
}

export interface SchemaDeclaration extends Declared {
  /** The address of the file that declares the schema. */
  uri: string;
  interfaces: Interfacing[];
  declarations: Declaration[];
}
