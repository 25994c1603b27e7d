import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { INSTALLATION_CODES } from '../../../model/failure-codes.ts';
import { ERROR_CODES, statusOf } from '../../../server/http/statuses.ts';

test('the manual lists each error code once, with its status and a meaning', () => {
  const page = readFileSync(new URL('../../../docs/errors.md', import.meta.url), 'utf8');
  const listed = [...page.matchAll(/^\| `([^`]+)` +\|(?: (\d+) +\|)? \S.*\. +\|$/gm)].map(
    ([, code, status = 'none']) => `${code} ${status}`,
  );
  const known = ERROR_CODES.map(
    (code) => `${code} ${INSTALLATION_CODES.includes(code) ? 'none' : statusOf(code)}`,
  );
  expect(listed.sort()).toEqual(known.sort());
});
