/** The short-lived keys of an AWS role. Only the kind of role that the operator names is ever asked for. */
import { readFile } from 'node:fs/promises';
import { messageOf } from '../../model/failure.ts';

export const ROLE_KINDS = ['web-identity', 'container', 'instance'] as const;
export type RoleKind = (typeof ROLE_KINDS)[number];

export interface Keys {
  accessKey: string;
  secretKey: string;
  sessionToken?: string | undefined;
}

type Lease = Keys & { expiresAt: number };
type Ask = (url: URL, request?: RequestInit) => Promise<string>;

/** AWS has new keys ready at least this long before the old ones expire. */
const RENEW_MS = 5 * 60_000;
/** Keeps an issuer that is down, or has nothing newer, from being asked for every request. */
const ASK_AGAIN_MS = 10_000;

/** Gives keys that are valid. They are renewed ahead of time, and no request waits for that or fails by it. */
export function roleKeys(kind: RoleKind, region: string, patienceMs: number): () => Promise<Keys> {
  const ask: Ask = async (url, request) => {
    try {
      const signal = AbortSignal.timeout(patienceMs);
      const response = await fetch(url, { ...request, signal, redirect: 'error' });
      const text = await response.text();
      if (response.ok) return text;
      throw new Error(`${response.status} ${elementOf(text, 'Code') ?? response.statusText}`);
    } catch (error) {
      throw new Error(`${url.origin}: ${messageOf((error as Error).cause ?? error)}`);
    }
  };
  let lease: Lease | undefined;
  let renewal: Promise<Lease> | undefined;
  let askedAt = 0;
  async function renew(): Promise<Lease> {
    askedAt = Date.now();
    try {
      lease = await ISSUERS[kind](issuerOf(kind, region, process.env), ask);
      return lease;
    } catch (error) {
      throw new Error(`The ${kind} role gives no keys: ${messageOf(error)}`);
    }
  }
  const renewed = (): Promise<Lease> => {
    renewal ??= renew().finally(() => {
      renewal = undefined;
    });
    return renewal;
  };
  return async () => {
    const now = Date.now();
    if (!lease || lease.expiresAt - now < ASK_AGAIN_MS) return renewed();
    if (lease.expiresAt - now < RENEW_MS && now - askedAt > ASK_AGAIN_MS) renewed().catch(() => {});
    return lease;
  };
}

/** Where a role's keys come from, by the variables that AWS's own tools read. */
export function issuerOf(kind: RoleKind, region: string, variables: NodeJS.ProcessEnv): URL {
  if (kind === 'instance')
    return new URL(variables.AWS_EC2_METADATA_SERVICE_ENDPOINT || 'http://169.254.169.254');
  if (kind === 'web-identity') {
    const domain = region.startsWith('cn-') ? 'amazonaws.com.cn' : 'amazonaws.com';
    return new URL(variables.AWS_ENDPOINT_URL_STS || `https://sts.${region}.${domain}`);
  }
  const path = variables.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI;
  const url = new URL(
    path ? `http://169.254.170.2${path}` : required('AWS_CONTAINER_CREDENTIALS_FULL_URI', variables),
  );
  const isLocal = /^(localhost|127(\.\d+){3}|169\.254\.170\.23?|\[::1\]|\[fd00:ec2::23\])$/.test(
    url.hostname,
  );
  if (url.protocol !== 'https:' && !isLocal)
    throw new Error(`${url.origin} is on another machine, and must be https`);
  return url;
}

const ISSUERS: Record<RoleKind, (issuer: URL, ask: Ask) => Promise<Lease>> = {
  async 'web-identity'(issuer, ask) {
    const body = new URLSearchParams({
      Action: 'AssumeRoleWithWebIdentity',
      Version: '2011-06-15',
      RoleArn: required('AWS_ROLE_ARN'),
      RoleSessionName: process.env.AWS_ROLE_SESSION_NAME || 'anchorage',
      WebIdentityToken: await tokenIn(required('AWS_WEB_IDENTITY_TOKEN_FILE')),
    });
    const xml = await ask(issuer, { method: 'POST', body, headers: { accept: 'text/xml' } });
    return leaseOf((name) => elementOf(xml, name === 'Token' ? 'SessionToken' : name));
  },
  async container(issuer, ask) {
    const file = process.env.AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE;
    const authorization = file ? await tokenIn(file) : process.env.AWS_CONTAINER_AUTHORIZATION_TOKEN;
    return leaseInJson(await ask(issuer, { headers: authorization ? { authorization } : {} }));
  },
  async instance(issuer, ask) {
    const token = await ask(new URL('/latest/api/token', issuer), {
      method: 'PUT',
      headers: { 'x-aws-ec2-metadata-token-ttl-seconds': '300' },
    });
    const request = { headers: { 'x-aws-ec2-metadata-token': token } };
    const roles = new URL('/latest/meta-data/iam/security-credentials/', issuer);
    const role = (await ask(roles, request)).trim();
    return leaseInJson(await ask(new URL(roles.href + role), request));
  },
};

function required(name: string, variables = process.env): string {
  const value = variables[name];
  if (!value) throw new Error(`${name} is not set`);
  return value;
}

/** The token is read anew each time, since the platform replaces the token. */
async function tokenIn(file: string): Promise<string> {
  return (await readFile(file, 'utf8')).trim();
}

/** Reads an element's text. This is enough for keys, dates and error codes, which hold no markup. */
function elementOf(xml: string, name: string): string | undefined {
  return new RegExp(`<${name}>([^<]*)</`).exec(xml)?.[1]?.trim();
}

function leaseInJson(text: string): Lease {
  let fields: Record<string, unknown> | undefined;
  try {
    fields = JSON.parse(text);
  } catch {
    // The parser's message would quote the text, which may hold a secret.
    throw new Error('the answer is not JSON');
  }
  return leaseOf((name) => fields?.[name]);
}

function leaseOf(find: (name: string) => unknown): Lease {
  const field = (name: string): string => {
    const value = find(name);
    if (typeof value !== 'string' || !value) throw new Error(`the answer has no ${name}`);
    return value;
  };
  const keys = {
    accessKey: field('AccessKeyId'),
    secretKey: field('SecretAccessKey'),
    sessionToken: field('Token'),
  };
  const expiresAt = Date.parse(field('Expiration'));
  if (Number.isNaN(expiresAt)) throw new Error('the Expiration of the answer is not a date');
  return { ...keys, expiresAt };
}
