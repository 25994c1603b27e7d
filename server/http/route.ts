import { Ajv, type SchemaObject } from 'ajv';
import type { RequestHandler } from 'express';
import type { FromSchema, JSONSchema } from 'json-schema-to-ts';
import { requireMatch } from './preconditions.ts';
import { Problem } from './problem.ts';
import { contextOf, type RequestFacts, type RequestServices } from './request.ts';
import type { Answer, Received, Responses } from './responses.ts';
import { senderOf } from './send-answer.ts';
import type { OnlyDeclared, PathParameters, Signature } from './signature.ts';

export const TEXT = { type: 'string', minLength: 1 } as const;

export const COUNT = { type: 'string', pattern: '^\\d{1,10}$' } as const;
export const FLAG = { type: 'boolean' } as const;
export const URI_INPUT = { type: 'object', properties: { uri: TEXT }, required: ['uri'] } as const;
export const QUERY_FLAG = { enum: ['1', '0', 'true', 'false'] } as const;

export function isSet(flag: string | undefined): boolean {
  return flag === '1' || flag === 'true';
}

export interface RouteDefinition {
  /** The `operationId` in the OpenAPI document, from which generated clients name their functions. */
  id: string;
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** The path below `/api/v1`. */
  path: string;
  summary: string;
  /** Describes the query of a GET, and the JSON body of anything else. */
  input?: SchemaObject;
  /** Describes the query of anything but a GET. It reaches the route with the parameters of the path. */
  query?: SchemaObject;
  /** The media type of a body that is not JSON. The route reads its bytes from the context's `body`. */
  consumes?: string;
  responses: Responses;
}

export interface HttpRoute<Services, Types extends Signature = Signature> extends RouteDefinition {
  handler(services: Services): RequestHandler;
  /** This exists only for the type checker. */
  readonly signature?: Types;
}

/** The type of what a schema accepts, or `Otherwise` if the route has no such schema. */
type Given<Schema, Accepted, Otherwise> = [Schema] extends [never] ? Otherwise : OnlyDeclared<Accepted>;

/**
 * Declares a route. Its schemas validate the input, type the handler and the clients, and make up the OpenAPI
 * document. `Mounted` holds the parameters of the path below which the route is served.
 */
export type DeclareRoute<Services, Mounted = unknown> = <
  const Method extends RouteDefinition['method'],
  const Path extends string,
  Declared extends Responses,
  const InputSchema extends JSONSchema = never,
  const QuerySchema extends JSONSchema = never,
  Input = Given<InputSchema, FromSchema<InputSchema>, undefined>,
  Query = Given<QuerySchema, FromSchema<QuerySchema>, unknown>,
>(
  definition: Pick<RouteDefinition, 'id' | 'summary' | 'consumes'> & {
    method: Method;
    path: Path;
    input?: InputSchema;
    query?: QuerySchema;
    responses: Declared;
  },
  answer: NoInfer<
    (
      context: Services & RequestFacts,
      input: Input,
      parameters: PathParameters<Path> & Query & Mounted,
    ) => Promise<Answer<Declared>>
  >,
) => HttpRoute<
  Services,
  {
    name: `${Uppercase<Method>} ${Path}`;
    parameters: PathParameters<Path> &
      (Method extends 'get' ? (Input extends undefined ? unknown : Input) : Query);
    body: Method extends 'get' ? undefined : Input;
    answer: Received<Declared[keyof Declared]>;
  }
>;

const ajv = new Ajv({ allowUnionTypes: true });

/** Gives the function that declares routes over one kind of services, which this layer need not know. */
export function routesOver<Services extends RequestServices, Mounted = unknown>(): DeclareRoute<
  Services,
  Mounted
> {
  // The handler's input has the type of its schema because it is validated, which the type checker cannot see.
  return declareRoute as DeclareRoute<Services, Mounted>;
}

function declareRoute<Services extends RequestServices>(
  definition: RouteDefinition,
  answer: (context: Services & RequestFacts, input: unknown, parameters: object) => Promise<unknown>,
): HttpRoute<Services> {
  const inQuery = Object.keys(definition.query?.properties ?? {});
  const checks = [
    { part: definition.method === 'get' ? 'query' : 'body', schema: definition.input },
    { part: 'query', schema: definition.query },
  ] as const;
  const send = senderOf(definition.responses);
  return {
    ...definition,
    handler: (services) => async (request, response) => {
      const context = await contextOf(services, request);
      // Express parses the query anew each time it is asked for.
      const sent = { query: request.query, body: request.body };
      for (const { part, schema } of checks) {
        if (!schema) continue;
        // Ajv keeps what it has compiled. To compile all schemas beforehand would slow the server's start.
        const validate = ajv.compile(schema);
        if (validate(sent[part])) continue;
        const cause =
          sent[part] === undefined
            ? 'The body must be JSON, sent as application/json'
            : ajv.errorsText(validate.errors, { dataVar: part });
        throw new Problem('invalid-request', `${cause}. See /api/v1/openapi.json.`);
      }
      requireMatch(request);
      const parameters = {
        ...Object.fromEntries(inQuery.map((name) => [name, sent.query[name]])),
        ...request.params,
      };
      await send(await answer(context, sent[checks[0].part], parameters), request, response);
    },
  };
}
