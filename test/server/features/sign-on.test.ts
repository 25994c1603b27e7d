import { Command } from 'commander';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { signOnOf, withSignOn } from '../../../scripts/cli/sign-on-options.ts';
import { admit } from '../../../server/features/sign-on/accounts.ts';
import { returnPath } from '../../../server/features/sign-on/attempt.ts';
import { authorisationUrl } from '../../../server/features/sign-on/provider.ts';
import { checkedSettings } from '../../../server/settings.ts';
import { openInstallation, using } from '../../../storage/installation/open.ts';
import { cookieJar } from '../../support/cookie-jar.ts';
import { hosting } from '../../support/hosting.ts';
import { openIdProvider } from '../../support/openid-provider.ts';

const provider = await openIdProvider();
const groups = [
  { group: 'staff', organisation: 'acme', role: 'read' },
  { group: 'design', organisation: 'acme', role: 'write' },
  { group: 'leads', organisation: 'acme', role: 'owner' },
  { group: 'staff', organisation: 'absent', role: 'read' },
  { group: 'staff', organisation: 'bob', role: 'owner' },
];
const oidc = { ...provider.settings, label: 'Acme ID', scopes: ['groups'], groups };
const { url, api, places, admin, ann, bob } = await hosting({ oidc, signUp: false });
provider.register(url);
await api(ann, 'orgs', { name: 'acme' });
afterEach(() => {
  provider.outage = {};
  vi.unstubAllEnvs();
});

/** Goes to the provider as its `subject`, and gives the address that it sends the browser back to. */
async function answerFor(browser, subject, wishes = {}) {
  provider.present = subject;
  const there = cookieJar(oidc.issuer);
  let address = (await browser.api('sign-on', wishes)).body.url;
  while (!address.startsWith(`${url}/`)) address = new URL(await there.open(address), oidc.issuer).href;
  return address;
}

const reasonIn = (address) => new URL(address, url).searchParams.get('refused');

/** Gives the reason for a refusal, or else who is signed in afterwards. */
async function signOn(subject, claims?, wishes = {}, browser = cookieJar(url)) {
  if (claims) provider.people[subject] = claims;
  return reasonIn(await browser.open(await answerFor(browser, subject, wishes))) ?? (await browser.user());
}

async function browserOf({ token }) {
  const browser = cookieJar(url);
  await browser.api('session', { token });
  return browser;
}

const roleOf = async (name) =>
  (await api(ann, 'orgs/acme/members')).body.members.find(({ user }) => user === name)?.role;

test('a first sign-on makes an account, which the subject keeps whatever it is called later', async () => {
  const browser = cookieJar(url);
  expect((await browser.api('sign-on')).body).toEqual({ provider: 'Acme ID', linked: false });
  provider.people.s1 = { preferred_username: 'Zoë.Test@example.invalid' };
  const returnTo = '/ann/parts/at/main/a.stp?tab=source#bolt';
  expect(await browser.open(await answerFor(browser, 's1', { returnTo }))).toBe(returnTo);
  expect([await browser.user(), [...browser.cookies.keys()]]).toEqual(['zoe-test', ['anchorage_session']]);
  const token = (await browser.api('user/tokens', { name: 'git', scope: 'write' })).body;
  expect((await api(token, 'user')).body).toEqual({ user: 'zoe-test', admin: false });
  expect(await signOn('s1', { preferred_username: 'admin' })).toBe('zoe-test');
});

test('a matching name or mail address leads to no account, and its holder chooses another name', async () => {
  for (const claims of [
    { preferred_username: 'admin' },
    { email: 'ann@example.invalid' },
    { preferred_username: 'acme' },
    {},
  ])
    expect(await signOn('s2', claims)).toBe('needs-name');
  expect(await signOn('s2', {}, { name: 'ann' })).toBe('needs-name');
  expect(await signOn('s2', {}, { name: 'other-ann' })).toBe('other-ann');
});

test('the same subject at another issuer is someone else, who gets no account if signing up is off', async () => {
  await signOn('s3', { preferred_username: 'three' });
  const person = { issuer: 'https://other.invalid', subject: 's3', knownAs: 'three', groups: [] };
  const admitted = using(openInstallation(places), (stores) =>
    admit(stores, { ...oidc, signUp: false }, person),
  );
  await expect(admitted).rejects.toMatchObject({ reason: 'no-account' });
});

describe('an answer counts only in the browser that asked for it', () => {
  provider.people.s4 = { preferred_username: 'four' };

  test('and only once', async () => {
    const [asker, other, busy] = [cookieJar(url), cookieJar(url), cookieJar(url)];
    const answer = await answerFor(asker, 's4');
    await busy.api('sign-on', {});
    for (const browser of [other, busy])
      expect([reasonIn(await browser.open(answer)), await browser.user()]).toEqual(['expired', null]);
    other.cookies.set('anchorage_sign_on', asker.cookies.get('anchorage_sign_on'));
    expect([await asker.open(answer), await asker.user()]).toEqual(['/', 'four']);
    expect([reasonIn(await other.open(answer)), await other.user()]).toEqual(['bad-answer', null]);
  });

  test.each([
    ['nonce', 'x'.repeat(43), 'bad-answer'],
    ['verifier', 'x'.repeat(43), 'bad-answer'],
    ['state', 'x'.repeat(43), 'expired'],
    ['nonce', undefined, 'expired'],
  ])('and not if its %s is %s', async (field, value, reason) => {
    const browser = cookieJar(url);
    const answer = await answerFor(browser, 's4');
    const attempt = JSON.parse(Buffer.from(browser.cookies.get('anchorage_sign_on'), 'base64url'));
    browser.cookies.set(
      'anchorage_sign_on',
      Buffer.from(JSON.stringify({ ...attempt, [field]: value })).toString('base64url'),
    );
    expect([reasonIn(await browser.open(answer)), await browser.user()]).toEqual([reason, null]);
  });
});

test.each([
  'https://other.invalid/',
  '//other.invalid',
  '/\\other.invalid',
  '/\t/other.invalid',
  '/.//other.invalid',
  'javascript:alert(1)',
  'blob:https://models.invalid/a',
  'http://[',
  `/${'a'.repeat(3000)}`,
])('return address %# leads to the home page', (wanted) => {
  expect(returnPath(wanted, 'https://models.invalid')).toBe('/');
});

test('an account links itself from its own session, and unlinks once it has a password', async () => {
  const browser = await browserOf(bob);
  const LINK = { link: true };
  expect((await cookieJar(url).api('sign-on', LINK)).status).toBe(401);
  const answer = await answerFor(browser, 's5', LINK);
  await browser.api('session', { token: ann.token });
  expect(await browser.open(answer)).toMatch(/^\/-\/account\?refused=expired/);

  await browser.api('session', { token: bob.token });
  expect(await signOn('s5', { groups: ['design'] }, LINK, browser)).toBe('bob');
  expect([await signOn('s5'), await roleOf('bob')]).toEqual(['bob', 'write']);
  expect(await signOn('s5', undefined, LINK, await browserOf(ann))).toBe('linked-elsewhere');

  expect((await browser.api('DELETE sign-on')).body.code).toBe('no-password');
  await browser.api('PUT user/password', { password: 'correct horse' });
  expect((await browser.api('DELETE sign-on')).body.linked).toBe(false);
  expect([await signOn('s5'), await roleOf('bob')]).toEqual(['needs-name', undefined]);
});

test('groups give and withdraw roles, and leave alone what was given by hand', async () => {
  const browser = cookieJar(url);
  const roleWith = async (groups) => {
    expect(await signOn('s6', { preferred_username: 'six', groups }, {}, browser)).toBe('six');
    return roleOf('six');
  };
  expect(await roleWith(['staff', 'design', 'other'])).toBe('write');
  expect((await browser.api('orgs')).body.organisations).toEqual([{ name: 'acme', role: 'write' }]);
  expect(await roleWith('staff')).toBe('read');
  expect(await roleWith(undefined)).toBe(undefined);
  await api(ann, 'PUT orgs/acme/members/six', { role: 'write' });
  expect(await roleWith(['staff'])).toBe('write');
  expect(await roleWith(['leads'])).toBe('owner');
  expect((await api(ann, 'DELETE orgs/acme/members/ann')).body.code).toBe('last-owner');
  expect(await roleWith([])).toBe('write');
});

test('a disabled or removed user cannot sign on, until a new account of theirs links itself', async () => {
  await signOn('s7', { preferred_username: 'seven' });
  await api(admin, 'PATCH users/seven', { disabled: true });
  expect(await signOn('s7')).toBe('disabled');
  await api(admin, 'DELETE users/seven');
  expect(await signOn('s7', undefined, { name: 'again' })).toBe('disabled');
  const browser = await browserOf((await api(admin, 'users', { name: 'back' })).body);
  await signOn('s7', undefined, { link: true }, browser);
  expect(await signOn('s7')).toBe('back');
});

describe('trouble at the provider', () => {
  const DISCOVERY = '/.well-known/openid-configuration';
  const hangsUp = (request) => request.socket.destroy();
  const fails = (_, response) => response.writeHead(503).end();
  const answering = (json) => (_, response) =>
    response.setHeader('content-type', 'application/json').end(JSON.stringify(json));

  test.each([
    [hangsUp, 'does not answer'],
    [fails, 'does not answer'],
    [answering({ issuer: 'https://other.invalid' }), 'cannot be used'],
  ])('is said before the browser leaves (%#)', async (outage, said) => {
    provider.outage[DISCOVERY] = outage;
    const { status, body } = await api(undefined, 'sign-on', {});
    expect([status, body.code, body.detail]).toEqual([502, 'provider-failed', expect.stringContaining(said)]);
  });

  test('includes silence', async () => {
    provider.outage[DISCOVERY] = () => {};
    await expect(authorisationUrl({ ...oidc, patienceMs: 50 }, {})).rejects.toMatchObject({
      reason: 'provider-down',
    });
  });

  test.each([
    ['/token', hangsUp, 'provider-down'],
    ['/me', fails, 'provider-down'],
    ['/me', answering({ sub: 'another' }), 'bad-answer'],
    ['/jwks', answering({ keys: [] }), 'bad-answer'],
  ])('at %s signs nobody in, and withdraws nothing', async (path, outage, reason) => {
    await signOn('s8', { preferred_username: 'eight', groups: ['staff'] });
    provider.outage[path] = outage;
    expect([await signOn('s8'), await roleOf('eight')]).toEqual([reason, 'read']);
  });

  test('may be a refusal', async () => {
    expect(await signOn(undefined)).toBe('denied');
  });
});

describe('the settings', () => {
  const parsed = (...flags) =>
    signOnOf(
      withSignOn(new Command().exitOverride().configureOutput({ writeErr() {} }))
        .parse(flags, { from: 'user' })
        .opts(),
    );

  test('come from flags and variables', () => {
    expect(parsed()).toBe(undefined);
    vi.stubEnv('ANCHORAGE_OIDC_CLIENT_SECRET', 'secret');
    vi.stubEnv('ANCHORAGE_OIDC_GROUP', 'cn=Design Team,ou=groups=acme:write, staff=acme:read');
    expect(
      parsed('--oidc-issuer', 'https://id.invalid/realm', '--oidc-client-id', 'a', '--oidc-sign-up', 'off'),
    ).toEqual({
      issuer: 'https://id.invalid/realm',
      clientId: 'a',
      clientSecret: 'secret',
      signUp: false,
      groups: [
        { group: 'cn=Design Team,ou=groups', organisation: 'acme', role: 'write' },
        { group: 'staff', organisation: 'acme', role: 'read' },
      ],
    });
  });

  test('are refused if they are incomplete or wrong', () => {
    expect(() => parsed('--oidc-client-id', 'a')).toThrow('needs --oidc-issuer');
    expect(() => parsed('--oidc-issuer', 'https://id.invalid')).toThrow('needs --oidc-client-id');
    expect(() => parsed('--oidc-group', 'a=acme:wirte,b=acme:read')).toThrow('GROUP=ORGANISATION:ROLE');
    const checked = (more) => checkedSettings({ data: 'data', oidc: { ...oidc, ...more } }).oidc;
    expect(checked({})).toEqual(oidc);
    expect(() => checked({ issuer: 'http://id.invalid' })).toThrow('oidc.issuer is not valid');
    expect(() => checked({ groups: [{ ...groups[0], role: 'admin' }] })).toThrow('oidc.groups[0].role');
  });
});
