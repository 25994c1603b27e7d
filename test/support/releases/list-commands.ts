/** Loaded with `--import` before a command line of any release, this prints its commands and runs none. */
import { createRequire } from 'node:module';

const { Command } = createRequire(process.argv[1])('commander');

const described = (command, name) => [
  {
    name,
    operands: command.registeredArguments.map(({ required, variadic }) => ({ required, variadic })),
    options: command.options.map(({ long, short, required, mandatory, envVar, argChoices }) => ({
      names: [long, short].filter(Boolean),
      takesValue: required,
      mandatory,
      variable: envVar,
      choices: argChoices ?? [],
    })),
  },
  ...command.commands.flatMap((each) =>
    [each.name(), ...each.aliases()].flatMap((word) => described(each, `${name} ${word}`)),
  ),
];

Command.prototype.parseAsync = async function () {
  console.log(JSON.stringify(described(this, this.name())));
};
