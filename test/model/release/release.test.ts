import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { expose, lock, population, split } from '../../../model/index.ts';
import { retag } from '../../../model/operations/release/retag.ts';
import { survey } from '../../../model/resolve/survey.ts';
import { link } from '../../../sandbox/linkers/link.ts';
import { auditWithLinkers } from '../../../sandbox/linkers/recheck.ts';
import { AS1, flattened, reexported, resolver, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, model, scripted, WORKPLAN } from '../../support/folder.ts';
import { releaseIn, stateOf } from '../../support/releasing.ts';
import { sandboxWith } from '../../support/scripts.ts';
import { partOf, pointsOf, randomFrom, TOLERANCE } from '../../support/sealing.ts';

const sandbox = sandboxWith({ scriptMs: 30_000 });
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const RELEASED = [
  { anchor: 'credentials', tag: 'stage', text: 'manufacturing' },
  { anchor: 'credentials', tag: 'status', text: 'released' },
];

const inNcSchema = (text) => text.replace("(('S'))", "(('INTEGRATED_CNC_SCHEMA'))");
const POINTS = pointsOf(randomFrom(1), 20);
const movedBy = (distance) => inNcSchema(partOf(POINTS.with(5, POINTS[5].with(0, POINTS[5][0] + distance))));
const [PART, NOISY, OTHER] = [movedBy(0), reexported(movedBy(TOLERANCE / 2)), movedBy(1)];

function workshop(text) {
  const folder = folderWith({ 'export.stp': text, 'plan.stp': inNcSchema(WORKPLAN) });
  const { uri, write, path } = folder;
  const read = (name) => readFileSync(join(path, name), 'utf8');
  return {
    ...folder,
    read,
    release: (address = 'export.stp', output = 'piece.stp') => releaseIn(folder, address, output),
    state: (name = 'piece.stp') => stateOf(uri(name)),
    /** Leaves the file as the first version of the product wrote it. */
    forget: (name = 'piece.stp') => write({ [name]: read(name).replace(/!RELEASE\(.*\n/, '') }),
    async expose(next, options = {}) {
      write({ 'export.stp': next });
      const exposed = await expose(resolver(), uri('export.stp'), { output: uri('piece.stp'), ...options });
      write({ 'piece.stp': exposed.text });
      return codes(exposed);
    },
    split(next) {
      write({ 'export.stp': next });
      return split(resolver(), uri('export.stp'), { output: join(path, 'model') });
    },
    async link(piece = 'piece.stp', linker?) {
      const args = [{ model: uri('plan.stp') }, { model: uri(piece) }, 'to-be'];
      const verdict = await link(sandbox, resolver(), { linker, args, output: uri('job.stp') });
      if (verdict.linked) write({ 'job.stp': verdict.bytes });
      return verdict.reason ?? 'linked';
    },
    async audit() {
      const reading = resolver();
      const { diagnostics } = await auditWithLinkers(
        sandbox,
        reading,
        await survey(reading, uri('job.stp')),
        [],
      );
      return diagnostics.filter((each) => each.uri === uri('job.stp')).map(({ code }) => code);
    },
  };
}

describe('the release of an export', () => {
  test('outlasts noise, is withdrawn by a change, and comes back only when it is released anew', async () => {
    const shop = workshop(PART);
    expect([await shop.release(), await shop.link(), await shop.audit()]).toEqual([[], 'linked', []]);
    const first = shop.read('piece.stp');
    expect([await shop.release(), shop.read('piece.stp')]).toEqual([[], first]);
    expect(String(await flattened(shop.uri('job.stp')))).not.toContain('!RELEASE');
    expect([await shop.expose(NOISY), await shop.audit()]).toEqual([[], []]);

    expect(await shop.expose(OTHER)).toEqual(['release-withdrawn']);
    expect(shop.read('piece.stp')).toContain("{status:'withdrawn'}");
    expect(await shop.link()).toContain('Its geometry has changed since it was released.');
    expect(await shop.audit()).toEqual(['release-withdrawn', 'link-refused']);
    expect([await shop.expose(OTHER), await shop.state()]).toEqual([[], 'none']);

    expect(await shop.release()).toEqual(['release-replaced']);
    expect(shop.read('piece.stp')).not.toContain('statusReason');
    expect(await shop.audit()).toEqual(['release-replaced']);
    expect([await shop.link(), await shop.audit()]).toEqual(['linked', []]);
  });

  test('is withdrawn by many small steps', async () => {
    const shop = workshop(PART);
    await shop.expose(PART, { tags: RELEASED });
    const warnings = [];
    for (let step = 1; step <= 20; step++) warnings.push(await shop.expose(movedBy((step * TOLERANCE) / 2)));
    expect([warnings[0], warnings.flat()]).toEqual([[], ['release-withdrawn']]);
  });

  test('made afresh from the same geometry leaves its jobs good', async () => {
    const shop = workshop(PART);
    await shop.release();
    await shop.link();
    await shop.expose(NOISY, { tags: RELEASED, fresh: true });
    expect(await shop.audit()).toEqual([]);
    await shop.expose(OTHER, { tags: RELEASED, fresh: true });
    expect(await shop.audit()).toEqual(['release-replaced']);
  });

  test('is not verified while the export is not the one that was exposed, nor if its record is damaged', async () => {
    const shop = workshop(PART);
    await shop.release();
    shop.write({ 'export.stp': OTHER });
    expect(await shop.link()).toMatch(/"unverified".*has changed since/);
    shop.write({ 'export.stp': PART, 'piece.stp': shop.read('piece.stp').replace('SEAL_1', 'SEAL_9') });
    expect(await shop.link()).toMatch(/"unverified".*record is damaged/);
  });

  test('of one part stays with that part, and does not pass to another', async () => {
    const shop = workshop(AS1);
    await shop.release('export.stp#nut');
    expect([await shop.expose(reexported(WITH_OTHER_BOLT)), await shop.state()]).toEqual([[], 'released']);
    const text = shop.read('piece.stp');
    const plate = /<plate_pds>=(<.*?>)/.exec(text)[1];
    shop.write({ 'piece.stp': text.replace(/<shape>=<.*?>/, `<shape>=${plate}`) });
    expect(await shop.state()).toBe('withdrawn');
  });

  test('passes to the master when its interface file is split', async () => {
    const shop = workshop(PART);
    await shop.release();
    await split(resolver(), shop.uri('piece.stp'), { output: join(shop.path, 'model') });
    expect(await shop.state('model')).toBe('released');
  });
});

describe('the release of one part of a split model', () => {
  test('gives a job that holds that part alone, and follows no other part', async () => {
    const shop = workshop(AS1);
    await shop.split(AS1);
    await shop.release('model#nut', 'nut.stp');
    await shop.release('model#bolt', 'bolt.stp');
    await shop.release('model#nut-bolt-assembly', 'both.stp');
    expect(shop.read('nut.stp')).toContain("<shape>=<model/nut.stp#nut_pds>{geometry:'brep'};");
    expect(await shop.link('bolt.stp')).toBe('linked');
    expect(String(await flattened(shop.uri('job.stp'))).match(/=PRODUCT\('[^']*/g)).toEqual([
      "=PRODUCT('bolt",
    ]);

    await shop.split(WITH_OTHER_BOLT);
    const states = () => Promise.all(['nut.stp', 'bolt.stp', 'both.stp'].map(shop.state));
    expect(await states()).toEqual(['released', 'withdrawn', 'withdrawn']);
    expect(await shop.audit()).toEqual(['release-withdrawn', 'link-refused']);

    const source = 'function link(plan, piece) { console.log(piece.credentials.$status.valueOf()); }';
    shop.write({ 'own.stp': scripted(source) });
    expect(await shop.link('bolt.stp', shop.uri('own.stp'))).toBe('withdrawn');

    const locked = await lock(resolver(), shop.uri('bolt.stp'));
    shop.write({ 'bolt.stp': await collect(locked.content.chunks()) });
    expect([codes(locked.population), await shop.state('bolt.stp')]).toEqual([['release-withdrawn'], 'none']);
  });

  test('covers a tolerance that another file of the model puts on it', async () => {
    const shop = workshop(PART);
    await shop.split(PART);
    const note = (size) =>
      inNcSchema(
        model({
          references: '#1=<model/p.stp#p_pds>;',
          data: `#2=FLATNESS_TOLERANCE('','',#3,#1);#3=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(${size}),$);`,
        }),
      );
    const master = shop.read('model/ISO-10303.p21').replace('SCHEMA_POPULATION((', "$&('../note.stp',$,$),");
    shop.write({ 'model/ISO-10303.p21': master, 'note.stp': note('0.1') });
    await shop.release('model#p');
    shop.write({ 'note.stp': note('0.2') });
    expect(await shop.state()).toBe('withdrawn');
  });

  test.each([
    ['model#washer', 'piece.stp', 'nothing-to-release'],
    ['plan.stp', 'piece.stp', 'nothing-to-release'],
    ['export.stp', 'export.stp', 'same-file'],
    ['export.stp', 'plan.stp', 'not-an-interface'],
    ['model#p', 'model/p.stp', 'not-an-interface'],
    ['model#p', 'model/ISO-10303.p21', 'same-file'],
  ])('%s is not released as %s', async (address, output, code) => {
    const shop = workshop(PART);
    await shop.split(PART);
    await expect(shop.release(address, output)).rejects.toMatchObject({ code });
  });
});

describe('a released master', () => {
  const MASTER = 'model/ISO-10303.p21';

  test.each(['with', 'without'])(
    '%s a record is left alone by noise, and withdrawn by a change',
    async (record) => {
      const shop = workshop(PART);
      await shop.split(PART);
      await shop.release(MASTER, MASTER);
      if (record === 'without') shop.forget(MASTER);
      expect(await shop.split(NOISY)).toMatchObject({ written: [], diagnostics: [] });
      expect(codes(await shop.split(PART.replace('Solid1', 'Solid2')))).toEqual([]);
      expect(await shop.state(MASTER)).toBe('released');
      if (record === 'without') shop.forget(MASTER);
      expect(codes(await shop.split(OTHER))).toEqual(['release-withdrawn']);
      expect(shop.read(MASTER)).toContain("{status:'withdrawn'}");
      expect(await population(resolver(), shop.uri(MASTER))).toMatchObject({ complete: true });
    },
  );

  test('is not released anew by an edit to another tag', async () => {
    const shop = workshop(PART);
    await shop.split(PART);
    const tag = async (tags) => {
      const done = await retag(resolver(), shop.uri(MASTER), { anchor: 'credentials', tags });
      shop.write({ [MASTER]: await collect(done.content.chunks()) });
      return [codes(done), await shop.state(MASTER)];
    };
    expect(await tag({ status: 'released' })).toEqual([[], 'released']);
    shop.write({ 'model/p.stp': shop.read('model/p.stp').replace('.MILLI.', '.CENTI.') });
    expect(await tag({ status: 'released', owner: 'ann' })).toEqual([['release-withdrawn'], 'none']);
    expect(await tag({ status: 'released' })).toEqual([['release-replaced'], 'released']);
  });
});

describe('a release with no record', () => {
  async function early() {
    const shop = workshop(PART);
    await shop.release();
    shop.forget();
    expect([await shop.state(), await shop.link(), await shop.audit()]).toEqual(['unbound', 'linked', []]);
    return shop;
  }

  test('is bound when its file is next written', async () => {
    const shop = await early();
    expect([await shop.expose(PART), await shop.state(), await shop.audit()]).toEqual([[], 'released', []]);
  });

  test('is withdrawn if the export has changed by then, and its jobs are flagged from there on', async () => {
    const shop = await early();
    expect([await shop.expose(OTHER), await shop.audit()]).toEqual([['release-withdrawn'], ['link-refused']]);
    await shop.release();
    expect(await shop.audit()).toEqual(['release-replaced']);
  });

  test('does not pass silently to a changed export that is tagged again', async () => {
    const shop = await early();
    expect(await shop.expose(OTHER, { tags: RELEASED })).toEqual(['release-replaced']);
    expect(await shop.audit()).toEqual(['release-replaced']);
  });
});
