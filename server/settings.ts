/** Checks the settings that a program starts a server with, and fills in the defaults. */
import { type Address, address, localAddress, pathOf } from '../model/library/addresses.ts';
import {
  type Check,
  exactly,
  flag,
  isObject,
  listOf,
  matching,
  optional,
  requireArguments,
  shape,
  text,
  textMatching,
  wholeLimitsOf,
} from '../model/library/arguments.ts';
import { trust } from '../model/library/integrity.ts';
import { ROLE_KINDS } from '../storage/blobs/s3-roles.ts';
import { isOwnerName } from '../storage/catalog/accounts.ts';
import { ACCESS_LEVELS } from '../storage/catalog/repositories.ts';
import { defaultServerLimits, MAY_BE_ZERO } from './limits.ts';
import { isBucketUrl, isDatabaseUrl, isProxy } from './setting-forms.ts';
import { type GroupRule, ISSUER_FORM, isIssuer, type SignOnSettings } from './sign-on-settings.ts';
import type { ServerOptions } from './start.ts';
import { isSmtpUrl, MAIL_ADDRESS } from './work/mail/settings.ts';

interface LenientSettings {
  /** The data folder, which is made if it does not exist. */
  data: Address;
  /** The default is 8021, and 0 takes a free port. */
  port?: number | undefined;
  /** The address to listen on. The default is 127.0.0.1. */
  host?: string | undefined;
  /** The origin that users reach the server by. */
  publicUrl?: Address | undefined;
  /** The origin of a server to ask for `<#UUID>`. */
  registry?: Address | undefined;
  /** A folder for downloads from other hosts. */
  cache?: Address | undefined;
  /** Folders of EXPRESS schemas. */
  schemas?: Address[] | undefined;
}

export type ServerSettings = LenientSettings & Omit<ServerOptions, keyof LenientSettings | 'warnings'>;

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];

function isOrigin(given: string): boolean {
  return /^https?:\/\/[^/@*?#]+\/?$/i.test(given) && URL.canParse(given);
}

function originOf(given: Address): string {
  return new URL(given).origin;
}

const originText = textMatching('an origin such as https://models.example.com', isOrigin);
const origin: Check = (value) => address(value) ?? originText(String(value));
const url = textMatching('https://HOST/BUCKET', isBucketUrl);
const role = textMatching(`one of ${ROLE_KINDS.join(', ')}`, (given) =>
  ROLE_KINDS.some((kind) => kind === given),
);
const bucketByRole = exactly({ url, region: optional(text), role });
const bucketByKeys = exactly({
  url,
  region: optional(text),
  accessKey: text,
  secretKey: text,
  sessionToken: optional(text),
});

const groupRule = exactly<GroupRule>({
  group: text,
  organisation: textMatching("an organisation's name", isOwnerName),
  role: textMatching(`one of ${ACCESS_LEVELS.join(', ')}`, (given) =>
    ACCESS_LEVELS.some((level) => level === given),
  ),
});
const oidc = exactly<SignOnSettings>({
  issuer: textMatching(ISSUER_FORM, isIssuer),
  clientId: textMatching('the id that the provider gave this server', (given) => given !== ''),
  clientSecret: optional(text),
  label: optional(text),
  scopes: optional(listOf(text)),
  groupsClaim: optional(text),
  groups: optional(listOf(groupRule)),
  signUp: optional(flag),
});

const SETTINGS = exactly<ServerSettings>({
  data: localAddress,
  port: optional(
    matching(
      'a whole number from 0 to 65535',
      (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) < 65_536,
    ),
  ),
  host: optional(textMatching('an address such as 127.0.0.1', (given) => given !== '')),
  publicUrl: optional(origin),
  registry: optional(origin),
  cache: optional(localAddress),
  schemas: optional(listOf(localAddress)),
  database: optional(textMatching('postgres://USER:PASSWORD@HOST/NAME', isDatabaseUrl)),
  s3: optional((value) => (isObject(value) && 'role' in value ? bucketByRole(value) : bucketByKeys(value))),
  limits: optional(wholeLimitsOf(defaultServerLimits, MAY_BE_ZERO)),
  trustProxy: optional(listOf(textMatching('an IP address, a range, loopback or uniquelocal', isProxy))),
  allowHosts: optional(listOf(textMatching('HOST:PORT', (given) => /^.+:\d+$/.test(given)))),
  allowOrigins: optional(listOf((value) => (value === '*' ? undefined : originText(value)))),
  credentials: optional(listOf(shape({ origin: originText, authorization: text, users: listOf(text) }))),
  trust: optional(trust),
  schemaRepository: optional(textMatching('OWNER/REPO', (given) => /^[^/]+\/[^/]+$/.test(given))),
  smtp: optional(
    exactly({
      url: textMatching('smtp://USER@HOST:PORT, without the password', isSmtpUrl),
      from: textMatching('an address such as models@example.com', (given) => MAIL_ADDRESS.test(given)),
      password: optional(text),
    }),
  ),
  auditSchedule: optional(text),
  encoding: optional(text),
  metricsToken: optional(text),
  offline: optional(flag),
  signUp: optional(flag),
  oidc: optional(oidc),
  demo: optional(flag),
  log: optional(
    matching(
      `true, false or one of ${LOG_LEVELS.join(', ')}`,
      (value) => typeof value === 'boolean' || LOG_LEVELS.includes(value as string),
    ),
  ),
});

export function checkedSettings(settings: ServerSettings): ServerOptions {
  requireArguments('startServer', { settings: [settings, SETTINGS] });
  const { data, port = 8021, host = '127.0.0.1', publicUrl, registry, cache, schemas } = settings;
  return {
    ...settings,
    data: pathOf(data),
    port,
    host,
    publicUrl: publicUrl && originOf(publicUrl),
    registry: registry && originOf(registry),
    cache: cache && pathOf(cache),
    schemas: schemas?.map(pathOf),
    allowOrigins: settings.allowOrigins?.map((each) => (each === '*' ? each : originOf(each))),
    credentials: settings.credentials?.map((each) => ({ ...each, origin: originOf(each.origin) })),
  };
}
