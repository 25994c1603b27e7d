import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../../support/folder.ts';
import { hosting } from '../../support/hosting.ts';
import { JGIT_ENVIRONMENT } from '../../support/jgit.ts';
import { git, run } from '../../support/programs.ts';

const { url, api, ann } = await hosting();

/** Passes requests on to the server unchanged, and notes the Content-Encoding of each push. */
async function watchPushes() {
  const encodings = [];
  const relay = createServer((incoming, outgoing) => {
    const { method, headers } = incoming;
    if (method === 'POST') encodings.push(headers['content-encoding']);
    incoming.pipe(
      request(url + incoming.url, { method, headers }, (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
      ),
    );
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void relay.close());
  await once(relay, 'listening');
  return { encodings, address: `http://127.0.0.1:${relay.address().port}` };
}

test('JGit, which compresses small pushes, makes a repository and has its options honoured', async () => {
  const { encodings, address } = await watchPushes();
  // JGit takes no password from an address, and Java does not take its home folder from HOME.
  const home = folderWith({ '.netrc': `machine 127.0.0.1\nlogin ann\npassword ${ann.token}\n` }).path;
  const environment = { ...JGIT_ENVIRONMENT, JAVA_TOOL_OPTIONS: `-Duser.home="${home}"` };
  const { path, write } = folderWith();
  await git(path, 'init', '--initial-branch=main');
  const push = async (files, option) => {
    write(files);
    await git(path, 'add', '.');
    await git(path, 'commit', '-m', 'Change');
    const args = ['push', '--push-option', option, `${address}/ann/java.git`, 'main'];
    const { stdout, stderr } = await run('jgit', args, path, environment);
    return stdout + stderr;
  };
  const state = async () => [
    (await api(ann, 'repos/ann/java')).body.public,
    (await api(ann, 'repos/ann/java/commits')).body.commits.length,
  ];
  await push({ 'a.txt': 'a' }, 'public');
  expect(await state()).toEqual([true, 1]);
  await push({ 'a.txt': 'b' }, 'private');
  expect(await state()).toEqual([false, 2]);
  await push({ 'cut.stp': 'ISO-10303-21;' }, 'allow-broken');
  expect(await push({ 'a.txt': 'c' }, 'publc')).toContain('There is no option');
  expect(await state()).toEqual([false, 3]);
  expect(encodings).toEqual(Array(4).fill('gzip'));
});
