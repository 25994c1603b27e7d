import type { X509Certificate } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { readTextFile } from '../../model/content/text-file.ts';
import { messageOf } from '../../model/failure.ts';
import { canonicalEncoding } from '../../model/p21/strings.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { localSchemas } from '../../model/resolve/schema-source.ts';
import { readCertificates } from '../../model/signature/certificates.ts';
import { defaultSource } from '../../model/sources/default-source.ts';
import { localSummaries } from '../../model/summary/store.ts';
import { Sandbox } from '../../sandbox/isolate/pool.ts';
import { defaultServerLimits, MAY_BE_ZERO, type ServerLimits } from '../../server/limits.ts';
import { recordingInputs } from './inputs.ts';
import { isStandardOutput } from './output.ts';
import { showBytesRead } from './report.ts';

export interface CommonOptions {
  json?: boolean;
  offline?: boolean;
  encoding?: string;
  limit?: Partial<ServerLimits>;
  cache?: string | undefined;
  registry?: string;
  schemas?: string[];
}

/** Parses a flag that may be repeated, by a pattern whose groups are its parts. */
export function repeated(pattern: RegExp, form: string): (text: string, earlier?: string[][]) => string[][] {
  return (text, earlier = []) => {
    const match = pattern.exec(text);
    if (!match) throw new InvalidArgumentError(`Write it as ${form}.`);
    return [...earlier, match.slice(1)];
  };
}

function parseLimits(text: string, earlier?: Partial<ServerLimits>): Partial<ServerLimits> {
  const limits = { ...earlier };
  for (const pair of text.split(/[\s,]+/).filter(Boolean)) {
    const [, name = '', value] = /^(\w+)=(0|[1-9]\d*)$/.exec(pair) ?? [];
    if (!Object.hasOwn(defaultServerLimits, name))
      throw new InvalidArgumentError(
        `Write NAME=N, where N is a whole number and NAME is one of: ${Object.keys(defaultServerLimits).join(', ')}.`,
      );
    if (value === '0' && !MAY_BE_ZERO.includes(name))
      throw new InvalidArgumentError(
        `${name} must be above 0. Only these may be 0: ${MAY_BE_ZERO.join(', ')}.`,
      );
    limits[name as keyof ServerLimits] = Number(value);
  }
  return limits;
}

function parseEncoding(label: string): string {
  try {
    return canonicalEncoding(label);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function parseOrigin(text: string): string {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.pathname === '/') return url.origin;
  throw new InvalidArgumentError('Give an origin such as https://models.example.com.');
}

function parseTolerance(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a length in millimetres, such as 0.01.');
}

export function toleranceOption(): Option {
  return new Option(
    '--tolerance <mm>',
    "how far a length may differ; by default the file's precision, at most 0.001",
  ).argParser(parseTolerance);
}

/** Adds the flags that say what counts as a change. */
export function withSamenessOptions(command: Command): Command {
  return command.addOption(toleranceOption().conflicts('exact')).option('--exact', 'treat nothing as noise');
}

export function trustOption(): Option {
  return new Option('--trust <pem>', 'certificates that signatures must lead to; may be repeated').argParser(
    (path, earlier: string[] = []) => [...earlier, path],
  );
}

export function trustRoots(paths: string[] = []): X509Certificate[] {
  return paths.flatMap((path) => readCertificates(readTextFile(path), path));
}

/** A command with the flags that all of them take. */
export function command(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option('--json', 'print one JSON document')
    .option('--offline', 'follow no URL')
    .option('--encoding <label>', 'the encoding of raw text that is not UTF-8', parseEncoding)
    .addOption(
      new Option('--limit <name=n>', 'change a limit; may be repeated')
        .env('ANCHORAGE_LIMIT')
        .argParser(parseLimits),
    )
    .addOption(
      new Option('--schemas <dir>', 'a folder of EXPRESS schemas; may be repeated')
        .env('ANCHORAGE_SCHEMAS')
        .argParser((path, earlier: string[] = []) => [...earlier, path]),
    )
    .addOption(
      new Option('--cache <dir>', 'keep downloads and summaries of fragments here').env('ANCHORAGE_CACHE'),
    )
    .addOption(
      new Option('--registry <origin>', 'the server to ask for <#UUID>')
        .env('ANCHORAGE_REGISTRY')
        .argParser(parseOrigin),
    );
}

/** `ANCHORAGE_TOKENS` holds ORIGIN=TOKEN pairs, which keeps tokens out of process lists. */
function tokensByOrigin(): Record<string, string> {
  const pairs = (process.env.ANCHORAGE_TOKENS ?? '').matchAll(/([^\s,=]+)=([^\s,]+)/g);
  return Object.fromEntries(
    [...pairs].map(([, origin = '', token = '']) => [URL.parse(origin)?.origin ?? origin, token]),
  );
}

export function resolverFor({ offline, encoding, limit, cache, registry, schemas }: CommonOptions): Resolver {
  const limits = { ...defaultServerLimits, ...limit };
  return new Resolver({
    source: recordingInputs(defaultSource({ offline, limits, cache, tokens: tokensByOrigin() })),
    summaries: localSummaries(cache),
    limits,
    encoding,
    registry,
    schemas: localSchemas(schemas),
    onProgress: showBytesRead,
  });
}

/** A file on standard output is taken to be in the current folder, which its relative links start from. */
export function outputUrl(path: string): string {
  return pathToFileURL(isStandardOutput(path) ? '-' : path).href;
}

export async function inSandbox<Result>(
  { limit }: CommonOptions,
  work: (sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  const sandbox = new Sandbox({ limits: limit });
  return work(sandbox).finally(() => sandbox.close());
}

export const PARTIAL = 'go on without what is missing, unreadable or changed';
