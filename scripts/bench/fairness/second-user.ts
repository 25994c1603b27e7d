/** How long one user waits while another takes all that they can. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { printRow, timed } from '../measure.ts';
import { git } from '../processes.ts';
import { modelText, Site, seconds } from './site.ts';

const FLOOD = 26;
/** Long enough for a flood to have filled whatever it can. */
const FILLING_MS = 1500;

function points(count: number): string {
  return modelText(
    '',
    Array.from({ length: count }, (_, at) => `#${at + 1}=POINT('',(${at}.,0.,0.));`).join('\n'),
  );
}

function secondsOf(work: () => Promise<unknown>): Promise<string> {
  return timed(work).then(seconds);
}

export function underFlood(folder: string): Promise<void> {
  return Site.using(folder, {}, async (site) => {
    const { token } = site.server;
    await site.push(await site.workTree({ 'large.stp': points(500_000) }), 'large');
    await site.push(await site.workTree({ 'small.stp': points(100) }), 'small');
    const flatten = (): Promise<string> => site.api('flatten?uri=/admin/small/at/main/small.stp', token);
    const second = async (): Promise<string> =>
      flatten().then(
        () => secondsOf(flatten),
        () => 'refused',
      );
    const alone = await second();
    const hangUp = new AbortController();
    const flooding = Array.from({ length: FLOOD }, async () => {
      while (!hangUp.signal.aborted)
        await fetch(`${site.server.url}/api/v1/flatten?uri=/admin/large/at/main/large.stp`, hangUp)
          .then<unknown>((response) => (response.ok ? response.arrayBuffer() : sleep(100)))
          .catch(() => {});
    });
    await sleep(FILLING_MS);
    printRow(`Flatten, beside ${FLOOD} open requests of one visitor`, alone, await second());
    hangUp.abort();
    await Promise.all(flooding);
  });
}

export async function besideSilentReceiver(folder: string): Promise<void> {
  const receiver = createServer((request, response) => {
    if (request.url === '/prompt') response.end(() => receiver.emit('delivered'));
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  await Site.using(folder, { allowHosts: [host] }, async (site) => {
    const other = JSON.parse(await site.api('users', site.server.token, { name: 'other' })).token;
    let commits = 0;
    const addHooks = async (owner: string, token: string, path: string, count: number): Promise<void> => {
      await site.api('repos', token, { name: 'hooks' });
      for (let hook = 0; hook < count; hook++)
        await site.api(`repos/${owner}/hooks/webhooks`, token, { url: `http://${host}/${path}` });
    };
    const work = await site.workTree({ 'a.stp': points(1) });
    const commit = (owner: string, token: string): Promise<unknown> =>
      git(
        work,
        'push',
        `${site.server.url.replace('//', `//${owner}:${token}@`)}/${owner}/hooks.git`,
        `main:b${commits++}`,
      );
    await addHooks('admin', site.server.token, 'prompt', 1);
    await addHooks('other', other, 'silent', 20);
    const deliver = (): Promise<string> =>
      secondsOf(() => Promise.all([once(receiver, 'delivered'), commit('admin', site.server.token)]));
    const alone = await deliver();
    await commit('other', other);
    printRow("Push and get its webhook, beside another user's 20 silent receivers", alone, await deliver());
    receiver.closeAllConnections();
  }).finally(() => receiver.close());
}
