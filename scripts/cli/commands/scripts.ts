import { type Command, InvalidArgumentError } from 'commander';
import { writeWhole } from '../../../model/content/file.ts';
import { Failure } from '../../../model/failure.ts';
import { toUrl } from '../../../model/link/address.ts';
import { link } from '../../../sandbox/link.ts';
import { Sandbox } from '../../../sandbox/pool.ts';
import { runFunction } from '../../../sandbox/run.ts';
import { type CommonOptions, command, outputUrl, resolverFor } from '../options.ts';
import { print } from '../report.ts';

function parseArgument(text: string, earlier: unknown[] = []): unknown[] {
  if (text.startsWith('@')) return [...earlier, { model: toUrl(text.slice(1)).href }];
  try {
    return [...earlier, JSON.parse(text)];
  } catch {
    throw new InvalidArgumentError(`Give JSON, such as '"${text}"', or @ADDRESS for a model.`);
  }
}

async function inSandbox<Result>(
  { limit }: CommonOptions,
  work: (sandbox: Sandbox) => Promise<Result>,
): Promise<Result> {
  const sandbox = new Sandbox({ limits: limit });
  return work(sandbox).finally(() => sandbox.close());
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
        const call = {
          uri: toUrl(address).href,
          function: name,
          args,
          output: options.output && outputUrl(options.output),
        };
        const outcome = await inSandbox(options, (sandbox) =>
          runFunction(sandbox, resolverFor(options), call),
        );
        if ('error' in outcome)
          return print(
            { json: outcome, lines: [...outcome.logs, outcome.error], failed: true },
            options.json,
          );
        const { result, logs, file } = outcome;
        if (file && options.output) await writeWhole(options.output, file);
        print({ json: { result, logs }, lines: [...logs, JSON.stringify(result)] }, options.json);
      },
    );

  command(program, 'link <workplan> <workpiece>', 'link a workplan to a workpiece with the stock linker')
    .requiredOption('--as <role>', 'as-is or to-be')
    .requiredOption('-o, --output <file>', 'the link file')
    .action(
      async (
        workplan: string,
        workpiece: string,
        options: CommonOptions & { as: string; output: string },
      ) => {
        const request = {
          workplan: toUrl(workplan).href,
          workpiece: toUrl(workpiece).href,
          role: options.as,
          output: outputUrl(options.output),
        };
        if (request.output === request.workplan || request.output === request.workpiece) {
          throw new Failure('same-file', `The link would replace ${options.output}. Give it another name.`);
        }
        const verdict = await inSandbox(options, (sandbox) => link(sandbox, resolverFor(options), request));
        if (!verdict.linked)
          return print({ json: verdict, lines: [`Refused: ${verdict.reason}`], failed: true }, options.json);
        await writeWhole(options.output, verdict.bytes);
        print({ json: { linked: true }, lines: [`Wrote ${options.output}.`] }, options.json);
      },
    );
}
