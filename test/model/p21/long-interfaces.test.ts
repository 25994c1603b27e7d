import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collect, memoryContent } from '../../../model/content/content.ts';
import { defaultLimits } from '../../../model/limits.ts';
import { linesAt, locate, warning } from '../../../model/p21/diagnostics.ts';
import { dataOf, entriesOf } from '../../../model/p21/file-interface.ts';
import { interfaceAlone, openIndexed } from '../../../model/p21/indexed-file.ts';
import { indexFile, readInterface } from '../../../model/p21/read.ts';
import { loadIndex, storeIndex } from '../../../model/p21/stored-index.ts';
import { codes, cutAt, fileWith } from '../../support/p21-text.ts';

const UUID = '3f2b8c1e-7a44-4d0e-9b6f-0c5d2e8a1b3c';
const NAMES = ['a', 'A', 'b%20c', '12', UUID, UUID.toUpperCase(), `3F${UUID.slice(2)}`];
const ITEMS = [
  '#1',
  '#2',
  '#9',
  '$',
  '#ORIGIN',
  '@PI',
  '#left',
  '<b.stp#a>',
  "(1,(<#a>),'x;y')",
  '#1{t:@E}',
  '#1 oops',
];
const IDS = ['#1', '#5', '@5', '#6', '@7', '#left'];

const entries = (names) =>
  fc.array(fc.tuple(fc.constantFrom(...names), fc.constantFrom(...ITEMS)), { maxLength: 8 });
const section = (name, lines) => `${name};\n${lines.join('\n')}\nENDSEC;\n`;
const manyAnchors = (count) =>
  section(
    'ANCHOR',
    Array.from({ length: count }, (_, at) => `<a${at}>=#1;`),
  );

/** All that an interface tells, without the offsets. */
function told(file) {
  const { anchors, references } = entriesOf(file);
  return {
    lists: [file.anchors, file.references, file.findings],
    named: NAMES.map(decodeURI).map((name) => [anchors.named(name), [...anchors.alike(name)]]),
    imported: IDS.map((id) => references.named(id.slice(1))),
    sizes: ['anchors', 'references'].map((part) =>
      file.layout[part].entries.map(({ start, end }) => end - start),
    ),
    linking: [...anchors.mayHave('uri')]
      .map(({ entry }) => entry)
      .filter(({ item }) => item?.uri ?? item?.[1]),
  };
}

test('a packed interface, stored and loaded, tells what a listed one does', async () => {
  const property = fc.asyncProperty(entries(NAMES), entries(IDS), async (anchors, references) => {
    const textWith = (padding) =>
      memoryContent(
        fileWith(
          '#1=A();#2=B(#5);',
          section('ANCHOR', [
            `/*${padding}*/`,
            '<first>=$;',
            ...anchors.map(([name, item]) => `<${name}>=${item};`),
          ]) +
            section(
              'REFERENCE',
              references.map(([id, item]) => `${id}=${item};`),
            ),
        ).replace("'4;3'", "'4;2'"),
      );
    const [short, long] = [textWith(''), textWith(' '.repeat(2 ** 20))];
    const stored = await loadIndex(memoryContent(await collect(storeIndex(await indexFile(long)))));
    const listed = openIndexed(short, await indexFile(short), defaultLimits).interface;
    const packed = openIndexed(long, stored, defaultLimits).interface;
    expect([!!dataOf(listed).packed, !!dataOf(packed).packed]).toEqual([false, true]);
    expect(told(packed)).toEqual(told(listed));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test('each of many anchors is found by its name, and none is kept as an object', async () => {
  const file = await readInterface(memoryContent(fileWith('#1=A();', manyAnchors(12_000))));
  const { anchors } = entriesOf(file);
  expect(dataOf(file).anchors).toEqual([]);
  expect(file.anchors.filter(({ name }) => anchors.named(name)?.name === name).length).toBe(12_000);
  expect([anchors.named('a12000'), Object.keys(file).includes('packed')]).toEqual([undefined, false]);
});

test.each([
  ['interfaceEntries', 10_500],
  ['interfaceBytes', 130_000],
])('a long interface is refused at %s, and nothing of it is kept', async (name, most) => {
  const text = memoryContent(fileWith('#1=A();', manyAnchors(12_000)));
  const file = await readInterface(text, { limits: { ...defaultLimits, [name]: most } });
  expect([file.fatal.code, file.fatal.message, file.anchors]).toEqual([
    'too-large',
    expect.stringContaining(name),
    [],
  ]);
});

test('the interface of an index leaves out what is wrong with the data', async () => {
  const text = memoryContent(
    fileWith('#1=A();#2=B(', section('ANCHOR', ['<12>=#1;'])).split('\nENDSEC;\nEND')[0],
  );
  const index = await indexFile(text);
  expect(codes(index.summary.interface)).toEqual(['anchor-name', 'truncated']);
  expect(interfaceAlone(index)).toEqual(await readInterface(text));
});

test('the lines of offsets are those that findings get, however the text arrives', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\n', '\r'), minLength: 1, maxLength: 20 });
  const property = fc.asyncProperty(text, fc.array(fc.nat(19)), fc.nat(20), async (bytes, places, cut) => {
    const [content, offsets] = [cutAt(bytes, [cut]), places.map((place) => place % bytes.length)];
    const findings = await locate(
      content,
      offsets.map((offset) => warning('', '', offset)),
    );
    expect(await linesAt(content, offsets)).toEqual(findings.map(({ line }) => line));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
