import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addCommands, COMMAND_FILES } from '../../../scripts/cli/command-files.ts';

async function declaredFor(asked) {
  const program = new Command();
  await addCommands(program, asked);
  return program.commands.map((command) => command.name());
}

test('a command loads its own file alone, and any other word loads all', async () => {
  for (const { commands } of COMMAND_FILES) expect(await declaredFor(commands[0])).toEqual(commands);
  expect(await declaredFor('--help')).toEqual(COMMAND_FILES.flatMap(({ commands }) => commands));
});
