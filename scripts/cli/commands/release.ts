import type { Command } from 'commander';
import { release } from '../../../model/operations/release/release.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { type CommonOptions, command, outputUrl, resolverFor } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print } from '../report.ts';
import { anchorLines } from './read.ts';

export function addReleaseCommand(program: Command): void {
  command(program, 'release <address>', 'release a model, or the part that #ANCHOR names, as it is now')
    .requiredOption('-o, --output <file>', 'the interface file that carries the release')
    .action(async (address: string, options: CommonOptions & { output: string }) => {
      const { content, ...json } = await release(
        resolverFor({ ...options, cache: undefined }),
        toUrl(address).href,
        { output: outputUrl(options.output) },
      );
      await writeOutput(options.output, content.chunks());
      const lines = [
        ...anchorLines(json.anchors.filter(({ name }) => name === 'shape' || name === 'credentials')),
        ...diagnosticLines(json.diagnostics),
        `Wrote the release to ${outputName(options.output)}.`,
      ];
      print({ json, lines }, options.json);
    });
}
