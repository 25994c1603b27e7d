/** The types that a route's declaration gives to its handler and to its clients. */

type NamesIn<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | NamesIn<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** For `/repos/:owner/:repo`, this is `{ owner: string; repo: string }`. */
export type PathParameters<Path extends string> = Record<NamesIn<Path>, string>;

type NamedFields<Value> = {
  [Name in keyof Value as string extends Name ? never : Name]: OnlyDeclared<Value[Name]>;
};

/** The server ignores fields of an input that it does not know. To the type checker, such a field is a mistake. */
export type OnlyDeclared<Value> = Value extends (infer Item)[]
  ? OnlyDeclared<Item>[]
  : Value extends object
    ? keyof NamedFields<Value> extends never
      ? Value
      : NamedFields<Value>
    : Value;

/** What a client has to know of a route. */
export interface Signature {
  /** The method and the path, as in `GET /repos/:owner/:repo`. */
  name: string;
  /** The parameters of the path and of the query. */
  parameters: unknown;
  /** The JSON to send, or undefined if the route takes none. */
  body: unknown;
  answer: unknown;
}
