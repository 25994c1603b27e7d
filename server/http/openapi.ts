/** Describes the routes as an OpenAPI 3.1 document. */
import type { DeclaredResponse } from './responses.ts';
import type { RouteDefinition } from './route.ts';
import { PROBLEM } from './schemas/problem.ts';
import { type JsonSchema, reference, STRING } from './schemas/schema.ts';

export interface OpenApiParameter {
  name: string;
  in: 'path' | 'query';
  required: boolean;
  schema: JsonSchema;
}

type Content = Record<string, { schema: JsonSchema }>;

export interface OpenApiOperation {
  operationId: string;
  summary: string;
  parameters: OpenApiParameter[];
  requestBody?: { required: true; content: Content };
  responses: Record<string, { description: string; headers?: object; content?: Content }>;
}

export interface OpenApiDocument {
  openapi: string;
  info: { title: string; version: string };
  components: { securitySchemes: object; schemas: Record<string, JsonSchema> };
  security: object[];
  paths: Record<string, Record<string, OpenApiOperation>>;
}

/** Collects the named schemas, so that the document has each once. */
class Components {
  readonly schemas: Record<string, JsonSchema> = {};

  /** Copies a schema, with a reference in place of each named schema in it. */
  referring({ title, ...schema }: JsonSchema): JsonSchema {
    const { anyOf, items, properties, additionalProperties } = schema;
    const copy: JsonSchema = {
      ...schema,
      ...(anyOf && { anyOf: anyOf.map((member) => this.referring(member)) }),
      ...(items && { items: this.referring(items) }),
      ...(additionalProperties && { additionalProperties: this.referring(additionalProperties) }),
      ...(properties && {
        properties: Object.fromEntries(
          Object.entries(properties).map(([name, field]) => [name, this.referring(field)]),
        ),
      }),
    };
    if (!title) return copy;
    // A description says what the schema means in one field, so it stays with that field.
    const { description, ...shared } = copy;
    this.schemas[title] ??= shared;
    if (JSON.stringify(this.schemas[title]) !== JSON.stringify(shared))
      throw new Error(`Two different schemas are named ${title}.`);
    return { ...reference(title), ...(description && { description }) };
  }
}

function bytesOf(mediaType: string): Content {
  return { [mediaType]: { schema: { type: 'string', format: 'binary', contentMediaType: mediaType } } };
}

function responseOf(
  declared: DeclaredResponse,
  components: Components,
): OpenApiOperation['responses'][string] {
  if ('redirects' in declared)
    return {
      description: 'A redirect',
      headers: { Location: { required: true, schema: { type: 'string' } } },
    };
  if ('mediaType' in declared)
    return { description: 'The bytes of a file', content: bytesOf(declared.mediaType) };
  return { description: 'Done', content: { 'application/json': { schema: components.referring(declared) } } };
}

function parametersOf({ method, path, input, query }: RouteDefinition): OpenApiParameter[] {
  const inQuery = method === 'get' ? input : query;
  return [
    ...[...path.matchAll(/:(\w+)/g)].map(([, name = '']) => ({
      name,
      in: 'path' as const,
      required: true,
      schema: STRING,
    })),
    ...Object.entries<JsonSchema>(inQuery?.properties ?? {}).map(([name, schema]) => ({
      name,
      in: 'query' as const,
      required: inQuery?.required?.includes(name) ?? false,
      schema,
    })),
  ];
}

function requestContentOf({ method, input, consumes }: RouteDefinition): Content | undefined {
  if (consumes) return bytesOf(consumes);
  return method !== 'get' && input ? { 'application/json': { schema: input as JsonSchema } } : undefined;
}

function operationOf(route: RouteDefinition, components: Components): OpenApiOperation {
  const content = requestContentOf(route);
  return {
    operationId: route.id,
    summary: route.summary,
    parameters: parametersOf(route),
    ...(content && { requestBody: { required: true, content } }),
    responses: {
      ...Object.fromEntries(
        Object.entries(route.responses).map(([status, declared]) => [
          status,
          responseOf(declared, components),
        ]),
      ),
      default: {
        description: 'A problem, with a stable code',
        content: { 'application/problem+json': { schema: components.referring(PROBLEM) } },
      },
    },
  };
}

export function openApiDocument(routes: readonly RouteDefinition[]): OpenApiDocument {
  const components = new Components();
  const paths: OpenApiDocument['paths'] = {};
  for (const route of routes) {
    const path = `/api/v1${route.path.replace(/:(\w+)/g, '{$1}')}`;
    paths[path] = { ...paths[path], [route.method]: operationOf(route, components) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Anchorage', version: '1' },
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: components.schemas,
    },
    security: [{}, { token: [] }],
    paths,
  };
}
