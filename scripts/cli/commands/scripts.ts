import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError } from 'commander';
import { embed } from '../../../model/operations/embed.ts';
import { tolerances } from '../../../model/operations/tolerances.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { runFunction } from '../../../sandbox/calls/run.ts';
import { link } from '../../../sandbox/linkers/link.ts';
import { isStockLinker, STOCK_LINKERS } from '../../../sandbox/linkers/stock.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, inSandbox, outputUrl, resolverFor } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { pmiLines } from '../pmi-lines.ts';
import { diagnosticLines, print, shortAddress } from '../report.ts';
import { DROP_SIGNATURES, localUrl, rewrite } from '../rewrite.ts';

interface LinkOptions extends CommonOptions {
  as?: string;
  arg?: unknown[];
  linker?: string;
  output: string;
  pin?: boolean;
  dryRun?: boolean;
}

const STOCK_NAMES = Object.keys(STOCK_LINKERS).join(', ');

function parseArgument(text: string, earlier: unknown[] = []): unknown[] {
  if (text.startsWith('@')) return [...earlier, { model: toUrl(text.slice(1)).href }];
  try {
    return [...earlier, JSON.parse(text)];
  } catch {
    throw new InvalidArgumentError(
      `Give JSON, such as '${text.startsWith('{') ? '{"name": 1}' : `"${text}"`}', or @ADDRESS for a model.`,
    );
  }
}

export function addScriptCommands(program: Command): void {
  command(program, 'run <address> <function>', "call a function of a file's script")
    .argument('[args...]', 'JSON, or @ADDRESS for a model', parseArgument)
    .option('-o, --output <file>', 'write the file as the function leaves it')
    .action(
      async (
        address: string,
        name: string,
        args: unknown[] = [],
        options: CommonOptions & { output?: string },
      ) => {
        const resolver = resolverFor(options);
        const call = {
          uri: toUrl(address).href,
          function: name,
          args,
          output: options.output && outputUrl(options.output),
        };
        const outcome = await inSandbox(options, (sandbox) => runFunction(sandbox, resolver, call));
        if ('error' in outcome)
          return print(
            { json: outcome, lines: [...outcome.logs, outcome.error], failed: true },
            options.json,
          );
        const { result, logs, file } = outcome;
        if (file && options.output) {
          // The output may replace the script's own file, but no other file that was read.
          requireNoInput(options.output, (await resolver.open(call.uri)).uri);
          await writeOutput(options.output, file);
        }
        print({ json: { result, logs }, lines: [...logs, JSON.stringify(result)] }, options.json);
      },
    );

  command(program, 'link <models...>', 'run a linker: by default, that of a workplan and a workpiece')
    .option('--as <role>', 'as-is or to-be; the argument after the models')
    .option('--arg <json>', 'a further argument; may be repeated', parseArgument)
    .option('--linker <address>', `a file with a link function, or a stock linker: ${STOCK_NAMES}`)
    .requiredOption('-o, --output <file>', 'the link file')
    .option('--pin', 'pin the digests of the files that are linked')
    .option('--dry-run', 'show the verdict and the file, and write nothing')
    .action(runLinker);

  command(program, 'embed <file> <script>', "put a script into a file's header")
    .option('--reference', 'name the script and pin its digest, instead of copying it in')
    .option(...DROP_SIGNATURES)
    .action(
      async (
        file: string,
        script: string,
        options: CommonOptions & { reference?: boolean; dropSignatures?: boolean },
      ) => {
        const resolver = resolverFor(options);
        const { uri } = await resolver.open(localUrl(file));
        const { name, diagnostics, chunks } = await embed(resolver, uri, toUrl(script).href, options);
        await rewrite(uri, chunks);
        const done = `${options.reference ? `Named ${name} in` : `Put ${name} into`} ${shortAddress(uri)}.`;
        print({ json: { name, diagnostics }, lines: [...diagnosticLines(diagnostics), done] }, options.json);
      },
    );

  command(
    program,
    'tolerances <address> [usages...]',
    'list the tolerances, dimensions, datums and notes of a model, or of one occurrence in it',
  )
    .option(
      '--also <file>',
      'a file of tolerances that the model does not name; may be repeated',
      (file, earlier: string[] = []) => [...earlier, toUrl(file).href],
    )
    .option('--partial', 'go on without what is missing, unreadable or changed')
    .action(
      async (
        address: string,
        usages: string[],
        options: CommonOptions & { also?: string[]; partial?: boolean },
      ) => {
        const json = await tolerances(resolverFor(options), toUrl(address).href, {
          ...options,
          occurrence: usages.length > 0 ? usages : undefined,
        });
        print({ json, lines: [...diagnosticLines(json.diagnostics), ...pmiLines(json)] }, options.json);
      },
    );
}

async function runLinker(models: string[], options: LinkOptions, self: Command): Promise<void> {
  const { linker = 'workplan', as: role, output } = options;
  if (linker === 'workplan' && (models.length !== 2 || role === undefined))
    self.error('error: give WORKPLAN WORKPIECE --as ROLE, or name another --linker');
  if (!isStockLinker(linker) && /^\w+$/.test(linker) && !existsSync(linker))
    self.error(`error: there is no linker ${linker}. Name a file, or one of ${STOCK_NAMES}`);
  const resolver = resolverFor(options);
  const { logs, ...verdict } = await inSandbox(options, (sandbox) =>
    link(sandbox, resolver, {
      linker: isStockLinker(linker) ? linker : toUrl(linker).href,
      args: [
        ...models.map((model) => ({ model: toUrl(model).href })),
        ...(role === undefined ? [] : [role]),
        ...(options.arg ?? []),
      ],
      output: outputUrl(output),
      pin: options.pin ? async (uri) => uri : undefined,
    }),
  );
  requireNoInput(output);
  if (!verdict.linked)
    return print(
      {
        json: verdict,
        lines: [
          ...logs.filter((line) => line !== verdict.reason),
          ...`Refused: ${verdict.reason}`.split('\n'),
        ],
        failed: true,
      },
      options.json,
    );
  const file = String(verdict.bytes);
  if (options.dryRun)
    return print(
      {
        json: { linked: true, file },
        lines: [
          ...logs,
          ...file.split(/\r?\n/),
          `The linker accepts. Nothing was written to ${outputName(output)}.`,
        ],
      },
      options.json,
    );
  await writeOutput(output, verdict.bytes);
  print({ json: { linked: true }, lines: [...logs, `Wrote ${outputName(output)}.`] }, options.json);
}
