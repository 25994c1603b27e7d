import { Ajv, type SchemaObject } from 'ajv';
import type { RequestHandler } from 'express';
import type { FromSchema, JSONSchema } from 'json-schema-to-ts';
import type { Content } from '../../model/content/content.ts';
import { isHeldByClient, requireMatch } from './preconditions.ts';
import { Problem } from './problem.ts';
import type { RequestFacts, RequestServices } from './request.ts';
import { contextOf } from './request.ts';
import { sendChunks } from './send.ts';

export const TEXT = { type: 'string', minLength: 1 } as const;

export const COUNT = { type: 'string', pattern: '^\\d{1,10}$' } as const;
export const FLAG = { type: 'boolean' } as const;
export const URI_INPUT = { type: 'object', properties: { uri: TEXT }, required: ['uri'] } as const;
export const QUERY_FLAG = { enum: ['1', '0', 'true', 'false'] } as const;

export function isSet(flag: string | undefined): boolean {
  return flag === '1' || flag === 'true';
}

/** An answer that is a file, of the type that its route `produces`. Without a name it is shown, not saved. */
export class Download {
  readonly content: Content;
  readonly name: string | undefined;

  constructor(content: Content, name?: string) {
    this.content = content;
    this.name = name;
  }
}

/** A JSON answer whose status or headers are not its route's usual ones. */
export class Reply {
  readonly status: number;
  readonly body: object;
  readonly headers: Record<string, string>;

  constructor(status: number, body: object, headers = {}) {
    this.headers = headers;
    this.status = status;
    this.body = body;
  }
}

export class Redirect {
  readonly location: string;

  constructor(location: string) {
    this.location = location;
  }
}

export interface RouteDefinition {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** The path below `/api/v1`. */
  path: string;
  summary: string;
  /** The HTTP status of a success, if that is not 200. */
  status?: number;
  /** The media type of a success, if that is not JSON. */
  produces?: string;
  /** Describes the query of a GET, and the JSON body of anything else. */
  input?: SchemaObject;
  /** Describes the query of anything but a GET. It reaches the route with the parameters of the path. */
  query?: SchemaObject;
}

export interface HttpRoute<Services> extends RouteDefinition {
  handler(services: Services): RequestHandler;
}

export type PathParameters = Record<
  'owner' | 'repo' | 'user' | 'id' | 'uuid' | 'name' | 'oid' | 'proposals',
  string
> & {
  wait?: string;
};

const ajv = new Ajv({ allowUnionTypes: true });

/** One schema validates the input, types it, and describes it in the OpenAPI document. A `Buffer` answer is JSON text. */
export type DeclareRoute<Services> = <
  const Schema extends JSONSchema = { type: 'object' },
  Input = FromSchema<Schema>,
>(
  definition: Omit<RouteDefinition, 'input'> & { input?: Schema },
  answer: Answer<Services, NoInfer<Input>>,
) => HttpRoute<Services>;

type Answer<Services, Input> = (
  context: Services & RequestFacts,
  input: Input,
  parameters: PathParameters,
) => Promise<object>;

/** Gives the function that declares routes over one kind of services, which this layer need not know. */
export function routesOver<Services extends RequestServices>(): DeclareRoute<Services> {
  return declareRoute;
}

function declareRoute<Services extends RequestServices, Input>(
  definition: Omit<RouteDefinition, 'input'> & { input?: JSONSchema },
  answer: Answer<Services, Input>,
): HttpRoute<Services> {
  const schema = definition.input as SchemaObject | undefined;
  const inQuery = Object.keys(definition.query?.properties ?? {});
  const checks = [
    { part: definition.method === 'get' ? 'query' : 'body', validate: ajv.compile(schema ?? {}) },
    { part: 'query', validate: ajv.compile(definition.query ?? {}) },
  ] as const;
  return {
    ...definition,
    input: schema,
    handler: (services) => async (request, response) => {
      const context = await contextOf(services, request);
      // Express parses the query anew each time it is asked for.
      const sent = { query: request.query, body: request.body };
      for (const { part, validate } of checks) {
        if (validate(sent[part])) continue;
        const cause =
          sent[part] === undefined
            ? 'The body must be JSON, sent as application/json'
            : ajv.errorsText(validate.errors, { dataVar: part });
        throw new Problem(400, 'invalid-request', `${cause}. See /api/v1/openapi.json.`);
      }
      requireMatch(request);
      const parameters = {
        ...Object.fromEntries(inQuery.map((name) => [name, sent.query[name]])),
        ...request.params,
      };
      const reply = await answer(context, sent[checks[0].part] as Input, parameters as PathParameters);
      response.status(definition.status ?? 200).set('Cache-Control', 'private, no-cache');
      if (reply instanceof Reply)
        return void response.status(reply.status).set(reply.headers).json(reply.body);
      if (reply instanceof Buffer)
        return void response.set('Content-Type', 'application/json; charset=utf-8').send(reply);
      if (reply instanceof Redirect) return void response.location(reply.location).end();
      if (!(reply instanceof Download)) return void response.json(reply);
      if (definition.method === 'get' && isHeldByClient(request)) return void response.status(304).end();
      if (reply.name) response.attachment(reply.name);
      // A badge is there to be shown on other sites.
      else if (definition.produces?.startsWith('image/'))
        response.set('Cross-Origin-Resource-Policy', 'cross-origin');
      response.set({
        'Content-Type': definition.produces,
        'Content-Length': String(reply.content.size),
        'Content-Security-Policy': "default-src 'none'; sandbox",
      });
      await sendChunks(reply.content.chunks(), response);
    },
  };
}
