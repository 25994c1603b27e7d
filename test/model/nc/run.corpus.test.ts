import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pack, split, toUrl } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { gap, ranAt, readBack, sweepOf } from '../../support/workplans.ts';

const at = (name) => toUrl(`${CORPUS}stepnc/${name}`).href;

test.each(globSync('*/*.{stp,p21,stpnc}', { cwd: `${CORPUS}stepnc` }))(
  '%s lists its steps, also as modules in a ZIP',
  async (name) => {
    const text = readFileSync(`${CORPUS}stepnc/${name}`, 'latin1').replace(/\/\*.*?\*\//gs, '');
    const whole = await ranAt(at(name));
    expect([whole.ok, whole.steps.length]).toEqual([
      true,
      text.match(/(MACHINING_WORKINGSTEP|RAPID_MOVEMENT)\(/g).length,
    ]);
    const { path, uri } = folderWith();
    await split(resolver(), at(name), { output: join(path, 'parts') });
    writeFileSync(
      join(path, 'kit.zip'),
      Buffer.concat(await Array.fromAsync((await pack(resolver(), uri('parts'))).chunks())),
    );
    const course = ({ steps }) => steps.map(({ uri, ...step }) => step);
    expect(course(await ranAt(uri('kit.zip')))).toEqual(course(whole));
  },
);

test("ex1E cuts as NIST's interpreter does, to 0.001 mm and at its speeds, also by way of G-code", async () => {
  const [nist, speeds] = [[], { FEED_RATE: 0, SPINDLE_SPEED: 0 }];
  const calls = readFileSync(`${CORPUS}stepnc/iso14649-nist/ex1E.can`, 'latin1').matchAll(
    /(?:SET_(FEED_RATE|SPINDLE_SPEED)|(STRAIGHT|ARC)_FEED)\((.*)\)/g,
  );
  for (const [, setting, kind, list] of calls) {
    const numbers = list.split(',').map(Number);
    if (setting) speeds[setting] = numbers[0];
    else if (kind === 'STRAIGHT') nist.push({ to: numbers, ...speeds });
    else
      nist.push({
        to: [numbers[0], numbers[1], numbers[5]],
        centre: numbers.slice(2, 4),
        turns: numbers[4],
        ...speeds,
      });
  }
  const run = await ranAt(at('iso14649-nist/ex1E.stp'));
  let now = {};
  const cuts = run.events.flatMap((event) => {
    if (event.event === 'speeds') now = event;
    return event.event === 'move' && event.kind !== 'rapid' ? { ...now, ...event } : [];
  });
  expect([cuts.length, nist.length]).toEqual([458, 458]);
  const written = readBack(run.gcode()).filter(({ motion }) => motion !== 'G0');
  for (const [place, { to, centre, turns, FEED_RATE, SPINDLE_SPEED }] of nist.entries()) {
    const cut = cuts[place];
    expect([cut.kind, cut.feed, Math.abs(cut.spindle)]).toEqual([
      centre ? 'arc' : 'line',
      // NIST's listing sets no feed for the first operation, whose technology has 0.04 m/s.
      expect.closeTo(FEED_RATE || 2400),
      expect.closeTo(SPINDLE_SPEED),
    ]);
    const pieces = written.splice(0, centre ? Math.ceil(cut.sweep / (1.9 * Math.PI)) : 1);
    for (const end of [cut.to, pieces.at(-1).to]) expect(gap(end, to)).toBeLessThan(0.001);
    if (!centre) continue;
    for (const each of [cut, ...pieces]) expect(gap(centre, each.centre)).toBeLessThan(0.001);
    expect(Math.ceil(cut.sweep / (2 * Math.PI) - 1e-6) * cut.axis[2]).toBe(turns);
    expect(pieces.map(sweepOf).reduce((a, b) => a + b)).toBeCloseTo(cut.sweep * cut.axis[2], 3);
  }
  expect(written).toEqual([]);
});

test("STEP Tools' AP238 program is in inches", async () => {
  expect(await ranAt(at('ap238/test_program.stpnc'))).toMatchObject({
    diagnostics: [],
    tools: [{ diameter: 254 }],
    steps: [
      {
        speeds: [{ feed: expect.closeTo(50_800), spindle: 3000 }],
        moves: [
          [254, 254],
          [762, 254],
          [762, 762],
          [254, 762],
          [254, 254],
        ].map((to) => ({ to: [...to, 0] })),
      },
    ],
  });
});
