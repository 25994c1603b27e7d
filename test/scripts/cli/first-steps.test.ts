import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCredentials } from '../../../server/hosted/credentials.ts';
import { readLayout } from '../../../storage/installation/format.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';

const { path, write } = folderWith();

test("--version prints the package's version", async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));
  expect(await anchorage(path, ['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test('user add says when it makes a new installation', async () => {
  const add = (name) => anchorage(path, ['user', 'add', name, '--data', 'typo', '--json']);
  expect([await add('ann'), await add('bob')]).toMatchObject([
    { code: 0, stderr: expect.stringMatching(/typo held no installation, so a new one was made/) },
    { code: 0, stderr: '' },
  ]);
});

test.each(['utf8', 'utf16le'] as const)(
  'settings are read as %s with a byte order mark',
  async (encoding) => {
    const saved = (value) => Buffer.from(`\ufeff${JSON.stringify(value)}\r\n`, encoding);
    const credentials = [{ origin: 'https://models.example.com', authorization: 'Bearer x', users: ['ann'] }];
    const layout = { id: 'x', catalog: 'sqlite', blobs: 'folder' };
    write({ 'credentials.json': saved(credentials), 'anchorage.json': saved({ format: 2, ...layout }) });
    expect([readCredentials(join(path, 'credentials.json')), await readLayout(path)]).toEqual([
      credentials,
      layout,
    ]);
  },
);
