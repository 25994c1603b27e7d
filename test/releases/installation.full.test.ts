/** A data folder or a backup that a release wrote opens whole. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { reworded } from '../../server/remedies.ts';
import { folderWith, PART } from '../support/folder.ts';
import { hosting } from '../support/hosting.ts';
import { anchorage, git, remote } from '../support/programs.ts';
import { freePort } from '../support/releases/free-port.ts';
import { answerTo, PUBLIC_URL } from '../support/releases/questions.ts';
import { RELEASES } from '../support/releases/recorded.ts';
import { unzipFolder } from '../support/releases/zipped-folder.ts';

afterEach(() => vi.useRealTimers());

/** The server rewords the remedy in a stored finding as it sends it. */
const withPresentRemedies = (key, value) => (key === 'message' ? reworded(value, 'api') : value);

describe.each(RELEASES)('release %s', (_, folder) => {
  test.each(['data', 'backup'])('its %s folder gives the same answers, and takes a push', async (kind) => {
    const { path, write } = folderWith();
    await unzipFolder(join(folder, 'installation.zip'), path);
    const [answers, callers] = ['answers', 'callers'].map((name) =>
      JSON.parse(readFileSync(join(path, `${name}.json`), 'utf8'), withPresentRemedies),
    );
    if (kind === 'backup')
      expect(await anchorage(path, ['restore', 'backup', '--data', 'restored'])).toMatchObject({ code: 0 });

    // On that day the session has not expired, and no audit is due.
    vi.useFakeTimers({ toFake: ['Date'], now: new Date(answers.at), shouldAdvanceTime: true });
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    const places = { data: join(path, kind === 'backup' ? 'restored' : 'data') };
    const { admin, stop } = await hosting({ places, users: {}, port, publicUrl: PUBLIC_URL, offline: true });
    expect([admin, answers[kind].length > 50]).toEqual([undefined, true]);
    for (const { answer, ...question } of answers[kind])
      expect
        .soft(await answerTo(url, callers, question), `${question.caller} ${question.path}`)
        .toMatchObject(answer);

    const token = callers.ann.authorization.replace('Bearer ', '');
    await git(path, 'clone', remote(url, { user: 'ann', token }, 'ann/parts'));
    write({ 'parts/new.stp': PART });
    for (const line of ['fsck --strict', 'add .', 'commit -m Add', 'push'])
      expect(await git(join(path, 'parts'), ...line.split(' '))).toMatchObject({ code: 0 });
    await stop();
  });
});
