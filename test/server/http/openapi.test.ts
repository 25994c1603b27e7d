import { describe, expect, test } from 'vitest';
import { API_DOCUMENT } from '../../../server/api.ts';
import { expectDeclared } from '../../support/declared-responses.ts';

const { paths, components } = API_DOCUMENT;
const operations = Object.values(paths).flatMap(Object.values);

test('every operation has an id of its own', () => {
  const ids = operations.map(({ operationId }) => operationId);
  expect(ids.filter((id, at) => !/^[a-z][A-Za-z]+$/.test(id) || ids.indexOf(id) !== at)).toEqual([]);
});

test('every JSON answer is a named schema, and the named schemas are those that are referred to', () => {
  const answers = operations.flatMap(({ responses }) =>
    Object.values(responses).flatMap(({ content }) => content?.['application/json'] ?? []),
  );
  expect(answers.filter(({ schema }) => !schema.$ref)).toEqual([]);
  const referred = JSON.stringify(API_DOCUMENT).match(/(?<=#\/components\/schemas\/)\w+/g);
  expect(new Set(referred)).toEqual(new Set(Object.keys(components.schemas)));
});

test('an upload is bytes, with its name required in the query', () => {
  const { parameters, requestBody } = paths['/api/v1/uploads'].post;
  expect(parameters).toMatchObject([{ name: 'name', in: 'query', required: true }]);
  expect(requestBody.content).toEqual({
    'application/octet-stream': { schema: expect.objectContaining({ format: 'binary' }) },
  });
});

test('a download is bytes of its own type, and a redirect has no content', () => {
  expect(paths['/api/v1/archive'].get.responses[200].content).toEqual({
    'application/zip': { schema: expect.objectContaining({ format: 'binary' }) },
  });
  expect(paths['/api/v1/registry/{uuid}'].get.responses[302]).toEqual({
    description: 'A redirect',
    headers: { Location: expect.anything() },
  });
});

describe('the check that tests apply to each answer', () => {
  const check = (status, body, type = status < 400 ? 'application/json' : 'application/problem+json') =>
    expectDeclared(
      'GET',
      'http://localhost/api/v1/user',
      { status, headers: new Headers({ 'content-type': type }) },
      JSON.stringify(body),
    );
  const CALLER = { user: 'ann', admin: false };
  const PROBLEM = { code: 'limit', title: 'Refused', detail: 'Send less.', status: 422 };

  test('accepts what is declared', async () => {
    expect([await check(200, CALLER), await check(422, PROBLEM)]).toEqual(['getUser', 'getUser']);
  });

  test.each([
    ['an undeclared field', 200, { ...CALLER, password: '' }],
    ['a missing field', 200, { user: 'ann' }],
    ['an undeclared status', 201, CALLER],
    ['another media type', 200, CALLER, 'text/plain'],
    ['an unknown code', 422, { ...PROBLEM, code: 'mystery' }],
    ['a remedy for the command line', 422, { ...PROBLEM, detail: 'Try it with --force.' }],
  ])('refuses %s', async (_, status, body, type?) => {
    await expect(check(status, body, type)).rejects.toThrow('GET /api/v1/user');
  });
});
