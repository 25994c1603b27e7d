import type { Command } from 'commander';
import { expose } from '../../../model/operations/expose/expose.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, outputUrl, repeated, resolverFor } from '../options.ts';
import { isStandardOutput, outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print } from '../report.ts';
import { anchorLines } from './read.ts';

type Options = CommonOptions & { output: string };

export function addWriteCommands(program: Command): void {
  command(program, 'expose <file>', 'write an interface file around an untouched export')
    .requiredOption('-o, --output <file>', 'the interface file')
    .option('--anchor <name=#n>', 'name an instance; may be repeated', repeated(/^(.+)=#?(\d+)$/, 'NAME=#N'))
    .option(
      '--tag <anchor.tag=text>',
      'tag an anchor; may be repeated',
      repeated(/^([^=]+)\.([^.=]+)=(.*)$/s, 'ANCHOR.TAG=TEXT'),
    )
    .option('--fresh', 'keep nothing of an earlier interface file')
    .action(
      async (file: string, options: Options & { anchor?: string[][]; tag?: string[][]; fresh?: boolean }) => {
        const fresh = options.fresh || isStandardOutput(options.output);
        const { text, anchors, lost, diagnostics } = await expose(resolverFor(options), toUrl(file).href, {
          output: outputUrl(options.output),
          fresh,
          anchors: Object.fromEntries((options.anchor ?? []).map(([name, number]) => [name, `#${number}`])),
          tags: options.tag?.map(([anchor = '', tag = '', text = '']) => ({ anchor, tag, text })),
        });
        // Without --fresh, expose has already checked that any file at the output is an interface file.
        if (fresh) requireNoInput(options.output);
        await writeOutput(options.output, text);
        const losses = lost.map(
          (name) =>
            `lost       <${name}> was not found again for certain, and is now $. Bind it with --anchor ${name}=#N.`,
        );
        const lines = [
          ...anchorLines(anchors),
          ...diagnosticLines(diagnostics),
          ...losses,
          `Wrote ${outputName(options.output)}.`,
        ];
        print({ json: { anchors, lost, diagnostics }, lines, failed: lost.length > 0 }, options.json);
      },
    );

  command(
    program,
    'convert <address>',
    "rewrite a file as Part 29 XML or as Part 21; also mends the 2013 draft's dialect",
  )
    .requiredOption('-o, --output <file>', 'the new file; XML if it ends in .xml')
    .action(async (address: string, options: Options) => {
      const { convert } = await import('../../../model/operations/convert.ts');
      const { diagnostics, text } = await convert(
        resolverFor(options),
        toUrl(address).href,
        outputUrl(options.output),
      );
      if (text) await writeOutput(options.output, inBlocks(text));
      const lines = [
        ...diagnosticLines(diagnostics),
        text ? `Wrote ${outputName(options.output)}.` : 'Nothing was written.',
      ];
      print({ json: { diagnostics }, lines, failed: !text }, options.json);
    });
}

/** Joins small pieces into blocks, because each write costs a trip to the thread pool. */
function* inBlocks(pieces: Iterable<string>): Iterable<Buffer> {
  let block = '';
  for (const piece of pieces) {
    block += piece;
    if (block.length < 2 ** 20) continue;
    yield Buffer.from(block);
    block = '';
  }
  yield Buffer.from(block);
}
