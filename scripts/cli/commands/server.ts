import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ServiceOptions } from '../../../server/open-services.ts';
import { isProxy } from '../../../server/setting-forms.ts';
import { tuneHeap } from '../../../server/work/heap.ts';
import { command, parseOrigin, trustOption, trustRoots } from '../options.ts';
import { print } from '../report.ts';
import {
  type LocationOptions,
  listOf,
  locationsOf,
  setting,
  smtpOf,
  unknownVariables,
  withLocations,
} from '../settings.ts';
import { type SignOnOptions, signOnOf, withSignOn } from '../sign-on-options.ts';

interface WorkOptions extends LocationOptions {
  allowHost?: string[];
  trust?: string[];
  credentials?: string;
  schemaRepository?: string;
  logLevel: string;
}

interface ServeOptions extends WorkOptions, SignOnOptions {
  port: number;
  host: string;
  allowOrigin?: string[];
  publicUrl?: string;
  trustProxy?: string[];
  auditSchedule?: string;
  signUp?: string | false;
  smtp?: string;
  mailFrom?: string;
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

async function serviceOptionsOf(options: WorkOptions, self: Command): Promise<ServiceOptions> {
  const places = locationsOf(options);
  const { readCredentials } = await import('../../../server/hosted/credentials.ts');
  // A worker may be given the environment of a server.
  const server = self.parent?.commands.find((each) => each.name() === 'serve') ?? self;
  return {
    ...options,
    ...places,
    s3: places.s3,
    allowHosts: options.allowHost,
    trust: trustRoots(options.trust),
    credentials: options.credentials ? readCredentials(options.credentials) : [],
    log: options.logLevel,
    warnings: unknownVariables(server).map(
      (name) => `${name} is not a setting, and is ignored. See anchorage ${self.name()} --help.`,
    ),
  };
}

function closeOnSignal(close: () => Promise<void>): void {
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void close().finally(() => process.exit()));
}

async function work(options: WorkOptions, self: Command): Promise<void> {
  tuneHeap();
  const settings = await serviceOptionsOf(options, self);
  const { startWorker } = await import('../../../server/worker.ts');
  closeOnSignal((await startWorker(settings)).close);
  // Nothing listens, so this is what keeps the process alive between jobs.
  setInterval(() => {}, 2 ** 30);
  print({ json: { jobs: ['index', 'mesh', 'audit'] }, lines: ['The worker is taking jobs.'] }, options.json);
}

async function serve(options: ServeOptions, self: Command): Promise<void> {
  tuneHeap();
  const settings = await serviceOptionsOf(options, self);
  const { startServer } = await import('../../../server/start.ts');
  const { host, port, publicUrl, trustProxy, auditSchedule, demo } = options;
  const { close, url, admin } = await startServer({
    ...settings,
    host,
    port,
    publicUrl,
    trustProxy,
    auditSchedule,
    demo,
    allowOrigins: options.allowOrigin,
    signUp: options.signUp !== false && options.signUp !== 'off',
    oidc: signOnOf(options),
    smtp: smtpOf(options),
    metricsToken: process.env.ANCHORAGE_METRICS_TOKEN,
  });
  closeOnSignal(close);
  const account = admin
    ? [`The account "${admin.user}" has this token, which is not shown again: ${admin.token}`]
    : [];
  print({ json: { url, admin }, lines: [`Anchorage is at ${url}`, ...account] }, options.json);
}

/** The settings that bear on jobs, which servers and workers both do. */
function withWorkSettings(plain: Command): Command {
  return withLocations(plain)
    .addOption(
      setting(
        '--allow-host <host:port>',
        'a non-public host that links may lead to; may be repeated',
      ).argParser(listOf((text) => /^.+:\d+$/.test(text), 'HOST:PORT')),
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
      setting('--log-level <level>', 'debug adds every read')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    );
}

export function addServerCommands(program: Command): void {
  withSignOn(withWorkSettings(command(program, 'serve', 'run the server')))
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
        '--allow-origin <origin>',
        'an origin whose pages may read, without cookies, or * for all; may be repeated',
      ).argParser(parseOrigins),
    )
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
    .addOption(setting('--smtp <url>', 'the server that sends mail, as smtp://USER@HOST:PORT'))
    .addOption(setting('--mail-from <address>', 'the address that mail comes from'))
    .option('--demo', 'add the demo repository on the first start')
    .action(serve);
  withWorkSettings(
    command(program, 'worker', "take indexing, meshing and audit jobs from the servers' queue"),
  ).action(work);
}
