import type { Command } from 'commander';
import { writeWhole } from '../../../model/content/file.ts';
import { Failure } from '../../../model/failure.ts';
import { toUrl } from '../../../model/link/address.ts';
import { expose } from '../../../model/link/expose/expose.ts';
import { rebase } from '../../../model/link/rebase.ts';
import { isError } from '../../../model/p21/diagnostics.ts';
import { toPublishedForm } from '../../../model/p21/publish.ts';
import { readStructure } from '../../../model/p21/read.ts';
import { writeFile } from '../../../model/p21/write.ts';
import { type CommonOptions, command, outputUrl, repeated, resolverFor } from '../options.ts';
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
        const { text, anchors, lost } = await expose(resolverFor(options), toUrl(file).href, {
          output: outputUrl(options.output),
          fresh: options.fresh,
          anchors: Object.fromEntries((options.anchor ?? []).map(([name, number]) => [name, `#${number}`])),
          tags: options.tag?.map(([anchor = '', tag = '', text = '']) => ({ anchor, tag, text })),
        });
        await writeWhole(options.output, text);
        const losses = lost.map(
          (name) =>
            `lost       <${name}> was not found again for certain, and is now $. Bind it with --anchor ${name}=#N.`,
        );
        const lines = [...anchorLines(anchors), ...losses, `Wrote ${options.output}.`];
        print({ json: { anchors, lost }, lines, failed: lost.length > 0 }, options.json);
      },
    );

  command(
    program,
    'convert <address>',
    "rewrite a file, such as one in the 2013 draft's dialect, in the published form",
  )
    .requiredOption('-o, --output <file>', 'the new file')
    .action(async (address: string, options: Options) => {
      if (/\.xml$/i.test(options.output))
        throw new Failure('unsupported', 'XML is not written. Give the output a name such as model.stp.');
      const resolver = resolverFor(options);
      const source = await resolver.open(toUrl(address).href);
      const diagnostics = (await source.data()).findings.map((finding) => ({ ...finding, uri: source.uri }));
      const failed = diagnostics.some(isError);
      if (!failed) {
        const published = toPublishedForm(
          await readStructure(source.text, { encoding: source.encoding, limits: resolver.limits }),
        );
        await writeWhole(
          options.output,
          writeFile({ ...published, ...rebase(published, source.uri, outputUrl(options.output)) }),
        );
      }
      print(
        {
          json: { diagnostics },
          lines: [
            ...diagnosticLines(diagnostics),
            failed ? 'Nothing was written.' : `Wrote ${options.output}.`,
          ],
          failed,
        },
        options.json,
      );
    });
}
