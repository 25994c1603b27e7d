/** Holds the server's answers to its OpenAPI document, more strictly than a client would: no field may be undeclared. */
import { Ajv } from 'ajv';
import { expect } from 'vitest';

/** Matches text that names a flag or a command, which a caller of the HTTP API could not act on. */
export const COMMAND_LINE =
  /[a-z,] \(?--[a-z]|\banchorage [a-z]|\bgit (add|checkout|clone|commit|config|fetch|init|lfs|merge|pull|push|rebase)\b|\b(openssl|npm) [a-z]| -o [a-z$]/;

/** Copies schemas so that an object with declared fields may have no others. */
function closed(node) {
  if (Array.isArray(node)) return node.map(closed);
  if (typeof node !== 'object' || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, closed(value)]));
  return node.type === 'object' && node.properties ? { additionalProperties: false, ...copy } : copy;
}

async function load() {
  // Loaded on demand, since many users of `request` never call the API.
  const document = closed((await import('../../server/api.ts')).API_DOCUMENT);
  const ajv = new Ajv({ strict: false });
  ajv.addKeyword({
    keyword: 'x-message',
    type: 'string',
    validate: (_, text) => !COMMAND_LINE.test(text),
  });
  ajv.addSchema({ components: { schemas: document.components.schemas } }, 'api');
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      pattern: new RegExp(`^${path.replaceAll('.', '\\.').replace(/\{\w+\}/g, '[^/]+')}$`),
    })),
  );
  return { ajv, operations };
}

let loading;

/**
 * Fails unless the route declares this status, media type and body. Gives the operation's id, or nothing for an
 * address that the document does not describe.
 */
export async function expectDeclared(method, url, { status, headers }, text) {
  const { pathname } = new URL(url);
  if (!pathname.startsWith('/api/v1/') || status === 304) return undefined;
  loading ??= load();
  const { ajv, operations } = await loading;
  const operation = operations.find((each) => each.method === method && each.pattern.test(pathname));
  if (!operation) return undefined;

  const asked = `${status} from ${method} ${pathname}`;
  const declared = operation.responses[status >= 400 ? 'default' : status];
  expect(declared, `${asked} is not declared`).toBeDefined();
  const mediaType = headers.get('content-type')?.split(';')[0];
  expect(mediaType, asked).toBe(Object.keys(declared.content ?? {})[0]);
  if (mediaType?.endsWith('json')) {
    const validate = ajv.getSchema(`api${declared.content[mediaType].schema.$ref}`);
    validate(JSON.parse(text));
    expect(validate.errors ?? [], `${asked}: ${text.slice(0, 1000)}`).toEqual([]);
  }
  return operation.operationId;
}
