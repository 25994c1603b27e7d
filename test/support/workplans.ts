import { readFileSync } from 'node:fs';
import Toolpath from 'gcode-toolpath';
import { defaultLimits, runWorkplan, summarize, writeGcode } from '../../model/index.ts';
import { Sandbox } from '../../sandbox/isolate/pool.ts';
import { askingScripts } from '../../sandbox/linkers/workplan.ts';
import { resolver } from './exports.ts';
import { folderWith } from './folder.ts';

export const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');

/** Test files share it. Its processes end with the one that runs the tests. */
export const sandbox = new Sandbox({ limits: { scriptMs: 30_000 } });

export async function ranAt(uri, limits = {}) {
  const own = resolver({ limits: { ...defaultLimits, ...limits } });
  const events = await Array.fromAsync(runWorkplan(own, uri, { ask: askingScripts(sandbox, own) }));
  const summary = summarize(events);
  return {
    ...summary,
    events,
    moves: summary.steps.flatMap(({ moves }) => moves),
    gcode: () => writeGcode(events),
  };
}

/** Runs the first of the files. */
export const ran = (files, limits?) => ranAt(folderWith(files).uri(Object.keys(files)[0]), limits);

/** Puts records in the place of the instances of those numbers, or adds them. */
export const changed = (text, records) =>
  Object.entries(records).reduce((result, [number, record]) => {
    const [old, line] = [new RegExp(`^#${number}=[^;]*;$`, 'm'), `#${number}=${record};`];
    return old.test(result)
      ? result.replace(old, () => line)
      : result.replace(/ENDSEC;\nEND-ISO/, (end) => `${line}\n${end}`);
  }, text);

export const withScript = (text, source) =>
  text.replace('ENDSEC;', () => `!SCRIPT('test.js',('${source.replaceAll("'", "''")}'));\nENDSEC;`);

/** The moves that an independent parser finds in a program. */
export function readBack(gcode) {
  const moves = [];
  const point = ({ x, y, z }) => [x, y, z];
  new Toolpath({
    addLine: ({ motion }, from, to) => moves.push({ motion, from: point(from), to: point(to) }),
    addArcCurve: ({ motion }, from, to, centre) =>
      moves.push({ motion, from: point(from), to: point(to), centre: point(centre) }),
  }).loadFromStringSync(gcode);
  return moves;
}

export const gap = (a, b) => Math.hypot(...a.map((each, at) => each - b[at]));

/** By how much an arc that was read back turns, counter-clockwise. */
export function sweepOf({ motion, from, to, centre }) {
  const [start, end] = [from, to].map(([x, y]) => Math.atan2(y - centre[1], x - centre[0]));
  const sign = motion === 'G3' ? 1 : -1;
  return sign * ((sign * (end - start) + 4 * Math.PI) % (2 * Math.PI));
}
