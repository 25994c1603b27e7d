import { expect, test, vi } from 'vitest';
import { hosting } from '../../support/hosting.ts';
import { rowsOf } from '../../support/places.ts';
import { git, remote, request } from '../../support/programs.ts';

const { url, api, ann, places, repository } = await hosting({ limits: { signInsPerMinute: 1000 } });
const PASSWORD = 'correct horse battery';
const withCookie = (cookie, route, body?, origin = url) =>
  request(url, undefined, route.replace(/^([A-Z]+ )?/, '$1/api/v1/'), body, {
    cookie,
    ...(origin && { origin }),
  });
const cookieOf = ({ headers }) => headers.get('set-cookie').split(';')[0];
const signUp = async (name) => cookieOf(await api(undefined, 'sign-up', { name, password: PASSWORD }));
const userOf = async (cookie) => (await withCookie(cookie, 'session')).body.user;

test('signing up starts a session, and stores only a salted scrypt hash', async () => {
  const answer = await api(undefined, 'sign-up', { name: 'cat', password: PASSWORD });
  expect(answer.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Lax/);
  expect(await userOf(cookieOf(answer))).toBe('cat');
  await signUp('dan');
  const stored = (await rowsOf(places, 'users')).flatMap(({ password }) => password ?? []);
  expect([new Set(stored).size, stored[0]]).toEqual([2, expect.stringMatching(/^scrypt/)]);
  for (const [name, password, status] of [
    ['cat', PASSWORD, 409],
    ['<b>', PASSWORD, 400],
    ['eve', 'short', 400],
  ])
    expect((await api(undefined, 'sign-up', { name, password })).status).toBe(status);
});

test('a wrong password and an unknown name get one answer', async () => {
  const attempt = async (name, password) => (await api(undefined, 'session', { name, password })).body;
  expect(await attempt('Cat', PASSWORD)).toEqual({ user: 'cat' });
  for (const name of ['nobody', 'ann'])
    expect(await attempt(name, PASSWORD)).toEqual(await attempt('cat', 'wrong'));
});

test('a session changes nothing at the request of another site, and ends at sign-out', async () => {
  const cookie = await signUp('fay');
  for (const origin of ['http://127.0.0.1:1', 'null', ''])
    expect((await withCookie(cookie, 'repos', { name: 'a' }, origin)).body.code).toBe('cross-site');
  expect((await withCookie(cookie, 'repos', { name: 'a' })).status).toBe(201);
  await withCookie(cookie, 'DELETE session');
  expect(await userOf(cookie)).toBe(null);
});

test('a new password needs the old one, and ends the other sessions', async () => {
  const [first, password] = [await signUp('gus'), 'another long one'];
  const second = cookieOf(await api(undefined, 'session', { name: 'gus', password: PASSWORD }));
  expect((await withCookie(first, 'PUT user/password', { password, current: 'wrong' })).status).toBe(403);
  const renewed = cookieOf(await withCookie(first, 'PUT user/password', { password, current: PASSWORD }));
  expect([await userOf(second), await userOf(renewed)]).toEqual([null, 'gus']);
  expect((await api(undefined, 'session', { name: 'gus', password })).status).toBe(201);
});

test('a token does no more than its scope, until it expires or is revoked', async () => {
  const { path } = await repository('ann/own', { 'a.txt': 'a' });
  const make = async (scope, days?) => ({
    user: 'ann',
    ...(await api(ann, 'user/tokens', { name: scope, scope, days })).body,
  });
  const abilities = async (account) => [
    (await api(account, 'repos/ann/own')).status,
    (await git(path, 'push', remote(url, account, 'ann/own'), `HEAD:refs/heads/${account.id}`)).code === 0,
    (await api(account, 'PATCH repos/ann/own', { public: false })).status,
    (await api(account, 'user/tokens')).status,
    (await api(undefined, 'session', { token: account.token })).status,
  ];
  const [read, write, full] = [await make('read'), await make('write'), await make('full', 1)];
  expect([await abilities(read), await abilities(write), await abilities(full)]).toEqual([
    [200, false, 403, 403, 401],
    [200, true, 403, 403, 401],
    [200, true, 200, 200, 201],
  ]);
  await api(ann, `DELETE user/tokens/${read.id}`);
  const brief = await make('read', 1e-6);
  expect((await api(read, 'user')).status).toBe(401);
  await vi.waitFor(async () => expect((await api(brief, 'user')).status).toBe(401), { timeout: 30_000 });
});

test('signing up can be switched off, and guesses are limited', async () => {
  const closed = await hosting({ signUp: false, limits: { signInsPerMinute: 2 } });
  const attempt = async (route) =>
    (await closed.api(undefined, route, { name: 'cat', password: PASSWORD })).body.code;
  expect([await attempt('sign-up'), await attempt('session'), await attempt('session')]).toEqual([
    'no-sign-up',
    'bad-password',
    'rate-limit',
  ]);
});

test('pages allow only their own scripts, and what users store is never served as a page', async () => {
  const { at } = await repository(
    'ann/active',
    { 'a.html': '<script>1</script>', 'a.svg': '<svg onload="1"/>' },
    '-o',
    'public',
  );
  expect((await fetch(url)).headers.get('content-security-policy')).toMatch(
    /default-src 'self'.*script-src 'self' 'wasm-unsafe-eval';/,
  );
  for (const address of [at('a.html?download'), at('a.svg?download'), at('a.svg')]) {
    const { headers } = await fetch(address, {
      headers: { accept: address.includes('?') ? 'text/html' : 'image/svg+xml,*/*' },
    });
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-type': 'application/octet-stream',
      'x-content-type-options': 'nosniff',
      'content-security-policy': "default-src 'none'; sandbox",
    });
  }
});

test('a session ends with the token that started it, even after a change of password', async () => {
  const make = async (days?) => (await api(ann, 'user/tokens', { name: 'laptop', scope: 'full', days })).body;
  const signIn = async ({ token }) => cookieOf(await api(undefined, 'session', { token }));
  const [revoked, expiring, kept] = [await make(), await make(1), await make()];
  const renewed = cookieOf(
    await withCookie(await signIn(revoked), 'PUT user/password', { password: PASSWORD }),
  );
  const sessions = [renewed, await signIn(revoked), await signIn(expiring), await signIn(kept)];
  const users = () => Promise.all(sessions.map(userOf));
  expect(await users()).toEqual(['ann', 'ann', 'ann', 'ann']);

  await api(ann, `DELETE user/tokens/${revoked.id}`);
  expect(await users()).toEqual([null, null, 'ann', 'ann']);
  expect((await withCookie(renewed, 'user/tokens', { name: 'more', scope: 'full' })).status).toBe(401);

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 25 * 3_600_000 });
  expect(await users().finally(() => vi.useRealTimers())).toEqual([null, null, null, 'ann']);
});
