import type { Command } from 'commander';
import type { Rebuilt } from '../../../server/rebuild.ts';
import type { Transfer } from '../../../storage/installation/transfer.ts';
import { command } from '../options.ts';
import { print } from '../report.ts';
import { type LocationOptions, locationsOf, withLocations } from '../settings.ts';

const transfers = (): Promise<typeof import('../../../storage/installation/transfer.ts')> =>
  import('../../../storage/installation/transfer.ts');

async function rebuild(options: LocationOptions): Promise<Rebuilt> {
  return (await import('../../../server/rebuild.ts')).rebuild(locationsOf(options));
}

function report(json: Partial<Transfer & Rebuilt>, summary: string[], options: LocationOptions): void {
  const { skipped = [], failed = [] } = json;
  const isSkipped = (cause: string): boolean =>
    skipped.some((said) => said.startsWith(`${cause.split(':')[0]},`));
  const faults = [
    ...skipped.map((said) => `error: skipped: ${said}`),
    ...(json.damaged ?? []).map(
      (object) =>
        `error: ${object} is lost or damaged, and was not copied. Run git lfs push --all in a clone that has it.`,
    ),
    ...failed
      .filter((cause) => !isSkipped(cause))
      .map(
        (cause) =>
          `error: not indexed: ${cause}. Mend it from a clone or a backup, and run anchorage reindex.`,
      ),
  ];
  print({ json, lines: [...summary, ...faults], failed: faults.length > 0 }, options.json);
}

const counted = ({ repositories, largeFiles }: Transfer): string =>
  `repositories: ${repositories}, large files: ${largeFiles}`;

export function addInstallationCommands(program: Command): void {
  withLocations(command(program, 'backup', 'copy an installation, which may be running, into one folder'))
    .requiredOption('-o, --output <dir>', 'a new folder')
    .action(async (options: LocationOptions & { output: string }) => {
      const done = await (await transfers()).backUp(locationsOf(options), options.output);
      report(done, [`Backed up to ${options.output} (${counted(done)}).`], options);
    });

  withLocations(command(program, 'restore <backup>', 'fill an empty installation from a backup')).action(
    async (backup: string, options: LocationOptions) => {
      const done = await (await transfers()).restore(backup, locationsOf(options));
      report(
        { ...done, failed: (await rebuild(options)).failed },
        [`Restored to ${options.data} (${counted(done)}).`],
        options,
      );
    },
  );

  withLocations(
    command(
      program,
      'move',
      "move a stopped installation's catalog to PostgreSQL, and its large files to S3",
    ),
  ).action(async (options: LocationOptions) => {
    const done = await (await transfers()).move(locationsOf(options));
    const spare = done.spare.map((path) => `${path} is no longer used, and can be deleted.`);
    report(
      { ...done, ...(await rebuild(options)) },
      [`Moved (${counted(done)}). Start the server with the same settings.`, ...spare],
      options,
    );
  });

  withLocations(command(program, 'reindex', 'make the link index and the cache anew from git')).action(
    async (options: LocationOptions) => {
      const done = await rebuild(options);
      report(done, [`Indexed (repositories: ${done.repositories - done.failed.length}).`], options);
    },
  );
}
