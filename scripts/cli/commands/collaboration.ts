import type { Command } from 'commander';
import { Failure } from '../../../model/failure.ts';
import { checkin } from '../../../model/operations/checkout/checkin.ts';
import { checkout } from '../../../model/operations/checkout/checkout.ts';
import type { SideName } from '../../../model/operations/merge/draft.ts';
import { type MergeResult, merge } from '../../../model/operations/merge/merge.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { conflictLines } from '../conflicts.ts';
import { requireNoInput } from '../inputs.ts';
import { type CommonOptions, command, repeated, resolverFor, toleranceOption } from '../options.ts';
import { isStandardOutput, outputName, writeOutput } from '../output.ts';
import { diagnosticLines, print } from '../report.ts';

export type MergeFlags = { take?: string[][]; tolerance?: number };
type Options = CommonOptions & MergeFlags & { output: string; base?: string };

export function withMergeOptions(command: Command): Command {
  return command
    .option(
      '--take <name=side>',
      'settle the conflicts of this name with ours or theirs; may be repeated',
      repeated(/^(.+)=(ours|theirs)$/, 'NAME=ours or NAME=theirs'),
    )
    .addOption(toleranceOption());
}

export function settingsOf({ take = [], tolerance }: MergeFlags): {
  take: Record<string, SideName>;
  tolerance: number | undefined;
} {
  return { take: Object.fromEntries(take), tolerance };
}

export function mergeLines({ merged, conflicts, written, removed, diagnostics }: MergeResult): string[] {
  return [
    ...diagnosticLines(diagnostics),
    ...conflictLines(conflicts),
    ...written.map((path) => `wrote    ${path}`),
    ...removed.map((path) => `removed  ${path}`),
    ...(merged
      ? []
      : ['Nothing was written. Settle each conflict with --take NAME=ours or --take NAME=theirs.']),
    ...(merged && written.length + removed.length === 0 ? ['No file had to change.'] : []),
  ];
}

export function addCollaborationCommands(program: Command): void {
  command(program, 'checkout <address>', 'write one part, sub-assembly or storey as a plain file')
    .requiredOption('-o, --output <file>', 'the new file')
    .action(async (address: string, options: Options) => {
      const { chunks, ...json } = await checkout(resolverFor(options), toUrl(address).href);
      requireNoInput(options.output);
      await writeOutput(options.output, chunks(true));
      const summary = `Wrote <${json.name}>, ${json.instances} instances, to ${outputName(options.output)}.`;
      print({ json, lines: [...diagnosticLines(json.diagnostics), summary] }, options.json);
    });

  withMergeOptions(
    command(
      program,
      'checkin <file> <piece>',
      'put an edited part or storey back into a split model, as FOLDER#ANCHOR',
    ),
  )
    .option('--base <file>', 'the file as it was checked out, so that what others changed since is kept')
    .action(async (file: string, piece: string, options: Options) => {
      const base = options.base === undefined ? undefined : toUrl(options.base).href;
      const json = await checkin(resolverFor(options), toUrl(file).href, toUrl(piece).href, {
        ...settingsOf(options),
        base,
      });
      print({ json, lines: mergeLines(json), failed: !json.merged }, options.json);
    });

  withMergeOptions(
    command(program, 'merge <base> <ours> <theirs>', 'merge two revisions by meaning; exit 1 on a conflict'),
  )
    .requiredOption('-o, --output <path>', 'the merged file or folder, which may be one of the three')
    .action(async (base: string, ours: string, theirs: string, options: Options) => {
      if (isStandardOutput(options.output))
        throw new Failure('not-a-file', 'A merge cannot go to standard output. Name a file or a folder.');
      const uris = { base: toUrl(base).href, ours: toUrl(ours).href, theirs: toUrl(theirs).href };
      const json = await merge(resolverFor(options), uris, {
        ...settingsOf(options),
        output: options.output,
      });
      print({ json, lines: mergeLines(json), failed: !json.merged }, options.json);
    });
}
