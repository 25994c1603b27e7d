import { createWriteStream, existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { megabytes } from './measure.ts';

export const CORPUS = process.env.ANCHORAGE_CORPUS ?? '../shared/corpus';
const SEEDS = { STEP: 'step/as1/as1-oc-214.stp', IFC: 'ifc/AC20-FZK-Haus.ifc' };

export const END = 'ENDSEC;\nEND-ISO-10303-21;\n';

/** Writes a model of each size in turn, always to the same path. `sizes` are in MB. */
export async function* grownModels(
  folder: string,
  sizes: number[],
): AsyncIterable<{ label: string; path: string; size: number }> {
  if (!existsSync(CORPUS))
    throw new Error(
      `The corpus is not at ${CORPUS}. Set ANCHORAGE_CORPUS to a folder with ${Object.values(SEEDS).join(' and ')}.`,
    );
  const path = join(folder, 'model');
  for (const [kind, seed] of Object.entries(SEEDS)) {
    for (const wanted of sizes) {
      await grow(join(CORPUS, seed), wanted * 1e6, path);
      const { size } = statSync(path);
      yield { label: `${kind}, ${megabytes(size)}`, path, size };
    }
  }
}

/** A string, a comment, or an instance name. Only the last is captured. */
const NAME = /'[^']*'|\/\*.*?\*\/|#(\d+)/gs;

/** Repeats a real file's data, renumbered each time, until the result has the size asked for. */
async function grow(seed: string, bytes: number, output: string): Promise<void> {
  const text = await readFile(seed, 'latin1');
  const start = text.indexOf('DATA;') + 'DATA;'.length;
  const end = text.lastIndexOf('ENDSEC;');
  const pieces: { before: string; name: number }[] = [];
  let rest = start;
  for (const match of text.slice(start, end).matchAll(NAME)) {
    if (match[1] === undefined) continue;
    pieces.push({ before: text.slice(rest, start + match.index + 1), name: Number(match[1]) });
    rest = start + match.index + match[0].length;
  }
  const stride = pieces.reduce((largest, { name }) => Math.max(largest, name), 0);
  function* parts(): Iterable<string> {
    yield text.slice(0, start);
    for (let shift = 0, written = 0; written < bytes; shift += stride) {
      const copy = pieces.map(({ before, name }) => before + (name + shift)).join('') + text.slice(rest, end);
      written += copy.length;
      yield copy;
    }
    yield END;
  }
  await pipeline(parts(), createWriteStream(output, 'latin1'));
}
