import type { RouteDefinition } from './route.ts';

function operation({
  method,
  path,
  summary,
  status = 200,
  produces = 'application/json',
  input,
  query,
}: RouteDefinition): object {
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries((method === 'get' ? input : query)?.properties ?? {}).map(
    ([name, schema]) => ({
      name,
      in: 'query',
      required: input?.required?.includes(name) ?? false,
      schema,
    }),
  );
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    ...(method !== 'get' &&
      input && { requestBody: { required: true, content: { 'application/json': { schema: input } } } }),
    responses: {
      [status]: { description: 'Done', content: { [produces]: {} } },
      default: { description: 'A problem, with a stable code', content: { 'application/problem+json': {} } },
    },
  };
}

export function openApiDocument(routes: RouteDefinition[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const path = `/api/v1${route.path.replace(/:(\w+)/g, '{$1}')}`;
    paths[path] = { ...paths[path], [route.method]: operation(route) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Anchorage', version: '1' },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{}, { token: [] }],
    paths,
  };
}
