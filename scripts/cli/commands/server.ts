import { type Command, InvalidArgumentError, Option } from 'commander';
import { type CommonOptions, command, parseOrigin, repeated, trustOption, trustRoots } from '../options.ts';
import { print } from '../report.ts';

interface ServeOptions extends CommonOptions {
  data: string;
  port: number;
  host: string;
  allowHost?: string[][];
  publicUrl?: string;
  trust?: string[];
  credentials?: string;
  auditSchedule?: string;
  signUp: boolean;
  demo?: boolean;
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 65535.');
}

const dataOption = (): Option =>
  new Option('--data <dir>', 'the data folder').default('data').env('ANCHORAGE_DATA');

// The server's modules are loaded only by these commands, which keeps the others quick to start.
export function addServerCommands(program: Command): void {
  command(program, 'serve', 'run the server')
    .addOption(dataOption())
    .addOption(
      new Option('--port <n>', 'the port; 0 takes a free one').default(8021).env('PORT').argParser(parsePort),
    )
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option(
      '--allow-host <host:port>',
      'a non-public host that links may lead to; may be repeated',
      repeated(/^(.+:\d+)$/, 'HOST:PORT'),
    )
    .option('--public-url <origin>', 'the origin that users reach the server by', parseOrigin)
    .addOption(trustOption())
    .option('--credentials <file>', 'what to send to other hosts, and for which users')
    .option('--audit-schedule <cron>', 'when repositories are audited, in UTC, or "off"; daily by default')
    .option('--no-sign-up', 'let only the operator and the admin make accounts')
    .option('--demo', 'add the demo repository on the first start')
    .action(async (options: ServeOptions) => {
      const { startServer } = await import('../../../server/start.ts');
      const { readCredentials } = await import('../../../server/links/credentials.ts');
      const { close, url, admin } = await startServer({
        ...options,
        allowHosts: options.allowHost?.flat(),
        trust: trustRoots(options.trust),
        credentials: options.credentials === undefined ? [] : readCredentials(options.credentials),
        limits: options.limit,
        log: true,
      });
      for (const signal of ['SIGINT', 'SIGTERM'])
        process.on(signal, () => void close().finally(() => process.exit()));
      const account = admin
        ? [`The account "${admin.user}" has this token, which is not shown again: ${admin.token}`]
        : [];
      print({ json: { url, admin }, lines: [`Anchorage is at ${url}`, ...account] }, options.json);
    });

  command(
    program.command('user').description('manage accounts'),
    'add <name>',
    'make an account and print its token',
  )
    .addOption(dataOption())
    .action(async (name: string, options: CommonOptions & { data: string }) => {
      const { addUser } = await import('../../../server/accounts/add-user.ts');
      const json = await addUser(options.data, name);
      print(
        {
          json,
          lines: [`The account "${json.user}" has this token, which is not shown again: ${json.token}`],
        },
        options.json,
      );
    });
}
