import { Command, CommanderError } from 'commander';
import { isPassedOn, messageOf, systemCode } from '../../model/failure.ts';
import { Incomplete } from '../../model/link/assemble.ts';
import { addCheckCommand } from './commands/check.ts';
import { addDiffCommands } from './commands/diff.ts';
import { addInstallationCommands } from './commands/installation.ts';
import { addIntegrityCommands } from './commands/integrity.ts';
import { addModelCommands } from './commands/models.ts';
import { addNcCommand } from './commands/nc.ts';
import { addReadCommands } from './commands/read.ts';
import { addScriptCommands } from './commands/scripts.ts';
import { addServerCommands } from './commands/server.ts';
import { addUserCommands } from './commands/user.ts';
import { addWriteCommands } from './commands/write.ts';
import { clearProgress, diagnosticLines, printable } from './report.ts';

const program = new Command('anchorage').description('Linked STEP, IFC and STEP-NC models').exitOverride();
for (const add of [
  addReadCommands,
  addCheckCommand,
  addWriteCommands,
  addModelCommands,
  addIntegrityCommands,
  addDiffCommands,
  addScriptCommands,
  addNcCommand,
  addServerCommands,
  addUserCommands,
  addInstallationCommands,
])
  add(program);

// A reader such as `head` may leave early.
process.stdout.on('error', (error) => {
  if (systemCode(error) !== 'EPIPE') throw error;
});

// The launcher can pass on every signal but SIGKILL, which closes this channel instead.
if (process.env.ANCHORAGE_LAUNCHED) {
  delete process.env.ANCHORAGE_LAUNCHED;
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL')).channel?.unref();
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (isPassedOn(error)) {
    clearProgress();
    const diagnostics = error instanceof Incomplete ? error.diagnostics : undefined;
    if (process.argv.includes('--json'))
      console.log(JSON.stringify({ error: messageOf(error), code: systemCode(error), diagnostics }));
    else
      console.error(
        [`error: ${messageOf(error)}`, ...diagnosticLines(diagnostics ?? [])].map(printable).join('\n'),
      );
    process.exitCode = 1;
  } else {
    throw error;
  }
}
