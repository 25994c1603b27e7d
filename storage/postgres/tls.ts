/** Reads the TLS settings of a PostgreSQL URL as psql does. The driver gives the same words other meanings. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { type ConnectionOptions, getCACertificates, type SecureVersion } from 'node:tls';
import pg from 'pg';
import { Failure, messageOf } from '../../model/failure.ts';

/** The parameters of a URL, and the variables that stand in for them. */
const VARIABLES = {
  sslmode: 'PGSSLMODE',
  sslrootcert: 'PGSSLROOTCERT',
  sslcrl: 'PGSSLCRL',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslnegotiation: 'PGSSLNEGOTIATION',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
  channel_binding: 'PGCHANNELBINDING',
} as const;
type Setting = (name: keyof typeof VARIABLES) => string | undefined;

/** The last is the driver's own, and never checks a certificate. */
const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];

/** The ways to connect that the URL allows, in the order in which they are tried. */
export function waysToConnect(url: string): pg.ClientConfig[] {
  const [, address = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const parameters = new URLSearchParams(query);
  const setting: Setting = (name) =>
    parameters.getAll(name).at(-1) || process.env[VARIABLES[name]] || undefined;
  // The driver lets what it finds in the URL override all else.
  const others = query.split('&').filter((pair) => !pair.startsWith('ssl'));
  const connectionString = `${address}?${others.join('&')}`;
  const mode = modeOf(parameters, setting);
  if (!MODES.includes(mode))
    throw badSetting(`sslmode cannot be "${mode}". Write one of ${MODES.slice(0, -1).join(', ')}.`);
  if (setting('sslrootcert') === 'system' && mode !== 'verify-full')
    throw badSetting(`sslrootcert=system proves nothing with sslmode=${mode}. Write sslmode=verify-full.`);
  const plain: pg.ClientConfig = { connectionString, ssl: false, sslnegotiation: 'postgres' };
  const isSocket = new pg.Client(plain).host.startsWith('/');
  if (mode === 'disable' || isSocket) return [plain];
  const secure: pg.ClientConfig = {
    connectionString,
    ssl: tlsOptions(mode, setting, parameters.get('sslpassword') ?? undefined),
    sslnegotiation: setting('sslnegotiation') === 'direct' ? 'direct' : 'postgres',
  };
  if (setting('channel_binding') === 'require') return [secure];
  return mode === 'allow' ? [plain, secure] : mode === 'prefer' ? [secure, plain] : [secure];
}

/** A URL that speaks of TLS and names no mode gets the safest, where psql would go on without TLS. */
function modeOf(parameters: URLSearchParams, setting: Setting): string {
  const ssl = parameters.get('ssl');
  if (ssl && !parameters.get('sslmode'))
    return /^(0|false)$/.test(ssl) ? 'disable' : ssl === 'no-verify' ? ssl : 'verify-full';
  const speaksOfTls =
    ['sslrootcert', 'sslcert', 'sslkey'].some((name) => parameters.get(name)) ||
    setting('sslrootcert') === 'system' ||
    setting('sslnegotiation') === 'direct';
  return setting('sslmode') ?? (speaksOfTls ? 'verify-full' : 'prefer');
}

function tlsOptions(mode: string, setting: Setting, passphrase: string | undefined): ConnectionOptions {
  const file = (name: keyof typeof VARIABLES, usualName: string): Buffer | undefined => {
    const usual = join(homedir(), '.postgresql', usualName);
    const path = setting(name) ?? (existsSync(usual) ? usual : undefined);
    try {
      return path === undefined ? undefined : readFileSync(path);
    } catch (error) {
      throw badSetting(`${name} cannot be read (${messageOf(error)}). Check the path.`);
    }
  };
  const ca =
    setting('sslrootcert') === 'system' ? getCACertificates('system') : file('sslrootcert', 'root.crt');
  const cert = file('sslcert', 'postgresql.crt');
  // The driver cannot insist on channel binding, so a checked certificate keeps impostors out instead.
  const mustCheck = mode.startsWith('verify-') || setting('channel_binding') === 'require';
  return {
    ca,
    crl: ca && file('sslcrl', 'root.crl'),
    cert,
    key: cert && file('sslkey', 'postgresql.key'),
    passphrase,
    minVersion: setting('ssl_min_protocol_version') as SecureVersion | undefined,
    maxVersion: setting('ssl_max_protocol_version') as SecureVersion | undefined,
    rejectUnauthorized: mode !== 'no-verify' && (mustCheck || ca !== undefined),
    // Anyone can get a certificate from a public CA, so with those the name is always checked.
    ...(ca && mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}

function badSetting(fault: string): Failure {
  return new Failure('bad-setting', `The database's ${fault}`);
}
