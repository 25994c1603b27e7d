import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { daemon, freePort, untilItAnswers } from './daemon.ts';

/** One node that keeps its objects in memory, with its S3 gateway. */
export async function startCeph() {
  const folder = mkdtempSync(join(tmpdir(), 'anchorage-ceph-'));
  const [port, monitor] = [await freePort(), `[v2:127.0.0.1:${await freePort()}]`];
  const [fsid, accessKey, secretKey] = [0, 1, 2].map(() => crypto.randomUUID());
  const settings = {
    fsid,
    mon_host: monitor,
    public_addr: '127.0.0.1',
    cluster_addr: '127.0.0.1',
    ...Object.fromEntries(['cluster', 'service', 'client'].map((part) => [`auth_${part}_required`, 'none'])),
    ms_mon_client_mode: 'crc',
    osd_objectstore: 'memstore',
    memstore_device_bytes: 8 * 2 ** 30,
    osd_pool_default_size: 1,
    osd_pool_default_pg_num: 8,
    osd_crush_chooseleaf_type: 0,
    mon_allow_pool_size_one: true,
    mon_data_avail_crit: 1,
    paxos_propose_interval: 0.1,
    rgw_frontends: `beast endpoint=127.0.0.1:${port}`,
    mon_data: `${folder}/mon`,
    osd_data: `${folder}/osd`,
    run_dir: folder,
    admin_socket: '',
    log_file: `${folder}/$name.log`,
    mon_cluster_log_file: `${folder}/cluster.log`,
  };
  writeFileSync(
    join(folder, 'ceph.conf'),
    `[global]\n${Object.entries(settings)
      .map(([name, value]) => `${name} = ${value}\n`)
      .join('')}`,
  );
  mkdirSync(join(folder, 'osd'));
  const options = { cwd: folder, env: { PATH: process.env.PATH, CEPH_CONF: join(folder, 'ceph.conf') } };
  const run = (line) =>
    promisify(execFile)(line.split(' ')[0], line.split(' ').slice(1), { ...options, timeout: 120_000 });
  const running = [];
  const stop = async () => {
    await Promise.all(running.map((stopOne) => stopOne()));
    rmSync(folder, { recursive: true });
  };
  try {
    await run(`monmaptool --create --addv a ${monitor} --fsid ${fsid} monmap`);
    await run('ceph-mon -i a --mkfs --monmap monmap');
    running.push(daemon('ceph-mon', ['-f', '-i', 'a'], options));
    await run('ceph osd create');
    await run('ceph-osd -i 0 --mkfs');
    running.push(daemon('ceph-osd', ['-f', '-i', '0'], options));
    await run(
      `radosgw-admin user create --uid test --display-name test --access-key ${accessKey} --secret-key ${secretKey}`,
    );
    running.push(daemon('radosgw', ['-f', '-n', 'client.rgw'], options));
    await untilItAnswers('Ceph', () => fetch(`http://127.0.0.1:${port}`));
  } catch (error) {
    await stop();
    throw error;
  }
  return { url: `http://127.0.0.1:${port}`, accessKey, secretKey, stop };
}
