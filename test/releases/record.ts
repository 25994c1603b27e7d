/**
 * Records what a released commit offers and what it stores, in a folder beside this file that the tests then
 * hold every later commit to. It needs git and OpenSSL. The tokens in it open only its own data folder.
 *
 *     npm run record-release -- COMMIT [CHECKOUT]
 *
 * CHECKOUT is a built copy of that commit. Without it, one is made in a temporary folder.
 */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  globSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fillInstallation } from '../support/releases/fill-installation.ts';
import { freePort } from '../support/releases/free-port.ts';
import { answerTo, PUBLIC_URL } from '../support/releases/questions.ts';
import { commandsOf, exportsOf, launcherOf, routesOf } from '../support/releases/surface.ts';
import { writeFiles } from '../support/releases/write-files.ts';
import { zipFolder } from '../support/releases/zipped-folder.ts';

const [revision, checkout] = process.argv.slice(2);
if (!revision) throw new Error('Name the released commit: npm run record-release -- COMMIT');
const commit = String(execFileSync('git', ['rev-parse', '--short=7', `${revision}^{commit}`])).trim();
const scratch = mkdtempSync(join(tmpdir(), 'anchorage-release-'));
const root = checkout ? resolve(checkout) : join(scratch, 'checkout');
const [record, stored] = [join(scratch, 'record'), join(scratch, 'stored')];
const env = { PATH: process.env.PATH };

const anchorage = (cwd, ...args) =>
  execFileSync(process.execPath, [launcherOf(root), ...args], { cwd, env, encoding: 'utf8' });
const writeJson = (path, value) => writeFileSync(path, `${JSON.stringify(value, null, 2)}\n`);

function build() {
  execFileSync('git', ['clone', '--quiet', '--no-checkout', '.', root]);
  execFileSync('git', ['checkout', '--quiet', commit], { cwd: root });
  execFileSync('npm', ['ci', '--include=dev'], { cwd: root, stdio: 'inherit' });
}

async function whileServing(data, flags, work) {
  const port = await freePort();
  const settings = `--json --log-level error --host 127.0.0.1 --port ${port} --public-url ${PUBLIC_URL}`;
  const args = [launcherOf(root), 'serve', '--data', data, ...settings.split(' '), ...flags];
  const server = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  try {
    const { value = '{}' } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    const { url, admin, error } = JSON.parse(value);
    if (!url) throw new Error(`The server did not start: ${error}`);
    return await work(`http://127.0.0.1:${port}`, admin);
  } finally {
    server.kill();
    await exited;
  }
}

/** Give this a copy of a folder, because even a question may write to it. */
function answersOf(data, { callers, questions }) {
  return whileServing(data, [], async (url) => {
    const answers = [];
    for (const question of questions)
      answers.push({ ...question, answer: await answerTo(url, callers, question) });
    return answers;
  });
}

function refuseMachinePaths() {
  for (const path of globSync([`${record}/**`, `${stored}/**`]).filter((each) => statSync(each).isFile()))
    for (const place of [scratch, root, process.cwd(), `${homedir()}/`])
      if (readFileSync(path).includes(place)) throw new Error(`${path} names ${place}.`);
}

const receiver = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
try {
  await once(receiver, 'listening');
  if (!checkout) build();
  for (const folder of [record, stored]) mkdirSync(folder);
  const [files, data, backup] = [join(record, 'files'), join(stored, 'data'), join(stored, 'backup')];
  writeFiles(anchorage, files);

  const host = `127.0.0.1:${receiver.address().port}`;
  const filled = await whileServing(data, ['--allow-host', host], async (url, admin) => {
    const surface = {
      commands: await commandsOf(root),
      routes: await routesOf(url),
      exports: await exportsOf(root),
    };
    writeJson(join(record, 'surface.json'), surface);
    return fillInstallation({
      url,
      admin,
      webhookUrl: `http://${host}/`,
      files,
      work: join(scratch, 'work'),
    });
  });
  anchorage(scratch, 'backup', '--data', data, '-o', backup);
  writeJson(join(stored, 'callers.json'), filled.callers);

  const [copy, restored] = [join(scratch, 'copy'), join(scratch, 'restored')];
  cpSync(data, copy, { recursive: true });
  anchorage(scratch, 'restore', backup, '--data', restored);
  const answers = { data: await answersOf(copy, filled), backup: await answersOf(restored, filled) };
  writeJson(join(stored, 'answers.json'), { at: new Date().toISOString(), ...answers });

  refuseMachinePaths();
  await zipFolder(stored, join(record, 'installation.zip'));
  const output = join(import.meta.dirname, commit);
  rmSync(output, { recursive: true, force: true });
  cpSync(record, output, { recursive: true });
  execFileSync('biome', ['format', '--write', output]);
  console.log(`Recorded ${commit} in ${output}.`);
} finally {
  receiver.close();
  rmSync(scratch, { recursive: true, force: true });
}
