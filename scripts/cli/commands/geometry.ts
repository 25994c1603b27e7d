import type { Command } from 'commander';
import { mesh } from '../../../model/operations/mesh.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, PARTIAL, resolverFor } from '../options.ts';
import { outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print, showProgress } from '../report.ts';

export function addGeometryCommands(program: Command): void {
  command(program, 'mesh <address>', 'write a whole model as binary glTF')
    .requiredOption('-o, --output <glb>', 'the new file')
    .option('--partial', PARTIAL)
    .action(async (address: string, options: CommonOptions & { output: string; partial?: boolean }) => {
      const { bytes, ...json } = await mesh(resolverFor(options), toUrl(address).href, {
        partial: options.partial,
        onMeshed: (count) => showProgress(`${count} meshed`),
      });
      requireNoInput(options.output);
      await writeOutput(options.output, bytes);
      const summary = `Wrote ${json.parts} parts with ${json.triangles} triangles to ${outputName(options.output)}.`;
      print({ json, lines: [...diagnosticLines(json.diagnostics), summary] }, options.json);
    });
}
