import { createWriteStream, existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { megabytes } from './measure.ts';

export const CORPUS = process.env.ANCHORAGE_CORPUS ?? '../shared/corpus';
const SEEDS = { STEP: 'step/as1/as1-oc-214.stp', IFC: 'ifc/AC20-FZK-Haus.ifc' };

export const END = 'ENDSEC;\nEND-ISO-10303-21;\n';

export interface GrownModel {
  label: string;
  path: string;
  size: number;
  /** Writes the same model as another export might, with other numbers and in another order. */
  reexport(output: string): Promise<unknown>;
}

/** Writes a model of each size in turn, always to the same path. `sizes` are in MB. */
export async function* grownModels(folder: string, sizes: number[]): AsyncIterable<GrownModel> {
  if (!existsSync(CORPUS))
    throw new Error(
      `The corpus is not at ${CORPUS}. Set ANCHORAGE_CORPUS to a folder with ${Object.values(SEEDS).join(' and ')}.`,
    );
  const path = join(folder, 'model');
  for (const [kind, seed] of Object.entries(SEEDS)) {
    for (const wanted of sizes) {
      const text = await readFile(join(CORPUS, seed), 'latin1');
      const copies = await grow(text, path, (bytes) => bytes < wanted * 1e6);
      const { size } = statSync(path);
      const reexport = (output: string): Promise<number> =>
        grow(backwards(text), output, (_, made) => made < copies);
      yield { label: `${kind}, ${megabytes(size)}`, path, size, reexport };
    }
  }
}

/** A string, a comment, or an instance name. Only the last is captured. */
const NAME = /'[^']*'|\/\*.*?\*\/|#(\d+)/gs;

function dataRangeOf(text: string): [start: number, end: number] {
  return [text.indexOf('DATA;') + 'DATA;'.length, text.lastIndexOf('ENDSEC;')];
}

/** A file with its instances in the opposite order, and numbered from 1 in that order. */
function backwards(text: string): string {
  const [start, end] = dataRangeOf(text);
  const statements = text
    .slice(start, end)
    .split(/(?<=;\r?\n)(?=#)/)
    .reverse();
  const numbers = new Map(statements.map((statement, at) => [/#(\d+)/.exec(statement)?.[1], at + 1]));
  const data = statements.join('').replace(NAME, (found, name) => (name ? `#${numbers.get(name)}` : found));
  return text.slice(0, start) + data + text.slice(end);
}

/** Repeats a real file's data, renumbered each time, for as long as more is wanted. Gives the number of copies. */
async function grow(
  text: string,
  output: string,
  wantsMore: (bytes: number, copies: number) => boolean,
): Promise<number> {
  const [start, end] = dataRangeOf(text);
  const pieces: { before: string; name: number }[] = [];
  let rest = start;
  for (const match of text.slice(start, end).matchAll(NAME)) {
    if (match[1] === undefined) continue;
    pieces.push({ before: text.slice(rest, start + match.index + 1), name: Number(match[1]) });
    rest = start + match.index + match[0].length;
  }
  const stride = pieces.reduce((largest, { name }) => Math.max(largest, name), 0);
  let copies = 0;
  function* parts(): Iterable<string> {
    yield text.slice(0, start);
    for (let written = 0; wantsMore(written, copies); copies++) {
      const shift = copies * stride;
      const copy = pieces.map(({ before, name }) => before + (name + shift)).join('') + text.slice(rest, end);
      written += copy.length;
      yield copy;
    }
    yield END;
  }
  await pipeline(parts(), createWriteStream(output, 'latin1'));
  return copies;
}
