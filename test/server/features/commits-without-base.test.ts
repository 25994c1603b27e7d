import { expect, test } from 'vitest';
import { hosting } from '../../support/hosting.ts';
import { AS_JAPANESE, JAPANESE } from '../../support/legacy-text.ts';
import { request } from '../../support/programs.ts';

const { api, upload, commit, repository, url, ann } = await hosting();
const work = await repository('ann/parts', { '.gitattributes': `${AS_JAPANESE}\n*.txt text\n` });
await work.git('switch', '--create', 'plain');
await work.change({ '.gitattributes': null });

test.each([
  ['the default branch', undefined, true],
  ['the branch that it names', 'plain', false],
])('a request without a base follows the attributes of %s', async (_, branch, hasAttributes) => {
  const files = [{ path: 'a.stp', upload: (await upload(ann, 'a.stp', JAPANESE)).id, as: 'split' }];
  const isGuessed = ({ diagnostics }) => diagnostics.some(({ code }) => code === 'guessed-encoding');
  const checks = files.map(({ path, upload }) => ({ path, upload }));
  const checked = await api(ann, 'repos/ann/parts/upload-checks', { branch, files: checks });
  const split = await api(ann, 'repos/ann/parts/commits', { message: 'Split', branch, files });
  expect([checked.body.uploads[0].model, split.body].map(isGuessed)).toEqual([
    !hasAttributes,
    !hasAttributes,
  ]);

  const { body } = await commit(ann, 'ann/parts', { 'a.txt': 'a\r\n' }, { branch });
  const stored = await request(url, ann, `/ann/parts/at/${body.commit}/a.txt`);
  expect(stored.body).toBe(hasAttributes ? 'a\n' : 'a\r\n');
});
