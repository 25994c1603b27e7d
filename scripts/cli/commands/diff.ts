import type { Command } from 'commander';
import { Failure } from '../../../model/failure.ts';
import { type DiffOptions, diff } from '../../../model/operations/diff/diff.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { differenceLines } from '../difference.ts';
import { type CommonOptions, command, resolverFor, withSamenessOptions } from '../options.ts';
import { print } from '../report.ts';

/** What git passes for a side that does not exist, on every system. */
const ABSENT = '/dev/null';

export function addDiffCommands(program: Command): void {
  withSamenessOptions(
    command(program, 'diff <a> <b>', 'compare two models by meaning; exit 1 if they differ'),
  )
    .option('--shallow', 'compare the two files alone, and their links by address')
    .action(async (a: string, b: string, options: CommonOptions & DiffOptions) => {
      const json = await diff(resolverFor(options), toUrl(a).href, toUrl(b).href, options);
      print({ json, lines: differenceLines(json), failed: !json.same }, options.json);
    });

  // Git stops at the first driver that exits with anything but 0.
  command(program, 'git-diff <path> [versions...]', "diff --shallow, with the arguments of git's diff driver")
    .allowUnknownOption()
    .action(async (path: string, [before, , , after]: (string | undefined)[], options: CommonOptions) => {
      const report = (json: object, lines: string[]): void =>
        print({ json, lines: [`diff ${path}`, ...lines] }, options.json);
      if (before === undefined || after === undefined)
        return report({ same: false }, ['The file is unmerged.']);
      if (before === ABSENT || after === ABSENT)
        return report({ same: false }, [`The file is ${before === ABSENT ? 'new' : 'deleted'}.`]);
      try {
        const json = await diff(resolverFor(options), toUrl(before).href, toUrl(after).href, {
          shallow: true,
        });
        report(json, differenceLines(json));
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        report({ same: false, error: error.message }, [`Not compared: ${error.message}`]);
      }
    });
}
