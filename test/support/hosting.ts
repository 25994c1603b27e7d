import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { addUser } from '../../server/features/accounts/add-user.ts';
import { startServer } from '../../server/start.ts';
import { afterFile } from './clean-up.ts';
import { keepMesherCompiled } from './compiled-mesher.ts';
import { folderWith } from './folder.ts';
import { newPlaces } from './places.ts';
import { git, push, remote, request } from './programs.ts';

/** A server with the users ann and bob. It can be stopped, and started again on the same port and data. */
export async function hosting(options = {}) {
  const places = options.places ?? (await newPlaces());
  // Meshing and reading parts after every commit would only slow the tests that do not look at them.
  const limits = { meshesAhead: 0, searchedParts: 0, ...options.limits };
  await keepMesherCompiled();
  let server;
  const start = async (port = 0) => {
    server = await startServer({ ...places, port, host: '127.0.0.1', ...options, limits });
    afterFile(server.close);
  };
  await start();
  const { url } = server;
  const users = options.users ?? { ann: await addUser(places, 'ann'), bob: await addUser(places, 'bob') };
  return {
    ...clientOf(url, users),
    places,
    data: places.data,
    admin: server.admin,
    stop: () => server.close(),
    start: () => start(Number(new URL(url).port)),
  };
}

/** What these users can do with the server at `url`. */
export function clientOf(url, users) {
  const client = {
    ...users,
    users,
    url,
    host: new URL(url).host,
    api: (account, route, body?) => request(url, account, route.replace(/^([A-Z]+ )?/, '$1/api/v1/'), body),
    upload: async (account, name, body) => {
      const headers = {
        authorization: `Bearer ${account.token}`,
        'content-type': 'application/octet-stream',
      };
      return (
        await fetch(`${url}/api/v1/uploads?${new URLSearchParams({ name })}`, {
          method: 'POST',
          headers,
          body,
        })
      ).json();
    },

    /** Commits files through the API, as the web app does. */
    async commit(account, name, files, more = {}) {
      const uploads = Object.entries(files).map(async ([path, bytes]) => ({
        path,
        upload: (await client.upload(account, path, bytes)).id,
      }));
      return client.api(account, `repos/${name}/commits`, {
        message: 'Change',
        files: await Promise.all(uploads),
        ...more,
      });
    },

    /** A work tree, pushed as `OWNER/REPO`. `change` takes files, null to remove one, and gives git's answer. */
    async repository(name, files, ...flags) {
      const folder = folderWith();
      const to = remote(url, users[name.split('/')[0]], name);
      const change = async (changes, ...more) => {
        for (const [path, bytes] of Object.entries(changes))
          bytes === null ? rmSync(join(folder.path, path)) : folder.write({ [path]: bytes });
        const { code, stderr } = await push(folder.path, to, ...more);
        if (code !== 0) await git(folder.path, 'reset', '--hard', 'HEAD~');
        return { code, said: stderr.match(/(?<=^remote: ).*\S/gm) ?? [] };
      };
      const first = await change(files, ...flags);
      if (first.code !== 0) throw new Error(first.said.join('\n'));
      return {
        ...folder,
        to,
        change,
        at: (path) => `${url}/${name}/at/main/${path}`,
        git: (...args) => git(folder.path, ...args),
      };
    },
  };
  return client;
}

export const PUBLIC = ['-o', 'public'];
export const ALLOW_BROKEN = ['-o', 'allow-broken'];
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });
