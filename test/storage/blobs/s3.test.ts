import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, expect, test, vi } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { locationsOf } from '../../../scripts/cli/settings.ts';
import { S3Blobs } from '../../../storage/blobs/s3.ts';
import { issuerOf, roleKeys } from '../../../storage/blobs/s3-roles.ts';
import { folderWith } from '../../support/folder.ts';
import { staticServer } from '../../support/static-server.ts';

afterEach(() => void [vi.unstubAllEnvs(), vi.useRealTimers()]);

const KEYS = { accessKey: 'access', secretKey: 'secret' };
const BLOB = randomBytes(300_000);
const ok = (_, response) => response.end();
const failing = (status) => (_, response) => response.writeHead(status).end();

/** Sets these variables, and points those of every issuer of keys at `issuer`, so that no other is asked. */
function environment(issuer, variables = {}) {
  for (const [name, value] of Object.entries({
    AWS_EC2_METADATA_SERVICE_ENDPOINT: issuer.url,
    AWS_ENDPOINT_URL_STS: `${issuer.url}/sts`,
    AWS_CONTAINER_CREDENTIALS_FULL_URI: `${issuer.url}/container`,
    AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: undefined,
    ...variables,
  }))
    vi.stubEnv(name, value);
}

test.each([
  ['eu-central-1', '<LocationConstraint>eu-central-1</LocationConstraint>'],
  [undefined, /^$/],
])('a bucket is made in the region %s', async (region, constraint) => {
  let body;
  const s3 = await staticServer({
    '/bucket': async (request, response) => {
      body = await text(request);
      response.writeHead(request.method === 'PUT' ? 200 : 404).end();
    },
  });
  await new S3Blobs({ url: `${s3.url}/bucket`, region, ...KEYS }, 5000).makeBucket();
  expect([s3.requests.length, body]).toEqual([2, expect.stringMatching(constraint)]);
});

/** A blob whose first reads meet these faults, one each. */
async function blobWith(faults, patienceMs = 60_000) {
  const s3 = await staticServer({
    '/bucket/key': (request, response) => {
      if (request.method === 'HEAD') return response.writeHead(200, { 'content-length': BLOB.length }).end();
      const [first, last] = request.headers.range.match(/\d+/g).map(Number);
      const bytes = BLOB.subarray(first, last + 1);
      response.statusCode = 206;
      response.setHeader('content-range', `bytes ${first}-${last}/${BLOB.length}`);
      response.setHeader('content-length', bytes.length);
      (faults.shift() ?? (() => response.end(bytes)))(bytes, response);
    },
  });
  const blob = await new S3Blobs({ url: `${s3.url}/bucket`, ...KEYS }, patienceMs).get('key');
  return { blob, starts: () => s3.requests.slice(1).map(({ headers }) => Number(/\d+/.exec(headers.range))) };
}
const cut = (bytes, response) => response.write(bytes.subarray(0, 1000), () => response.socket.end());
const reset = (_, response) => response.socket.resetAndDestroy();

test('a download goes on from where it broke off, after resets and 503s', async () => {
  const { blob, starts } = await blobWith([cut, failing(503), failing(503), reset, cut]);
  expect((await collect(blob.chunks())).equals(BLOB)).toBe(true);
  expect(starts()).toEqual([0, 1000, 1000, 1000, 1000, 2000, 65_536]);
});

test.each([
  ['stays busy', Array(20).fill(failing(503)), 'It answers 503'],
  [
    'ignores the range',
    [
      (_, response) => {
        for (const name of ['content-range', 'content-length']) response.removeHeader(name);
        response.writeHead(200).end(BLOB);
      },
    ],
    'for bytes 10-19',
  ],
  [
    'gives too little',
    [(bytes, response) => response.writeHead(206, { 'content-length': 5 }).end(bytes.subarray(5))],
    '5 bytes',
  ],
])('a store that %s is an outage, and gives no bytes', async (_, faults, said) => {
  const { blob } = await blobWith(faults, 1500);
  await expect(blob.read(10, 20)).rejects.toMatchObject({
    code: 'no-blob-store',
    cause: { message: expect.stringContaining(said) },
  });
});

const leased = (number, minutes = 60) => ({
  AccessKeyId: `access${number}`,
  SecretAccessKey: 'secret',
  Token: `token${number}`,
  Expiration: new Date(Date.now() + minutes * 60_000).toISOString(),
});
const onlyWith = (header, value, body) => (request, response) =>
  response.writeHead(request.headers[header] === value ? 200 : 401).end(body);

test.each([undefined, 'web-identity', 'container', 'instance'])(
  'requests are signed with the keys and the session token of the role %s',
  async (s3Role) => {
    const { Token, ...rest } = leased(1);
    const xml = Object.entries({ ...rest, SessionToken: Token }).map(
      ([name, value]) => `<${name}>${value}</${name}>`,
    );
    const roles = '/latest/meta-data/iam/security-credentials/';
    const issuer = await staticServer({
      '/sts': async (request, response) => {
        const form = new URLSearchParams(await text(request));
        const isRight =
          `${form.get('Action')} ${form.get('RoleArn')} ${form.get('WebIdentityToken')}` ===
          'AssumeRoleWithWebIdentity arn:role proof';
        response.writeHead(isRight ? 200 : 403).end(`<Credentials>${xml.join('\n')}</Credentials>`);
      },
      '/container': onlyWith('authorization', 'proof', JSON.stringify(leased(1))),
      '/latest/api/token': (request, response) => response.end(request.method === 'PUT' ? 'session' : ''),
      [roles]: onlyWith('x-aws-ec2-metadata-token', 'session', 'models'),
      [`${roles}models`]: onlyWith('x-aws-ec2-metadata-token', 'session', JSON.stringify(leased(1))),
    });
    const file = join(folderWith({ token: 'proof\n' }).path, 'token');
    environment(issuer, {
      AWS_ROLE_ARN: 'arn:role',
      AWS_WEB_IDENTITY_TOKEN_FILE: file,
      AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: file,
      ...(!s3Role && {
        ANCHORAGE_S3_ACCESS_KEY: 'access1',
        ANCHORAGE_S3_SECRET_KEY: 'secret',
        ANCHORAGE_S3_SESSION_TOKEN: 'token1',
      }),
    });
    const s3 = await staticServer({ '/bucket': ok });
    const blobs = new S3Blobs(locationsOf({ data: '', s3: `${s3.url}/bucket`, s3Role }).s3, 5000);
    await Promise.all([blobs.check(), blobs.check()]);
    expect(s3.requests[1].headers).toMatchObject({
      authorization: expect.stringContaining('Credential=access1/'),
      'x-amz-security-token': 'token1',
    });
    expect(issuer.requests).toHaveLength(s3Role === 'instance' ? 3 : s3Role ? 1 : 0);
  },
);

test('a role is never assumed unasked, or beside keys', async () => {
  const issuer = await staticServer();
  const options = { data: '', s3: `${issuer.url}/bucket` };
  environment(issuer);
  expect(() => locationsOf(options)).toThrow('--s3 needs keys');
  vi.stubEnv('ANCHORAGE_S3_ACCESS_KEY', 'access');
  expect(() => locationsOf({ ...options, s3Role: 'instance' })).toThrow('takes the place of keys');
});

test('keys are renewed ahead of time, outlast an issuer that fails, and are not used once expired', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const wait = (minutes) => vi.setSystemTime(Date.now() + minutes * 60_000);
  const issuer = await staticServer({ '/container': JSON.stringify(leased(1)) });
  environment(issuer);
  const keys = roleKeys('container', 'us-east-1', 5000);
  const token = async () => (await keys()).sessionToken;
  expect(await token()).toBe('token1');
  wait(56);
  issuer.files['/container'] = JSON.stringify(leased(2));
  expect(await token()).toBe('token1');
  await expect.poll(token, { timeout: 30_000 }).toBe('token2');
  wait(56);
  issuer.files['/container'] = failing(500);
  expect(await token()).toBe('token2');
  wait(5);
  await expect(token()).rejects.toThrow(`The container role gives no keys: ${issuer.url}: 500`);
  issuer.files['/container'] = '{}';
  await expect(token()).rejects.toThrow('the answer has no AccessKeyId');
});

test('issuers are where AWS has them, and a token does not leave the machine in the clear', () => {
  const container = (variables) => issuerOf('container', 'us-east-1', variables).href;
  expect(issuerOf('web-identity', 'eu-west-1', {}).href).toBe('https://sts.eu-west-1.amazonaws.com/');
  expect(container({ AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: '/v2/id' })).toBe('http://169.254.170.2/v2/id');
  expect(() => container({ AWS_CONTAINER_CREDENTIALS_FULL_URI: 'http://a.test/' })).toThrow('must be https');
  expect(() => container({})).toThrow('AWS_CONTAINER_CREDENTIALS_FULL_URI is not set');
});
