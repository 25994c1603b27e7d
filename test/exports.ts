/** Judges and rewrites plain exports with a few regular expressions, apart from the product's own code. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { memoryContent } from '../model/content/content.ts';
import { defaultSource, flatten, Resolver, readStructure } from '../model/index.ts';

export const packaged = (path) =>
  createRequire(import.meta.url).resolve(`occt-import-js/test/testfiles/cax-if/${path}`);
export const AS1 = readFileSync(packaged('as1-oc-214.stp'), 'latin1');

export const resolver = (options = {}) =>
  new Resolver({ source: defaultSource({ offline: true }), ...options });

export const flattened = async (uri, options?) =>
  Buffer.concat([...(await flatten(resolver(), uri, options)).chunks()]);

export const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

export const changedFiles = (before, after) =>
  Object.keys({ ...before, ...after })
    .filter((name) => before[name] !== after[name])
    .sort();

/** The same model under other instance numbers, in another order and with another time stamp. */
export function reexported(text, seed = 1) {
  let state = seed;
  const shuffled = (items) =>
    items
      .map((item) => {
        state = (state * 48271) % 2147483647;
        return [state, item];
      })
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const start = /ENDSEC\s*;.*?DATA\s*(\([^;]*\))?;/s.exec(text);
  const [head, end] = [
    text.slice(0, start.index + start[0].length),
    text.lastIndexOf('ENDSEC', text.lastIndexOf('END-ISO')),
  ];
  const data = text
    .slice(head.length, end)
    .replace(/[\r\n]/g, '')
    .replace(/('[^']*')|\/\*.*?\*\//g, '$1');
  const names = [...new Set(data.match(/#\d+/g))];
  const numbers = new Map(shuffled(names).map((name, at) => [name, `#${at * 3 + 7}`]));
  const statements = data
    .replace(/'[^']*'|#\d+/g, (token) => numbers.get(token) ?? token)
    .match(/(?:'[^']*'|[^';])+;/g);
  return `${head.replace(/'\d{4}-\d+-\d+T[^']*'/, `'2031-01-0${seed}T00:00:00'`)}\n${shuffled(statements).join('\n')}\nENDSEC;\nEND-ISO-10303-21;\n`;
}

/** One digest per instance, of it and all that it uses, sorted. */
export async function contentsOf(bytes) {
  const { data } = await readStructure(memoryContent(bytes));
  const instances = new Map(
    data.flatMap((section) => section.instances).map(({ id, ...rest }) => [id, rest]),
  );
  const digests = new Map();
  const digestOf = (id) => {
    if (digests.has(id) || !instances.has(id)) return digests.get(id) ?? 'dangling';
    digests.set(id, 'cycle');
    const text = JSON.stringify(instances.get(id), (key, value) => {
      if (key === 'ref') return digestOf(value);
      return typeof value === 'bigint' || Object.is(value, -0) ? `${typeof value} ${value}` : value;
    });
    return digests.set(id, createHash('sha1').update(text).digest('hex')).get(id);
  };
  return [...instances.keys()].map(digestOf).sort();
}
