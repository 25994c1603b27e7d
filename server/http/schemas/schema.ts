/** Builds the JSON Schemas of responses. Each carries the TypeScript type of the values that it accepts. */

type JsonType = 'string' | 'number' | 'integer' | 'boolean' | 'null' | 'array' | 'object';

/** The part of JSON Schema that the API uses to say what shape a value has. */
export interface JsonSchema {
  /** A schema with a title is a named component of the OpenAPI document. */
  title?: string;
  description?: string;
  type?: JsonType | JsonType[];
  format?: 'binary';
  contentMediaType?: string;
  enum?: readonly (string | boolean)[];
  anyOf?: JsonSchema[];
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema;
  $ref?: string;
  /** Marks text that the product wrote for people, and that may end in a remedy. */
  'x-message'?: true;
}

export interface Schema<Value> extends JsonSchema {
  /** This exists only for the type checker. */
  readonly accepts?: [Value];
}

export type TypeOf<Described> = Described extends Schema<infer Value> ? Value : never;

export interface Optional<Value> {
  optional: Schema<Value>;
}

type Fields = Record<string, Schema<unknown> | Optional<unknown>>;
type OptionalNames<Given> = {
  [Name in keyof Given]: Given[Name] extends Optional<unknown> ? Name : never;
}[keyof Given];
type Flat<Joined> = { [Name in keyof Joined]: Joined[Name] } & {};
type ObjectOf<Given> = Flat<
  { -readonly [Name in Exclude<keyof Given, OptionalNames<Given>>]: TypeOf<Given[Name]> } & {
    -readonly [Name in OptionalNames<Given>]?: Given[Name] extends Optional<infer Value> ? Value : never;
  }
>;

export const STRING: Schema<string> = { type: 'string' };
export const NUMBER: Schema<number> = { type: 'number' };
export const INTEGER: Schema<number> = { type: 'integer' };
export const BOOLEAN: Schema<boolean> = { type: 'boolean' };
export const NULL: Schema<null> = { type: 'null' };
export const ANYTHING: Schema<unknown> = {};
export const STRINGS: Schema<string[]> = array(STRING);
export const TIME = described('A date and time in ISO 8601.', STRING);
export const NEXT_PAGE = described(
  'The `from` of the next page, or null on the last page.',
  nullable(INTEGER),
);
/** A message, whose remedy is reworded for the HTTP API when it is sent. */
export const MESSAGE: Schema<string> = { type: 'string', 'x-message': true };

export function literal<const Values extends readonly (string | boolean)[]>(
  ...values: Values
): Schema<Values[number]> {
  return { type: typeof values[0] === 'boolean' ? 'boolean' : 'string', enum: values };
}

export function array<Item>(items: Schema<Item>): Schema<Item[]> {
  return { type: 'array', items };
}

export function pair<Item>(items: Schema<Item>): Schema<[Item, Item]> {
  return { type: 'array', items, minItems: 2, maxItems: 2 };
}

export function triple<Item>(items: Schema<Item>): Schema<[Item, Item, Item]> {
  return { type: 'array', items, minItems: 3, maxItems: 3 };
}

/** An object whose keys are data, such as the names of tags. */
export function dictionary<Value>(values: Schema<Value>): Schema<Record<string, Value>> {
  return { type: 'object', additionalProperties: values };
}

/** Every field is required unless it is wrapped in `optional`. */
export function object<Given extends Fields>(fields: Given): Schema<ObjectOf<Given>> {
  const entries = Object.entries(fields);
  return {
    type: 'object',
    properties: Object.fromEntries(
      entries.map(([name, field]) => [name, 'optional' in field ? field.optional : field]),
    ),
    required: entries.filter(([, field]) => !('optional' in field)).map(([name]) => name),
  };
}

export function optional<Value>(schema: Schema<Value>): Optional<Value> {
  return { optional: schema };
}

export function union<Members extends Schema<unknown>[]>(
  ...members: Members
): Schema<TypeOf<Members[number]>> {
  return { anyOf: members };
}

export function nullable<Value>(schema: Schema<Value>): Schema<Value | null> {
  return { anyOf: [schema, NULL] };
}

export function described<Value>(description: string, schema: Schema<Value>): Schema<Value> {
  return { ...schema, description };
}

/** Gives a schema the name under which the OpenAPI document lists it, and clients that are generated know it. */
export function named<Value>(title: string, schema: Schema<Value>): Schema<Value> {
  return { ...schema, title };
}

/** Stands for a named schema, which lets that contain itself. */
export function reference<Value>(title: string): Schema<Value> {
  return { $ref: `#/components/schemas/${title}` };
}
