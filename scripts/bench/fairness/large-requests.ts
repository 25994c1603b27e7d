/** Requests that are costly by their size: what they take of the server's memory and of its event loop. */
import { execFileSync } from 'node:child_process';
import { defaultLimits } from '../../../model/limits.ts';
import { GIT_ENVIRONMENT } from '../../../storage/git/environment.ts';
import { git } from '../processes.ts';
import { modelText, Site, section } from './site.ts';

function withAnchors(count: number, tags: (at: number) => string = () => ''): string {
  return modelText(
    section('ANCHOR', count, (at) => `<a${at}>=#1${tags(at)};`),
    '#1=POINT();',
  );
}

export function hugeInterface(folder: string): Promise<void> {
  return Site.using(folder, {}, async (site) => {
    const [work, uri] = [await site.workTree({ 'a.stp': withAnchors(1e6) }), '/admin/huge/at/main/a.stp'];
    const resolveEight = (first: number) => (): Promise<unknown> =>
      Promise.all(Array.from({ length: 8 }, (_, at) => site.api(`resolve?uri=${uri}%23a${first + at}`)));
    await site.row('Push a file with 1,000,000 anchors', () => site.push(work, 'huge'));
    await site.row('Resolve eight of them at once', resolveEight(999_000));
    await site.row('Ask for its population and its backlinks', async () => {
      for (const route of ['population', 'backlinks']) await site.api(`${route}?uri=${uri}`);
    });
    await site.row('Audit it', () => site.api('repos/admin/huge/audits?wait=1', site.server.token, {}));
    await site.row('Ask for its whole interface', () => site.api(`interface?uri=${uri}`));
  });
}

export function pastTheLimit(folder: string): Promise<void> {
  return Site.using(folder, {}, async (site) => {
    const work = await site.workTree({ 'a.stp': withAnchors(defaultLimits.interfaceEntries + 1) });
    await site.row('Refuse a file with 2,000,001 anchors', () => site.push(work, 'past', 'interfaceEntries'));
  });
}

export function treeBomb(folder: string): Promise<void> {
  return Site.using(folder, {}, async (site) => {
    const work = await site.workTree({ 'a.txt': 'a' });
    const run = (input: string, ...args: string[]): string =>
      execFileSync('git', args, { cwd: work, env: GIT_ENVIRONMENT, input, encoding: 'utf8' }).trim();
    let tree = run('', 'rev-parse', 'HEAD^{tree}');
    for (let level = 0; level < 7; level++)
      tree = run(Array.from({ length: 10 }, (_, at) => `040000 tree ${tree}\t${at}\n`).join(''), 'mktree');
    const author = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid'];
    await git(work, 'update-ref', 'refs/heads/main', run('', ...author, 'commit-tree', '-m', 'Repeat', tree));
    await site.row('Refuse a push of 10,000,000 paths', () => site.push(work, 'bomb', 'commitPaths'));
  });
}

export function manyTags(folder: string): Promise<void> {
  return Site.using(folder, {}, async (site) => {
    const files = Array.from({ length: 200 }, (_, file) => [
      `${file}.stp`,
      withAnchors(5000, (at) => `{kind:'k${file}-${at}'}`),
    ]);
    const work = await site.workTree(Object.fromEntries(files));
    await site.row('Push 200 files with 5,000 tagged anchors each', () => site.push(work, 'tags'));
    await site.row('Search them for a word that none has', () => site.api('search?q=absent'));
    await site.row('Search them for one tag', () => site.api('search?q=kind:k199-4999'));
  });
}
