import { createRequire, findPackageJSON } from 'node:module';
import { inspect } from 'node:util';
import { Command, CommanderError } from 'commander';
import { discardStagingOnSignals, stopBy } from '../../model/content/staging.ts';
import { isPassedOn, messageOf, systemCode } from '../../model/failure.ts';
import { isOpenCascadeLoaded } from '../../model/scene/part/opencascade.ts';
import { addCommands } from './command-files.ts';
import { assignStandardOutput } from './output.ts';
import { clearProgress, diagnosticLines, printJson, printOnStandardError } from './report.ts';
import { writeStandardOutput } from './standard-output.ts';

const { version } = createRequire(import.meta.url)(findPackageJSON(import.meta.url) as string);

const program = new Command('anchorage')
  .description('Linked STEP, IFC and STEP-NC models')
  // It has no short form, because -V would catch a file name such as -V2.stp that git passes to git-diff.
  .version(version, '--version', 'print the version')
  .exitOverride()
  .configureOutput({
    writeOut: (text) => void writeStandardOutput(text),
    // Only a suggestion starts a line of its own. Any other line break is from an argument.
    outputError: (text) => printOnStandardError(text.replace(/\n$/, '').split(/\n(?=\(Did you mean )/)),
  })
  .hook('preAction', (_, command) => {
    assignStandardOutput(command);
    // The server finishes its requests before it stops.
    if (command.name() !== 'serve') discardStagingOnSignals();
  });
await addCommands(program, process.argv[2]);

// Each write to standard output handles its own error, and an error of standard error cannot be reported.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

// The launcher can pass on every signal but SIGKILL, which closes this channel instead.
if (process.env.ANCHORAGE_LAUNCHED) {
  delete process.env.ANCHORAGE_LAUNCHED;
  process.on('disconnect', () => stopBy('SIGKILL')).channel?.unref();
}

try {
  await program.parseAsync();
  // Node would wait seconds for code that it is still optimising, and that will never run.
  if (isOpenCascadeLoaded()) process.stdout.write('', () => process.stderr.write('', () => process.exit()));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (isPassedOn(error)) {
    clearProgress();
    const { Incomplete } = await import('../../model/resolve/assemble.ts');
    const diagnostics = error instanceof Incomplete ? error.diagnostics : undefined;
    if (process.argv.includes('--json'))
      printJson({ error: messageOf(error), code: systemCode(error), diagnostics });
    else printOnStandardError([`error: ${messageOf(error)}`, ...diagnosticLines(diagnostics ?? [])]);
    process.exitCode = 1;
  } else {
    printOnStandardError(inspect(error).split('\n'));
    process.exit(1);
  }
}
