import { setFlagsFromString } from 'node:v8';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isProxy } from '../../../server/setting-forms.ts';
import { command, parseOrigin, trustOption, trustRoots } from '../options.ts';
import { print } from '../report.ts';
import {
  type LocationOptions,
  listOf,
  locationsOf,
  setting,
  unknownVariables,
  withLocations,
} from '../settings.ts';

interface ServeOptions extends LocationOptions {
  port: number;
  host: string;
  allowHost?: string[];
  allowOrigin?: string[];
  publicUrl?: string;
  trustProxy?: string[];
  trust?: string[];
  credentials?: string;
  auditSchedule?: string;
  schemaRepository?: string;
  logLevel: string;
  signUp?: string | false;
  demo?: boolean;
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 65535.');
}

function parseRepository(text: string): string {
  if (/^[^/]+\/[^/]+$/.test(text)) return text;
  throw new InvalidArgumentError('Write it as OWNER/REPO.');
}

function parseOrigins(text: string, earlier: string[] = []): string[] {
  const origins = text.split(/[\s,]+/).filter(Boolean);
  if (origins.some((origin) => origin !== '*' && origin.includes('*')))
    throw new InvalidArgumentError('Name each origin in full, or give * alone for all.');
  return [...earlier, ...origins.map((origin) => (origin === '*' ? origin : parseOrigin(origin)))];
}

async function serve(options: ServeOptions, self: Command): Promise<void> {
  // After a spell of slow requests V8 would make every request's objects in the old heap, which doubles
  // the server's memory and costs a third of its speed.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const places = locationsOf(options);
  const { startServer } = await import('../../../server/start.ts');
  const { readCredentials } = await import('../../../server/hosted/credentials.ts');
  const { close, url, admin } = await startServer({
    ...options,
    ...places,
    s3: places.s3,
    allowHosts: options.allowHost,
    allowOrigins: options.allowOrigin,
    trust: trustRoots(options.trust),
    credentials: options.credentials ? readCredentials(options.credentials) : [],
    signUp: options.signUp !== false && options.signUp !== 'off',
    metricsToken: process.env.ANCHORAGE_METRICS_TOKEN,
    log: options.logLevel,
    warnings: unknownVariables(self).map(
      (name) => `${name} is not a setting, and is ignored. See anchorage serve --help.`,
    ),
  });
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void close().finally(() => process.exit()));
  const account = admin
    ? [`The account "${admin.user}" has this token, which is not shown again: ${admin.token}`]
    : [];
  print({ json: { url, admin }, lines: [`Anchorage is at ${url}`, ...account] }, options.json);
}

export function addServerCommands(program: Command): void {
  withLocations(command(program, 'serve', 'run the server'))
    .addOption(
      new Option('--port <n>', 'the port; 0 takes a free one').default(8021).env('PORT').argParser(parsePort),
    )
    .addOption(setting('--host <host>', 'the address to listen on').default('127.0.0.1'))
    .addOption(
      setting('--public-url <origin>', 'the origin that users reach the server by').argParser(parseOrigin),
    )
    .addOption(
      setting(
        '--trust-proxy <address>',
        'a proxy whose X-Forwarded headers are believed; may be repeated',
      ).argParser(listOf(isProxy, 'an IP address, a range such as 10.0.0.0/8, loopback or uniquelocal')),
    )
    .addOption(
      setting(
        '--allow-host <host:port>',
        'a non-public host that links may lead to; may be repeated',
      ).argParser(listOf((text) => /^.+:\d+$/.test(text), 'HOST:PORT')),
    )
    .addOption(
      setting(
        '--allow-origin <origin>',
        'an origin whose pages may read, without cookies, or * for all; may be repeated',
      ).argParser(parseOrigins),
    )
    .addOption(
      setting(
        '--schema-repository <owner/repo>',
        'a repository whose .exp files all others may use',
      ).argParser(parseRepository),
    )
    .addOption(trustOption().env('ANCHORAGE_TRUST'))
    .addOption(setting('--credentials <file>', 'what to send to other hosts, and for which users'))
    .addOption(
      setting('--audit-schedule <cron>', 'when repositories are audited, in UTC, or "off"; daily by default'),
    )
    .addOption(
      setting('--sign-up <state>', 'whether anyone may make an account; on by default').choices([
        'on',
        'off',
      ]),
    )
    .option('--no-sign-up', 'the same as --sign-up off')
    .addOption(
      setting('--log-level <level>', 'debug adds every read')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .option('--demo', 'add the demo repository on the first start')
    .action(serve);
}
