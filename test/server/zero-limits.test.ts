import { Command } from 'commander';
import { expect, test } from 'vitest';
import { command } from '../../scripts/cli/options.ts';
import { startServer } from '../../server/index.ts';
import { folderWith } from '../support/folder.ts';

const OFF = { fragmentsAhead: 0, meshesAhead: 0, thumbnailMeshes: 0, searchedParts: 0, diskReserveBytes: 0 };

function limitsFrom(text) {
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  return command(program, 'any', '').parse(['--limit', text], { from: 'user' }).opts().limit;
}

test('--limit takes 0 only for what a server can do without', () => {
  expect(
    limitsFrom(
      Object.keys(OFF)
        .map((name) => `${name}=0`)
        .join(),
    ),
  ).toEqual(OFF);
  expect(() => limitsFrom('meshWorkers=0')).toThrow(/meshWorkers must be above 0.*meshesAhead/);
  expect(() => limitsFrom('meshesAhead=-1')).toThrow('Write NAME=N');
});

test('startServer takes 0 only for what a server can do without', async () => {
  const start = async (limits) => startServer({ data: folderWith().path, port: 0, limits });
  await expect(start({ meshWorkers: 0 })).rejects.toThrow(/meshWorkers is 0.*from 1 up/);
  await expect(start({ meshesAhead: -1 })).rejects.toThrow(/meshesAhead is -1.*from 0 up/);
  const { url, close } = await start(OFF);
  expect((await fetch(`${url}/readyz`).finally(close)).status).toBe(200);
});
