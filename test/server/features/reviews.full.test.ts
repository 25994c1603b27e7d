import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { edited, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { AS1 } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { splitFiles } from '../../support/namesakes.ts';
import { push, remote } from '../../support/programs.ts';

const server = await hosting({ limits: { overlapPairs: 40 } });
const { api, repository, url, ann, bob } = server;
let serial = 0;

async function overlapsOf(before, after, query = '', ending = 'stp') {
  const work = await repository(`ann/o${++serial}`, { [`a.${ending}`]: before, [`b.${ending}`]: after });
  const { body } = await api(ann, `overlaps?a=${work.at(`a.${ending}`)}&b=${work.at(`b.${ending}`)}${query}`);
  return body;
}
const brief = ({ overlaps }) =>
  overlaps.map(({ parts, volume, before }) => [
    parts
      .map(({ title }) => title)
      .sort()
      .join(),
    Number(volume.toFixed(3)),
    Number(before.toFixed(3)),
  ]);

describe('overlaps', () => {
  // The bolt is 4 by 4, and stands on the frame.
  const sunk = (depth, x = 5) =>
    edited(machine, ({ uses }) => Object.assign(uses[2], { at: [x, 5, 5 - depth] }));
  const withSunkBolt = (...place) => stepExport(sunk(...place));
  const inJoint = (design) => {
    design.joint.uses[1].at = [70, 3, 8];
    return design;
  };

  test('a new or a deeper one has the volume of the boxes, and only neighbours are tested', async () => {
    const found = await overlapsOf(withSunkBolt(0), withSunkBolt(2));
    expect(brief(found)).toEqual([['bolt,frame', 32, 0]]);
    expect(found).toMatchObject({ volume: 1, changed: 1, tested: 1, untested: [] });
    expect(brief(await overlapsOf(withSunkBolt(2), withSunkBolt(3)))).toEqual([['bolt,frame', 48, 32]]);
    expect(brief(await overlapsOf(withSunkBolt(0), withSunkBolt(2), '&volume=32.5'))).toEqual([]);
  });

  test('what touches, or overlapped as much before, is not listed', async () => {
    expect(await overlapsOf(withSunkBolt(0), withSunkBolt(0, 20))).toMatchObject({
      overlaps: [],
      changed: 1,
    });
    expect(await overlapsOf(withSunkBolt(2), withSunkBolt(2, 20))).toMatchObject({ overlaps: [], tested: 1 });
    const shifted = inJoint(edited(machine, ({ uses }) => Object.assign(uses[1], { at: [12, 20, 5] })));
    expect(await overlapsOf(stepExport(inJoint(machine())), stepExport(shifted))).toMatchObject({
      overlaps: [],
      changed: 2,
      tested: 0,
    });
    expect((await overlapsOf(withSunkBolt(2), stepExport(sunk(2), { seed: 3 }))).overlaps).toEqual([]);
  });

  test('an open surface and a limit are named', async () => {
    const open = withSunkBolt(2).replace(/(CLOSED_SHELL\('',\()#\d+,/, '$1');
    expect(await overlapsOf(withSunkBolt(0), open)).toMatchObject({
      overlaps: [],
      untested: [{ part: { title: 'frame' } }],
    });
    const { bolt } = machine().parts;
    const heap = (count) =>
      stepExport({
        title: 'heap',
        uses: Array.from({ length: count }, (_, at) => ({ part: bolt, at: [0, 0, at] })),
      });
    expect(await overlapsOf(heap(1), heap(11))).toMatchObject({
      tested: 40,
      untested: [{ reason: expect.stringContaining('overlapPairs') }],
    });
  });

  test('a wall that is moved into another is found among those of its storey', async () => {
    const walls = (y) => [
      { id: 'north', at: [0, 0, 0], size: [4000, 200, 2500] },
      { id: 'inner', at: [0, y, 0], size: [100, 2000, 2500] },
      { id: 'far', at: [9000, 0, 0], size: [100, 2000, 2500] },
    ];
    const [before, after] = [1100, 1090].map((y) =>
      ifcExport({ storeys: [{ ...house().storeys[0], walls: walls(y) }] }),
    );
    const found = await overlapsOf(before, after, '', 'ifc');
    expect([found.changed, found.overlaps.length, found.volume]).toEqual([1, 1, 100_000]);
    expect(found.overlaps[0].volume / (100 * 10 * 2500)).toBeCloseTo(1, 4);
  });

  test('AS1 has none, though its bolts fill their holes, and with its rod moved it has those of OpenCASCADE', async () => {
    const work = await repository('ann/as1', { 'a.stp': AS1 });
    const whole = (await api(ann, `overlaps?b=${work.at('a.stp')}&volume=0`)).body;
    expect(whole).toMatchObject({ overlaps: [], changed: 18, untested: [] });
    expect(whole.tested).toBeGreaterThan(20);

    const moved = AS1.replace('(-10.,75.,60.)', '(-6.,75.,53.)');
    // The rod and its nuts are the first three solids.
    const script = `pload MODELING XDE OCAF; ReadStep D b.stp; XGetOneShape s D; set all [explode s so]
foreach a [lrange $all 0 2] { foreach b [lrange $all 3 end] { bcommon c $a $b; puts [vprops c -full] } }`;
    const { stdout } = await promisify(execFile)('occt-draw', ['-b', '-c', script], {
      cwd: folderWith({ 'b.stp': moved }).path,
    });
    const exact = [...stdout.matchAll(/Mass :\s*(\S+)/g)]
      .map(([, mass]) => Number(mass))
      .filter((mass) => mass > 1);
    const found = (await overlapsOf(AS1, moved)).overlaps.map(({ volume }) => volume);
    expect([found.length, exact.length]).toEqual([3, 3]);
    for (const [at, mass] of exact.sort((a, b) => b - a).entries())
      expect(Math.abs(found[at] / mass - 1)).toBeLessThan(0.005);
  });
});

test.each(['split', 'plain'])(
  'a pinned comment follows its part in a %s model, or says that it is gone',
  async (form) => {
    const name = `ann/pins-${form}`;
    const model = form === 'split' ? 'as1/ISO-10303.p21' : 'm.stp';
    const work = await repository(name, { 'README.md': '' }, ...PUBLIC);
    let earlier = [];
    async function propose(...designs) {
      const texts = designs.map((design) => stepExport(design));
      const files = form === 'split' ? await splitFiles(...texts) : { [model]: texts.at(-1) };
      for (const path of earlier) await work.git('rm', '--quiet', path);
      earlier = Object.keys(files);
      work.write(files);
      await push(work.path, remote(url, bob, `${name}/proposals`));
      return (await api(ann, `repos/${name}/proposals/1`)).body.head;
    }
    const commit = await propose(machine());
    const { nodes } = (await api(ann, `scene?uri=/${name}/at/${commit}/${model}`)).body;
    const pathTo = (node) => (node ? [...pathTo(nodes[node.parent]), node.usage ?? node.name] : []);
    const comment = (path) =>
      api(bob, `repos/${name}/proposals/1/comments`, {
        text: 'Here',
        pin: { commit, model, path, view: 'camera=1' },
      });
    const [shortPin, longPin] = nodes.filter(({ title }) => title === 'SOLID');
    for (const node of [shortPin, longPin, nodes.find(({ title }) => title === 'arm')])
      await comment(pathTo(node));
    expect((await comment(['machine', 'nothing'])).body.code).toBe('invalid-request');

    // The short pin goes, so that an export gives its name to the long one. The arm gets a new name and a new assembly.
    const later = edited(machine, ({ uses, joint, parts }) => {
      uses.splice(4, 1, joint.uses.shift());
      parts.arm.title = 'lever';
    });
    const head = await propose(machine(), later);
    const { comments } = (await api(ann, `repos/${name}/proposals/1`)).body;
    expect(comments[2].pin).toMatchObject({ commit, title: 'arm', view: 'camera=1' });
    const { pins } = (await api(undefined, `repos/${name}/proposals/1/pins`)).body;
    const now = (await api(ann, `scene?uri=/${name}/at/${head}/${model}`)).body.nodes;
    const placeOf = (title) => ({ title, path: ['machine', now.find((node) => node.title === title).usage] });
    expect(pins).toEqual([
      { comment: comments[0].id, state: 'gone' },
      { comment: comments[1].id, state: 'present', part: placeOf('SOLID') },
      { comment: comments[2].id, state: 'present', part: placeOf('lever') },
    ]);
  },
);
