import { realpathSync } from 'node:fs';
import type { Command } from 'commander';
import { git } from '../git/client.ts';
import { driveMerge } from '../git/driver.ts';
import { currentOperation } from '../git/operation.ts';
import { holdBackWrongMerges, type Outcomes, resolveModels } from '../git/resolve.ts';
import { HOOK_LINE, setUpClone } from '../git/setup.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { print } from '../report.ts';
import { type MergeFlags, settingsOf, withMergeOptions } from './collaboration.ts';

const REMEDY = 'Run git resolve-models, with --take NAME=ours or --take NAME=theirs for each conflict.';

/** `next` is said if every model has merged. */
function report(outcomes: Outcomes, { json }: CommonOptions, next: string[] = []): void {
  const models = [...outcomes].map(([path, { files, lines }]) => ({
    path,
    merged: !!files,
    messages: lines,
  }));
  const merged = models.every((model) => model.merged);
  const lines = [
    ...models.flatMap((model) => [
      `${model.merged ? 'Merged' : 'Not merged'}: ${model.path}`,
      ...model.messages,
    ]),
    ...(merged ? next : [REMEDY]),
  ];
  if (json || lines.length > 0) print({ json: { merged, models }, lines, failed: !merged }, json);
}

export function addGitCommands(program: Command): void {
  command(program, 'git-setup', 'make git compare and merge models by meaning in this clone').action(
    (options: CommonOptions) => {
      const json = setUpClone([process.execPath, realpathSync(process.argv[1] as string)]);
      const lines = json.isHooked
        ? ['Git compares and merges models by meaning in this clone.']
        : [
            'The drivers are set up, but your hooks were left alone, so git can miss a conflict in a split model.',
            `Add this line to the executable shell script ${json.hook}:`,
            HOOK_LINE,
          ];
      print({ json, lines, failed: !json.isHooked }, options.json);
    },
  );

  command(
    program,
    'git-merge <base> <ours> <theirs> <path>',
    "merge, with the arguments of git's merge driver",
  ).action(async (base: string, ours: string, theirs: string, path: string, options: CommonOptions) =>
    report(new Map([[path, await driveMerge(resolverFor(options), path, { base, ours, theirs })]]), options),
  );

  withMergeOptions(command(program, 'git-resolve', 'merge and stage the models at which git has stopped'))
    .option('--check', 'only mark the split models that are staged wrongly as unmerged; for the hook')
    .action(async (options: CommonOptions & MergeFlags & { check?: boolean }) => {
      process.chdir(git(['rev-parse', '--show-toplevel']));
      const [resolver, operation] = [resolverFor(options), currentOperation()];
      if (options.check)
        return report(operation ? await holdBackWrongMerges(resolver, operation) : new Map(), options);
      const outcomes = await resolveModels(resolver, operation, settingsOf(options));
      const next = operation ? `Go on with git ${operation.command} --continue.` : 'The result is staged.';
      report(outcomes, options, [outcomes.size > 0 ? next : 'No model is waiting to be merged.']);
    });
}
