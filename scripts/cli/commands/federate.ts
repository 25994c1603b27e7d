import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { federate } from '../../../model/operations/federate.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print } from '../report.ts';

export function addFederateCommand(program: Command): void {
  command(program, 'federate <address...>', 'write a small file that makes one model of several IFC models')
    .requiredOption('-o, --output <file>', 'the federation')
    .action(async (addresses: string[], options: CommonOptions & { output: string }) => {
      const { text, ...json } = await federate(
        resolverFor(options),
        addresses.map((address) => toUrl(address).href),
        { output: pathToFileURL(options.output).href },
      );
      requireNoInput(options.output);
      await writeOutput(options.output, text);
      const models = json.files.length === 1 ? '1 model' : `${json.files.length} models`;
      const lines = [
        ...diagnosticLines(json.diagnostics),
        `Wrote ${outputName(options.output)}, which names ${models}.`,
      ];
      print({ json, lines }, options.json);
    });
}
