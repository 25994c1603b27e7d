import type { Command } from 'commander';
import { Failure } from '../../../model/failure.ts';
import { type Difference, diff } from '../../../model/operations/diff/diff.ts';
import { toUrl } from '../../../model/sources/address.ts';
import { type CommonOptions, command, resolverFor } from '../options.ts';
import { diagnosticLines, print } from '../report.ts';

/** What git passes for a side that does not exist, on every system. */
const ABSENT = '/dev/null';

function differenceLines({
  same,
  complete,
  instances,
  products,
  anchors,
  other,
  header,
  diagnostics,
}: Difference): string[] {
  return [
    ...diagnosticLines(diagnostics),
    ...Object.entries(products).flatMap(([how, list]) =>
      list.map(
        ({ name, title, type }) =>
          `${how.padEnd(11)}${type.toLowerCase()} ${name}${title && title !== name ? ` (${title})` : ''}`,
      ),
    ),
    ...Object.entries(anchors).flatMap(([how, names]) =>
      names.map((name) => `${how.padEnd(11)}anchor <${name}>`),
    ),
    ...(other ? ['changed    instances that belong to no product'] : []),
    ...(header.length > 0 ? [`changed    header: ${header.join(', ')}`] : []),
    (same
      ? 'The models mean the same'
      : `The models are not the same, and have ${instances.join(' and ')} instances`) +
      (complete ? '.' : ', as far as they could be read. See the errors above.'),
  ];
}

export function addDiffCommands(program: Command): void {
  command(program, 'diff <a> <b>', 'compare two models by meaning; exit 1 if they differ')
    .option('--shallow', 'compare the two files alone, and their links by address')
    .action(async (a: string, b: string, options: CommonOptions & { shallow?: boolean }) => {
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
