import type { Command } from 'commander';
import { flatten } from '../../../model/operations/flatten.ts';
import { pack } from '../../../model/operations/pack/pack.ts';
import { splitAndSettle } from '../../../model/operations/release/split.ts';
import type { SplitOptions } from '../../../model/operations/split/split.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, PARTIAL, resolverFor, withSamenessOptions } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print } from '../report.ts';

type Options = CommonOptions & { output: string; partial?: boolean };

export function addModelCommands(program: Command): void {
  withSamenessOptions(command(program, 'split <file>', 'write one fragment per product, or per storey'))
    .requiredOption('-o, --output <folder>', 'the folder, which may hold an earlier split')
    .option('--partial', PARTIAL)
    .option('--replace', "replace the folder's model even with what looks like one piece of it")
    .action(async (file: string, options: SplitOptions & CommonOptions) => {
      const json = await splitAndSettle(resolverFor(options), toUrl(file).href, options);
      const lines = [
        ...diagnosticLines(json.diagnostics),
        ...json.written.map((path) => `wrote    ${path}`),
        ...json.removed.map((path) => `removed  ${path}`),
        `${json.files.length} files, ${json.files.length - json.written.length} of them unchanged. The root is ${json.root}.`,
      ];
      print({ json, lines }, options.json);
    });

  command(program, 'flatten <address>', 'write a population as one plain Edition 2 file')
    .requiredOption('-o, --output <file>', 'the new file')
    .option('--partial', PARTIAL)
    .action(async (address: string, options: Options) => {
      const resolver = resolverFor(options);
      const { chunks, ...json } = await flatten(resolver, toUrl(address).href, options);
      requireNoInput(options.output);
      await writeOutput(options.output, chunks(true));
      print(
        {
          json,
          lines: [
            ...diagnosticLines(json.diagnostics),
            `Wrote ${json.instances} instances to ${outputName(options.output)}.`,
          ],
        },
        options.json,
      );
    });

  command(program, 'pack <address>', 'write a population as an Edition 3 ZIP archive')
    .requiredOption('-o, --output <zip>', 'the archive')
    .option('--viewer', 'add an index.html that shows the model with no server')
    .option('--vendor', 'bring remote fragments inside too')
    .option('--partial', PARTIAL)
    .action(async (address: string, options: Options & { vendor?: boolean; viewer?: boolean }) => {
      const resolver = resolverFor(options);
      const uri = toUrl(address).href;
      const page = options.viewer
        ? await (await import('../../../server/features/scenes/standalone.ts')).standaloneViewer(
            resolver,
            uri,
          )
        : undefined;
      const { chunks, ...json } = await pack(resolver, uri, { ...options, page });
      requireNoInput(options.output);
      await writeOutput(options.output, chunks());
      print(
        {
          json,
          lines: [
            ...diagnosticLines(json.diagnostics),
            `Wrote ${json.files.length} files to ${outputName(options.output)}.`,
          ],
        },
        options.json,
      );
    });
}
