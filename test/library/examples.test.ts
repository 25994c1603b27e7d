import { readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folder.ts';
import { run } from '../support/programs.ts';

const ROOT = resolve(import.meta.dirname, '../..');
const ENTRY_POINTS = {
  anchorage: 'model/index.ts',
  'anchorage/sandbox': 'sandbox/index.ts',
  'anchorage/server': 'server/index.ts',
};
const COMMENT = /\/\*\*(?:(?!\*\/).)*\*\/\s*/gs;
const DECLARATION = String.raw`^export (?:async )?(?:function\*?|class|const|interface|type) (\w+)`;

/** The text of the doc comment of each name that a module exports, as an editor would find it. */
function docsIn(path) {
  const text = readFileSync(path, 'utf8');
  const docs = new Map();
  const docBefore = (index) =>
    [...text.matchAll(COMMENT)].find((comment) => comment.index + comment[0].length === index)?.[0];
  const code = text.replace(COMMENT, (comment) => ' '.repeat(comment.length - 1) + comment.at(-1));
  for (const { 1: name, index } of code.matchAll(new RegExp(DECLARATION, 'gm')))
    docs.set(name, docBefore(index));
  for (const list of code.matchAll(/^export (?:type )?(?:\{([^}]*)\}|\*) from '(.*)'/dgm)) {
    const inner = docsIn(resolve(dirname(path), list[2]));
    if (list[1] === undefined) for (const [name, doc] of inner) docs.set(name, doc);
    for (const { 1: name, index } of list[1]?.matchAll(/(?:type )?(\w+)/g) ?? [])
      docs.set(name, docBefore(list.indices[1][0] + index) ?? inner.get(name));
  }
  return docs;
}

const entries = Object.entries(ENTRY_POINTS).map(([entry, file]) => ({
  entry,
  file,
  docs: docsIn(join(ROOT, file)),
}));
const exampleIn = (doc) =>
  doc
    ?.split('@example')[1]
    ?.replace(/\*\/\s*$/, '')
    .replace(/^\s*\* ?/gm, '');

test.each(entries)(
  'each export of $entry has a description, and an example that uses it',
  async ({ file, docs }) => {
    expect([...docs.keys()]).toEqual(expect.arrayContaining(Object.keys(await import(join(ROOT, file)))));
    const lacking = [...docs].filter(
      ([name, doc]) =>
        !/\w.*\.[\s*]*@example/s.test(doc ?? '') || !new RegExp(`\\b${name}\\b`).test(exampleIn(doc)),
    );
    expect(lacking.map(([name]) => name)).toEqual([]);
  },
);

test('the examples, and those in the manual, pass the type checker against the built package', async () => {
  const preamble = [
    "import * as fs from 'node:fs/promises';",
    ...entries.map(({ entry, docs }) => `import { ${[...docs.keys()]} } from '${entry}';`),
    'declare const resolver: Resolver, sandbox: Sandbox;',
  ].join('\n');
  const inComments = entries
    .flatMap(({ docs }) => [...docs])
    .map(([name, doc]) => [`${name}.example.mts`, `${preamble}\n${exampleIn(doc)}`]);
  const inManual = [...readFileSync(join(ROOT, 'docs/library.md'), 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(
    ([, code], index) => [`manual-${index}.mts`, code],
  );
  expect(inManual.length).toBeGreaterThan(0);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'esnext',
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
  };
  // Names that differ only in capitals would be one file on some systems.
  const files = [...inComments, ...inManual].map(([name, code], index) => [`${index}-${name}`, code]);
  const { path } = folderWith({
    ...Object.fromEntries(files),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'node_modules/.keep': '',
  });
  symlinkSync(ROOT, join(path, 'node_modules/anchorage'));
  expect(await run(join(ROOT, 'node_modules/.bin/tsc'), [], path)).toMatchObject({ code: 0, stdout: '' });
});
