import { globSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { defaultServerLimits } from '../../server/limits.ts';

const read = (page) => readFileSync(`docs/${page}.md`, 'utf8');
const section = (page, heading) => read(page).split(`\n## ${heading}\n`)[1].split('\n## ')[0];
const flagsIn = (text) => text.replace(/(?<=[ []|^)-o\b/g, '--output').match(/--[a-z][a-z0-9-]*/g) ?? [];

const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, s: 1000, min: 60_000, h: 3_600_000 };

test('the page of limits has every limit with its default, and no other', () => {
  const rows = [...read('limits').matchAll(/^\| `(\w+)` +\| ([\d,]+) (\w*)/gm)];
  const documented = rows.map(([, name, number, unit]) => [
    name,
    Number(number.replaceAll(',', '')) * (unit ? UNITS[unit] : 1),
  ]);
  expect(Object.fromEntries(documented)).toEqual(defaultServerLimits);
});

// Importing the command line's main file would run it, so its commands are put together here.
const program = new Command();
for (const file of globSync('scripts/cli/commands/*.ts'))
  for (const [name, add] of Object.entries(await import(resolve(file))))
    if (/^add\w+Commands?$/.test(name)) add(program);

const commandsUnder = (parent, words = []) =>
  parent.commands.flatMap((command) =>
    command.commands.length > 0
      ? commandsUnder(command, [...words, command.name()])
      : [[[...words, command.name()].join(' '), command.options.map(({ long }) => long)]],
  );
const commands = commandsUnder(program);

/** Each command is an item of a list, which starts with its usage. */
const usages = new Map(
  [...read('commands').matchAll(/^- `([a-z][a-z-]*(?: [a-z][a-z-]*)?)([^`]*)`/gm)].map(([, name, rest]) => [
    name,
    flagsIn(rest),
  ]),
);

test('the page of commands has every command, and no other', () => {
  expect([...usages.keys()].sort()).toEqual(commands.map(([name]) => name).sort());
});

test.each(commands)('every flag of %s is documented, and its usage has no other', (name, flags) => {
  const documented = [
    ...usages.get(name),
    ...flagsIn(section('commands', 'Flags of every command')),
    ...(flags.includes('--data') ? flagsIn(section('operations', 'Settings')) : []),
  ];
  expect(flags.filter((flag) => !documented.includes(flag))).toEqual([]);
  expect(usages.get(name).filter((flag) => !flags.includes(flag))).toEqual([]);
});
