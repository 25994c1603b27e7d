import fc from 'fast-check';
import { expect, test } from 'vitest';
import { collect, memoryContent } from '../../../model/content/content.ts';
import { editInterface } from '../../../model/p21/edit.ts';
import { newHeader } from '../../../model/p21/header.ts';
import { readFile, readInterface, readStructure } from '../../../model/p21/read.ts';
import { writeFile } from '../../../model/p21/write.ts';
import { codes, cutAt, everything, fileWith, read } from '../../support/p21-text.ts';

const holds = (property, numRuns = 200) => fc.assert(property, { seed: 10303, numRuns });
const plain = { noNullPrototype: true };
const keyword = fc.stringMatching(/^[A-Z][A-Z0-9_]{0,8}$/);
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(..."'\\SXN02;/*#=é") }),
);
const literal = fc.oneof(
  fc.constant(null),
  text,
  fc.bigInt(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.record({ enum: keyword }, plain),
  fc.record({ binary: fc.stringMatching(/^[0-3][0-9A-F]{0,6}$/) }, plain),
  fc.constantFrom({ ref: '#1' }, { constant: '@PI' }),
);
const { parameter, item } = fc.letrec((tie) => ({
  parameter: fc.oneof(
    { maxDepth: 3 },
    literal,
    fc.constant({ derived: true }),
    fc.array(tie('parameter'), { maxLength: 3 }),
    fc.record({ type: keyword, value: tie('parameter') }, plain),
  ),
  item: fc.oneof(
    { maxDepth: 2 },
    literal,
    fc.constant({ uri: 'a%20b.stp#c' }),
    fc.array(tie('item'), { maxLength: 3 }),
  ),
}));
const entity = fc.record({ type: keyword, parameters: fc.array(parameter, { maxLength: 4 }) }, plain);
const body = fc.oneof(entity, fc.record({ parts: fc.array(entity, { minLength: 1, maxLength: 3 }) }, plain));
const anchorName = fc.oneof(
  fc.constantFrom('a', 'b', 'c'),
  text.map((name) => `n${name}`),
);
const anchors = fc.uniqueArray(
  fc.record({ name: anchorName, item, tags: fc.dictionary(keyword, item, { maxKeys: 2, ...plain }) }, plain),
  { selector: ({ name }) => name, maxLength: 4 },
);
const references = fc
  .shuffledSubarray(['#100', '@101', '#102'])
  .map((ids) => ids.map((id) => ({ id, item: { uri: 'x.stp#y' }, tags: {} })));
const structure = fc
  .tuple(text, anchors, references, fc.array(body, { minLength: 1, maxLength: 5 }), body)
  .map(([name, anchors, references, bodies, last]) => ({
    header: newHeader({ name, description: '', schemas: ['S'], stamp: new Date(0) }),
    anchors,
    references,
    data: [
      { parameters: ['one', ['S']], instances: bodies.map((each, at) => ({ id: `#${at + 1}`, ...each })) },
      { parameters: ['two', ['S']], instances: [{ id: '#50', ...last }] },
    ],
  }));
const structureOf = (written) => readStructure(memoryContent(written));
// The writer sets the level in the first entity.
const apartFromLevel = (file) => ({ ...file, header: file.header.slice(1) });

test('writing and then reading is the identity, and finds nothing to remark on', () =>
  holds(
    fc.asyncProperty(structure, async (file) => {
      const written = writeFile(file);
      expect(apartFromLevel(await structureOf(written))).toEqual(apartFromLevel(file));
      expect(codes(await read(written))).toEqual([]);
    }),
  ));

test('line breaks anywhere, and comments and spaces between tokens, change nothing', () => {
  const gaps = fc.infiniteStream(fc.constantFrom('', '', ' ', '\t', "/* '; #9=X(); */", '/**/'));
  const breaks = fc.array(fc.tuple(fc.nat(), fc.constantFrom('\n', '\r', '\r\n')), {
    maxLength: 60,
    size: 'max',
  });
  return holds(
    fc.asyncProperty(structure, gaps, breaks, async (file, gap, lineBreaks) => {
      const written = writeFile(file);
      let untidy = written.replace(
        /'(?:[^']|'')*'|<[^>]*>|[(),;={}:]/g,
        (token) => gap.next().value + token + gap.next().value,
      );
      for (const [at, end] of lineBreaks)
        untidy = untidy.slice(0, at % untidy.length) + end + untidy.slice(at % untidy.length);
      expect(await structureOf(untidy)).toEqual(await structureOf(written));
    }),
  );
});

const mutations = fc.array(
  fc.tuple(
    fc.nat(),
    fc.nat(2),
    fc.oneof(fc.constantFrom(...'\'\\(),;#=./*<>"$E- \n'), fc.nat(255).map(String.fromCharCode)),
  ),
  { minLength: 1, maxLength: 4 },
);
const mutate = (original, changes) =>
  changes.reduce(
    (sofar, [at, removed, added]) =>
      sofar.slice(0, at % sofar.length) + added + sofar.slice((at % sofar.length) + removed),
    original,
  );

test('mutated bytes never crash the reader, and read the same in any chunks', () =>
  holds(
    fc.asyncProperty(structure, mutations, fc.integer({ min: 1, max: 90 }), async (file, changes, size) => {
      const mutated = `${' '.repeat(512)}${mutate(writeFile(file), changes)}`;
      const cuts = Array.from({ length: mutated.length / size }, (_, at) => 512 + at * size);
      const whole = await everything(await read(mutated));
      expect(whole.instances).not.toContain(undefined);
      expect(await everything(await readFile(cutAt(mutated, cuts)))).toEqual(whole);
    }),
    600,
  ));

test('the fast path accepts only what the careful reader accepts without a remark', () =>
  holds(
    fc.asyncProperty(structure, mutations, async (file, changes) => {
      const line = mutate(/^#1=(.*)$/m.exec(writeFile(file))[1], changes);
      // The fast path declines a comment inside an instance.
      const [fast, careful] = await Promise.all([
        read(fileWith(`#1=    ${line}`)),
        read(fileWith(`#1=/**/${line}`)),
      ]);
      expect(await everything(fast)).toEqual(await everything(careful));
    }),
    1500,
  ));

test('an edit gives the interface asked for and leaves the data alone', () =>
  holds(
    fc.asyncProperty(structure, anchors, references, async (file, anchors, references) => {
      const before = memoryContent(writeFile(file));
      const edited = await collect(
        editInterface(before, await readInterface(before), { anchors, references }),
      );
      expect(apartFromLevel(await structureOf(edited))).toEqual(
        apartFromLevel({ ...file, anchors, references }),
      );
      expect(codes(await read(edited))).toEqual([]);
    }),
  ));
