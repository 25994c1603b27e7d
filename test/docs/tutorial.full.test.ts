import { spawn } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../support/folder.ts';

const DEFAULT_HOST = '127.0.0.1:8021';
const END = 'The command ended with ';

/** Each `$` line of the page, with the lines that are shown below it. */
const steps = [...readFileSync('docs/tutorial.md', 'utf8').matchAll(/^```console\n(.*?)^```$/gms)]
  .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
  .map((step) => step.trimEnd().split('\n'))
  .map(([command, ...shown]) => ({ command, shown }));

/** An ellipsis stands for any lines if it is alone on its line, and otherwise for any text within the line. */
function patternOf(shown) {
  const lines = shown.map((line) =>
    line === '…' ? '(.*\\n)*' : `${line.split('…').map(RegExp.escape).join('.*')}\\n`,
  );
  return new RegExp(`^${lines.join('')}$`);
}

/** One shell for the whole page, as a reader has. It answers git's prompt with the file `password`. */
function openShell() {
  const home = folderWith({ 'paste-password': '#!/bin/sh\ncat "$HOME/password"\n' });
  chmodSync(join(home.path, 'paste-password'), 0o755);
  home.write({ '.gitconfig': '[user]\nname = test\nemail = test@example.invalid\n' });
  const shell = spawn('sh', [], {
    detached: true,
    env: {
      PATH: process.env.PATH,
      HOME: home.path,
      PORT: '0',
      GIT_CONFIG_SYSTEM: devNull,
      GIT_ASKPASS: join(home.path, 'paste-password'),
    },
  });
  // The group has the server too, which is still running if a step has failed.
  onTestFinished(() => void process.kill(-shell.pid, 'SIGKILL'));
  const lines = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  return {
    setPassword: (password) => home.write({ password }),
    /** A command in the background prints after it has ended, so the caller says how many lines to wait for. */
    async type(command, atLeast = 0) {
      shell.stdin.write(`{ ${command}\n} </dev/null 2>&1; echo "${END}$?"\n`);
      const printed = [];
      let code;
      while (code === undefined || printed.length < atLeast) {
        const { value, done } = await lines.next();
        if (done) throw new Error(`The shell ended during: ${command}`);
        if (value.startsWith(END)) code = Number(value.slice(END.length));
        else printed.push(`${value}\n`);
      }
      return { code, printed: printed.join('') };
    },
  };
}

test("the tutorial's commands do what it says", async () => {
  const shell = openShell();
  let host;
  // The server takes a free port, which stands in for the page's.
  const withHost = (text) => text.replaceAll(DEFAULT_HOST, host ?? '127.0.0.1:…');
  for (const { command, shown } of steps) {
    const { code, printed } = await shell.type(withHost(command), command.endsWith('&') ? shown.length : 0);
    expect(printed, command).toMatch(patternOf(shown.map(withHost)));
    expect(code, command).toBe(command.endsWith('# This is refused.') ? 1 : 0);
    host ??= /^Anchorage is at http:\/\/(\S+)/.exec(printed)?.[1];
    if (command.startsWith('anchorage user add')) shell.setPassword(/anc_\S+/.exec(printed)[0]);
  }
  expect(steps.at(-1).command).toBe('kill $!');
  expect((await shell.type('wait $!')).code).toBe(0);
});
