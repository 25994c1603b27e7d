/** Programs that were written for a release keep working. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hosting } from '../support/hosting.ts';
import { RELEASES } from '../support/releases/recorded.ts';
import { breaks, commandsOf, exportsOf, routesOf } from '../support/releases/surface.ts';

const ROOT = join(import.meta.dirname, '../..');
const present = {
  commands: await commandsOf(ROOT),
  routes: await routesOf((await hosting({ users: {} })).url),
  exports: await exportsOf(ROOT),
};

/** What a release required although its OpenAPI document did not say so. */
const UNSTATED = { '345baea': ['POST /api/v1/uploads requires ?name'] };

describe.each(RELEASES)('release %s', (commit, folder) => {
  const released = JSON.parse(readFileSync(join(folder, 'surface.json'), 'utf8'));

  test.each(Object.keys(present))('its %s are all there, and require nothing more', (kind) => {
    expect(released[kind]).not.toEqual({});
    expect(breaks(released[kind], present[kind]).filter((each) => !UNSTATED[commit]?.includes(each))).toEqual(
      [],
    );
  });
});

test.each([
  [{}, ['a is gone']],
  [{ a: ['requires body.x'] }, ['a lacks body.x']],
  [{ a: ['body.x', 'requires body.y'] }, ['a requires body.y']],
  [{ a: ['body.x', 'requires body.x.y'] }, ['a requires body.x.y']],
  [{ a: ['body.x', 'body.y', 'requires body.y.z'], b: ['requires ?c'] }, []],
])('a change to %j breaks %j', (changed, expected) =>
  expect(breaks({ a: ['body.x', 'requires body.x'] }, changed)).toEqual(expected),
);
