import { join } from 'node:path';
import { expect } from 'vitest';
import { diff } from '../../model/index.ts';
import { resolver } from './exports.ts';
import { folderWith } from './folder.ts';
import { PUBLIC } from './hosting.ts';

export const MASTER = 'm/ISO-10303.p21';
let repositories = 0;

/** A public repository of Ann's with one model, as `m.stp` or split into `m`. */
export async function hostedModel({ api, upload, repository, ann }, text, as = 'split', files = {}) {
  const name = `ann/r${++repositories}`;
  const work = await repository(name, { 'README.md': 'A model', ...files }, ...PUBLIC);
  const send = async (account, model, more = {}, file = {}) =>
    api(account, `repos/${name}/commits`, {
      message: 'Change',
      files: [{ path: 'm.stp', upload: (await upload(account, 'm.stp', model)).id, as, ...file }],
      ...more,
    });
  const base = (await send(ann, text)).body.commit;
  const address = work.at(as === 'split' ? MASTER : 'm.stp');
  return {
    ...work,
    name,
    base,
    send: (account, model, more = {}, file = {}) => send(account, model, { base, ...more }, file),
    propose: async (account, model) => (await send(account, model, { base, propose: true })).body,
    preview: async ({ proposal }) => (await api(ann, `repos/${name}/proposals/${proposal}/check`)).body,
    merge: ({ proposal, commit }, more = {}) =>
      api(ann, `repos/${name}/proposals/${proposal}/merge`, { head: commit, ...more }),
    expectModel: async (expected) => expectSame((await api(ann, `flatten?uri=${address}`)).body, expected),
  };
}

export async function expectSame(found, expected) {
  const { path } = folderWith({ 'found.stp': found, 'expected.stp': expected });
  expect(await diff(resolver(), join(path, 'found.stp'), join(path, 'expected.stp'))).toMatchObject({
    same: true,
  });
}
