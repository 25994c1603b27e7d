import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { CORPUS } from '../support/corpus.ts';
import { folderWith } from '../support/folder.ts';
import { anchorage, git, LAUNCHER, push, remote, request } from '../support/programs.ts';

test('two users push real exports, link them, and follow the link from a clone', async () => {
  const data = folderWith().path;
  // The Node that runs npm, so that the launcher has to switch if that is not Node 24.
  const server = spawn(
    process.env.npm_node_execpath ?? process.execPath,
    [LAUNCHER, 'serve', '--data', data, '--port', '0', '--json'],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  onTestFinished(() => server.kill());
  const { url } = JSON.parse(await once(server.stdout, 'data'));
  const cli = async (cwd, line, env?) =>
    JSON.parse((await anchorage(cwd, [...line.split(' '), '--json'], env)).stdout);
  const [design, cam, stranger] = [
    await cli(data, 'user add design --data .'),
    await cli(data, 'user add cam --data .'),
    await cli(data, 'user add stranger --data .'),
  ];

  const parts = folderWith({
    'export.stp': readFileSync(`${CORPUS}step/exporters/simple_block_workpiece.stp`),
  }).path;
  const plans = folderWith({ 'export.stpnc': readFileSync(`${CORPUS}stepnc/ap238/test_program.stpnc`) }).path;
  for (const status of ['released', 'draft']) {
    await cli(
      parts,
      `expose export.stp -o ${status}.stp --tag credentials.stage=manufacturing --tag credentials.status=${status}`,
    );
  }
  await cli(plans, 'expose export.stpnc -o plan.stp');
  await push(parts, remote(url, design, 'design/parts'), '-o', 'public');
  await push(plans, remote(url, cam, 'cam/plans'));
  expect(
    (await request(url, undefined, `/api/v1/resolve?uri=${url}/design/parts/at/main/released.stp%23shape`))
      .body,
  ).toMatchObject({
    id: '#81',
    type: 'PRODUCT_DEFINITION_SHAPE',
    tags: { geometry: 'brep' },
  });

  const link = (status) =>
    request(url, cam, '/api/v1/links', {
      workplan: `${url}/cam/plans/at/main/plan.stp`,
      workpiece: `${url}/design/parts/at/main/${status}.stp`,
      as: 'as-is',
      repo: 'cam/plans',
      path: `links/${status}.stp`,
    });
  const linked = await link('released');
  expect(linked).toMatchObject({ status: 201, body: { uri: `${url}/cam/plans/at/main/links/released.stp` } });
  expect(await link('draft')).toMatchObject({
    status: 422,
    body: { reason: expect.stringContaining('not released') },
  });

  const clone = folderWith().path;
  await git(clone, 'clone', remote(url, cam, 'cam/plans'), '.');
  expect((await git(clone, 'rev-parse', 'HEAD')).stdout.trim()).toBe(linked.body.commit);
  expect(await cli(clone, 'population links/released.stp')).toMatchObject({
    complete: true,
    instances: 346 + 131 + 2,
    diagnostics: [],
  });
  expect(await cli(clone, 'resolve links/released.stp#1')).toMatchObject({
    id: '#18',
    type: 'MACHINING_WORKPLAN',
  });
  expect(await cli(clone, 'resolve links/released.stp#2')).toMatchObject({ id: '#81' });

  const privateAnchor = `resolve ${linked.body.uri}#exec`;
  expect(await cli(data, privateAnchor, { ANCHORAGE_TOKENS: `${url}=${cam.token}` })).toMatchObject({
    id: '#18',
  });
  expect(await cli(data, privateAnchor, { ANCHORAGE_TOKENS: `${url}=${stranger.token}` })).toMatchObject({
    reason: 'no-file',
  });
  expect((await push(parts, remote(url, stranger, 'design/parts'))).stderr).toContain('403');
});
