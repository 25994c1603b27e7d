import { Ajv, type SchemaObject } from 'ajv';
import type { RequestHandler } from 'express';
import type { FromSchema, JSONSchema } from 'json-schema-to-ts';
import type { Content } from '../../model/content/content.ts';
import type { Services, Visit } from '../services.ts';
import { Problem } from './problem.ts';
import { sendChunks } from './send.ts';
import { visitOf } from './visit.ts';

export const TEXT = { type: 'string', minLength: 1 } as const;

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

export interface Route {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** Below `/api/v1`. */
  path: string;
  summary: string;
  /** Of a success. */
  status?: number;
  /** The media type of a success, if that is not JSON. */
  produces?: string;
  /** Describes the query of a GET, and the JSON body of anything else. */
  input?: SchemaObject;
  handler(services: Services): RequestHandler;
}

type Parameters = Record<'owner' | 'repo' | 'user', string>;

const ajv = new Ajv();

/** One schema validates the input, types it, and describes it in the OpenAPI document. */
export function route<const Schema extends JSONSchema = { type: 'object' }, Input = FromSchema<Schema>>(
  definition: Omit<Route, 'handler' | 'input'> & { input?: Schema },
  answer: (visit: Visit, input: NoInfer<Input>, parameters: Parameters) => Promise<object>,
): Route {
  const schema = definition.input as SchemaObject | undefined;
  const validate = ajv.compile(schema ?? {});
  const place = definition.method === 'get' ? 'query' : 'body';
  return {
    ...definition,
    input: schema,
    handler: (services) => async (request, response) => {
      const visit = await visitOf(services, request);
      const input: unknown = request[place];
      if (!validate(input)) {
        const cause =
          input === undefined
            ? 'The body must be JSON, sent as application/json'
            : ajv.errorsText(validate.errors, { dataVar: place });
        throw new Problem(400, 'invalid-request', `${cause}. See /api/v1/openapi.json.`);
      }
      const reply = await answer(visit, input as Input, request.params as Parameters);
      response.status(definition.status ?? 200).set('Cache-Control', 'private, no-cache');
      if (!(reply instanceof Download)) return void response.json(reply);
      if (reply.name) response.attachment(reply.name);
      response.set({
        'Content-Type': definition.produces,
        'Content-Length': String(reply.content.size),
        'Content-Security-Policy': "default-src 'none'; sandbox",
      });
      await sendChunks(reply.content.chunks(), response);
    },
  };
}
