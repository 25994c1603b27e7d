import { randomBytes } from 'node:crypto';
import { existsSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderWith, PART, TRACKED, using } from '../support/folder.ts';
import { clientOf, eventually } from '../support/hosting.ts';
import { sharedPlaces } from '../support/places.ts';
import { LAUNCHER, push, request } from '../support/programs.ts';
import { relayTo } from '../support/services/relay.ts';
import { serving } from '../support/serving.ts';

describe('an absent service', async () => {
  const direct = await sharedPlaces();
  const relays = { catalog: await relayTo(direct.database), blobs: await relayTo(direct.s3.url) };
  const places = { ...direct, database: relays.catalog.url, s3: { ...direct.s3, url: relays.blobs.url } };
  const { url, admin, log } = await serving(places, { flags: ['--limit', 'storageMs=3000'] });
  const { api, repository, commit } = clientOf(url, { admin });
  const work = await repository('admin/parts', { ...TRACKED, 'part.stp': gzipSync(PART), 'plain.p21': PART });
  const ready = () => request(url, undefined, '/readyz');

  test.each([
    ['catalog', 'down', 'no-database'],
    ['catalog', 'silent', 'no-database'],
    ['blobs', 'down', 'no-blob-store'],
    ['blobs', 'silent', 'no-blob-store'],
  ])('the %s, %s, gives 503, and no restart is needed', async (part, state, code) => {
    const name = `${part}-${state}`;
    const upload = (
      await clientOf(url, {}).upload(admin, 'a.stp', using('part.stp').replace('USES', `U${name.length}`))
    ).id;
    const asks = [
      () => api(admin, `resolve?uri=${work.at('part.stp')}%23part`),
      () => api(admin, `flatten?uri=${work.at('part.stp')}`),
      () => request(work.at('part.stp'), admin, ''),
      () =>
        api(admin, 'repos/admin/parts/commits', { message: 'Add', files: [{ path: `${name}.stp`, upload }] }),
    ];
    relays[part].set(state);
    for (const answer of await Promise.all(asks.map((ask) => ask())))
      expect(answer).toMatchObject({ status: 503, body: { code } });
    expect(await ready()).toMatchObject({ status: 503, body: { [part]: 'failing' } });
    expect((await request(url, undefined, '/healthz')).status).toBe(200);
    relays[part].set('up');
    await eventually(async () => expect((await ready()).status).toBe(200));
    for (const ask of asks) await eventually(async () => expect((await ask()).status).toBeLessThan(300));
  });

  test('git is told why, and the same push lands afterwards', async () => {
    const work = await repository('admin/pushed', { ...TRACKED, 'part.stp': PART });
    work.write({ 'user.p21': using('part.stp') });
    for (const [part, said] of [
      ['catalog', 'database does not answer'],
      ['blobs', 'store of large files'],
    ]) {
      relays[part].set('down');
      expect((await push(work.path, work.to)).stderr).toContain(said);
      relays[part].set('up');
      await eventually(async () => expect((await ready()).status).toBe(200));
    }
    expect((await push(work.path, work.to)).code).toBe(0);
  });

  test('without S3, what is in git is served, and an audit waits for it rather than blame the files', async () => {
    relays.blobs.set('down');
    expect((await commit(admin, 'admin/parts', { 'more.p21': using('plain.p21') })).status).toBe(201);
    const { id } = (await api(admin, 'POST repos/admin/parts/audits')).body;
    await eventually(() => expect(log()).toContain('a job failed'));
    relays.blobs.set('up');
    await eventually(async () =>
      expect((await api(admin, `repos/admin/parts/audits/${id}`)).body).toMatchObject({
        status: 'done',
        ok: true,
      }),
    );
  });

  test('the log is JSON, and has no secret', () => {
    const lines = log()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines).toContainEqual(expect.objectContaining({ status: 503, code: 'no-database' }));
    for (const secret of [admin.token, places.s3.secretKey, new URL(places.database).password])
      expect(log()).not.toContain(secret);
  });

  test.each([
    [
      'database',
      { database: places.database.replace(/:[\w-]+@/, ':hunter2@') },
      /database cannot be used \(password authentication failed/,
    ],
    ['bucket', { s3: { ...places.s3, secretKey: 'hunter2' } }, /bucket .* cannot be used/],
  ])('a wrong secret for the %s stops the start, and is not repeated', async (_, wrong, said) => {
    const { message } = await serving({ ...places, ...wrong }).catch((error) => error);
    expect([message, message.includes('hunter2')]).toEqual([expect.stringMatching(said), false]);
  });
});

describe.each([
  ['with the reserve', 2e6],
  ['when the writes themselves fail', 1],
])('a full disk, %s', async (_, reserve) => {
  // The server gets a real file system of 24 MB, in a mount namespace of its own.
  const data = folderWith().path;
  const mounting = ['unshare', '-rm', 'sh', '-c', 'mount -t tmpfs -o size=24m tmpfs "$0" && exec "$@"', data];
  const { url, admin, pid } = await serving(
    { data },
    { program: [...mounting, process.execPath, LAUNCHER], flags: ['--limit', `diskReserveBytes=${reserve}`] },
  );
  const { api, repository, upload } = clientOf(url, { admin });

  test('gives 507, and no restart is needed', async () => {
    const work = await repository('admin/parts', {
      '.gitattributes': '*.bin filter=lfs\n',
      'part.stp': PART,
    });
    const waiting = (await upload(admin, 'a.bin', randomBytes(1e6))).id;
    const filler = `/proc/${pid}/root${data}/filler`;
    expect(() => writeFileSync(filler, Buffer.alloc(24 * 2 ** 20))).toThrow('ENOSPC');
    rmSync(filler);
    const free = Number(
      /^anchorage_data_free_bytes (\d+)/m.exec((await request(url, undefined, '/metrics')).body)[1],
    );
    writeFileSync(filler, Buffer.alloc(free - 200_000));

    const commitAs = (path) =>
      api(admin, 'repos/admin/parts/commits', { message: 'Add', files: [{ path, upload: waiting }] });
    expect(await upload(admin, 'b.txt', randomBytes(1e6))).toMatchObject({ status: 507, code: 'disk-full' });
    for (const path of ['a.txt', 'a.bin'])
      expect((await commitAs(path)).body).toMatchObject({ status: 507, code: 'disk-full' });
    for (const path of ['c.txt', 'c.bin']) {
      work.write({ [path]: randomBytes(1.5e6) });
      expect((await push(work.path, work.to)).stderr).toMatch(/disk is full|No space left/);
    }
    expect((await api(admin, `resolve?uri=${work.at('part.stp')}%23part`)).status).toBe(200);

    rmSync(filler);
    expect((await push(work.path, work.to)).code).toBe(0);
    expect((await commitAs('a.bin')).status).toBe(201);
    expect((await api(admin, 'POST repos/admin/parts/audits?wait=1')).body.ok).toBe(true);
  });

  test('is freed by deleting a repository, although not a byte is left', async () => {
    await repository('admin/large', { 'large.txt': randomBytes(3e6), 'part.stp': PART });
    const inside = `/proc/${pid}/root${data}`;
    // Once the catalog's log has been emptied, as a purge does, any write to it needs more room.
    const { plan } = (await api(admin, 'repos/admin/large/purge')).body;
    await api(admin, 'repos/admin/large/purge', { plan });
    expect(() => writeFileSync(`${inside}/filler`, Buffer.alloc(24 * 2 ** 20))).toThrow('ENOSPC');
    expect((await api(admin, 'DELETE repos/admin/large')).status).toBe(200);
    expect(existsSync(`${inside}/repositories/spare-room`)).toBe(false);
    expect((await api(admin, 'POST repos/admin/large/erase')).status).toBe(200);
    const { bavail, bsize } = statfsSync(inside);
    expect([bavail * bsize > 2.5e6, existsSync(`${inside}/repositories/spare-room`)]).toEqual([true, true]);
  });
});
