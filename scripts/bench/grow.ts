import { createWriteStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';

/** A string, a comment, or an instance name. Only the last is captured. */
const NAME = /'[^']*'|\/\*.*?\*\/|#(\d+)/gs;

/** Repeats a real file's data, renumbered each time, until the result has the size asked for. */
export async function grow(seed: string, bytes: number, output: string): Promise<void> {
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
    yield text.slice(end);
  }
  await pipeline(parts(), createWriteStream(output, 'latin1'));
}
