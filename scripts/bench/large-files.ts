import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../model/content/content.ts';
import { fileContent } from '../../model/content/file.ts';
import { grownModels } from './grow.ts';
import { megabytes, printHeading, printRow } from './measure.ts';
import { anchorage, commitAll, git } from './processes.ts';

/** Sends the largest size in and out through Git LFS with the stock client. Memory is read from Linux's /proc. */
export async function benchLargeFiles(folder: string, sizes: number[]): Promise<void> {
  const [work, data] = [join(folder, 'lfs'), join(folder, 'lfs-data')];
  const server = await anchorage(data);
  const step = async (label: string, work: () => Promise<unknown>): Promise<void> => {
    writeFileSync(`/proc/${server.pid}/clear_refs`, '5');
    const started = performance.now();
    await work();
    const peak =
      Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))?.[1]) * 1024;
    printRow(label, `${((performance.now() - started) / 1000).toFixed(1)} s`, megabytes(peak));
  };
  try {
    for await (const { label, path } of grownModels(folder, [Math.max(...sizes)])) {
      mkdirSync(work);
      renameSync(path, join(work, 'model.stp'));
      printHeading(`Git LFS: ${label}`, 'Time', "The server's peak memory");
      break;
    }
    writeFileSync(join(work, '.gitattributes'), '*.stp filter=lfs -text\n');
    await commitAll(work);
    await git(work, 'remote', 'add', 'origin', server.remote('lfs'));
    await step('Upload', () => git(work, 'lfs', 'push', '--all', 'origin'));
    await step('Push: check and index it', () => git(work, 'push', '--no-verify', 'origin', 'main'));
    await step('Clone', () => git(work, 'clone', server.remote('lfs'), 'copy'));
    const digest = async (name: string): Promise<Buffer> =>
      digestOf(await fileContent(join(work, name)), 'sha256');
    if (!(await digest('model.stp')).equals(await digest('copy/model.stp')))
      throw new Error('The clone differs');
  } finally {
    await server.stop();
    for (const path of [work, data]) rmSync(path, { recursive: true, force: true });
  }
}
