import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from '../../../model/graph/analysis.ts';
import { hashOfText, hexOf, placeHashes } from '../../../model/graph/hash.ts';
import { realsOf } from '../../../model/graph/reals.ts';
import { graphOf } from '../../support/graph.ts';
import { cutAt, fileWith } from '../../support/p21-text.ts';

const nodesOf = (graph) =>
  Array.from({ length: graph.size }, (_, node) => [
    graph.typeOf(node),
    graph.textOf(node),
    [...graph.linksOf(node)],
  ]);

const number = fc.stringMatching(/^[+-]?0{0,2}[019]{1,22}(\.0{0,8}[059]{0,18}(E[+-]?[0-3]?\d?\d)?)?$/);
const shortReal = fc.stringMatching(/^-?0?[019]{1,3}\.0{0,7}[059]{0,9}$/);
const directive = fc.stringMatching(/^\\X2\\(00E4|00e4|0041|007F|000A|90E8|D83D|DE00|FEFF|E4){0,2}\\X0\\$/);
const text = fc
  .array(fc.oneof(directive, directive, fc.constantFrom('a', "''", '\\\\', '\\X\\E4', '\\')), {
    maxLength: 3,
  })
  .map((pieces) => `'${pieces.join('')}'`);
const token = fc.oneof(
  number,
  shortReal,
  text,
  fc.constantFrom(
    '$',
    '*',
    '#1',
    '#02',
    '#77',
    '.T.',
    '.A1.',
    '.t.',
    '.5',
    '2e3',
    '-1.#IND',
    'INF',
    '"0F"',
    '()',
    'LEN2(1.50)',
  ),
  fc.constantFrom("''", "'it''s #1;'", "'\\\\'", "'\\X2\\0041\\X0\\'", "'\xe9'", "'(,)'"),
);
const record = fc
  .array(
    fc.oneof(
      token,
      fc.array(token, { maxLength: 3 }).map((members) => `( ${members.join(' , ')})`),
    ),
    { maxLength: 4 },
  )
  .map((values) => `(${values})`);
const body = fc.oneof(
  record.map((values) => `NAME2 ${values}`),
  fc.tuple(record, record).map(([a, b]) => `( A${a} B${b} )`),
);

test('the fast path spells an instance as the careful one does', () =>
  fc.assert(
    fc.asyncProperty(body, fc.array(fc.nat(), { maxLength: 2 }), async (whole, breaks) => {
      const broken = breaks.reduce(
        (text, at) => `${text.slice(0, at % text.length)}\n${text.slice(at % text.length)}`,
        whole,
      );
      // The fast path declines a comment.
      const [fast, careful] = [
        await graphOf(`#1=${broken};#2=X();`),
        await graphOf(`#1=/**/${whole};#2=X();`),
      ];
      expect(fast.typeOf(0)).not.toBe('');
      expect(nodesOf(fast)).toEqual(nodesOf(careful));
    }),
    { seed: 10303, numRuns: 1500 },
  ));

test('reals are read as `Number` reads them, and nothing else is', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(number, shortReal)), async (numbers) => {
      const graph = await graphOf(`#1=A('1.5',#1,(${numbers}),.T.,B(2.5));`);
      const spelled = graph.textOf(0).split(/[(),]/);
      expect(realsOf(graph, 0)).toEqual(spelled.filter((each) => /^-?\d+\./.test(each)).map(Number));
    }),
    { seed: 10303, numRuns: 200 },
  ));

test('a graph is the same in any chunks', async () => {
  const data = `${' '.repeat(600)}#1=A('x',#2);/* #3=B(); */#2=(B(1.0)C(#1,#9));`;
  const cuts = Array.from({ length: 900 }, (_, at) => at);
  expect(nodesOf(await graphOf(data, cutAt(fileWith(data), cuts)))).toEqual([
    ['A', "('x',\x01)", [1]],
    ['B+C', 'B(1.)C(\x01,\x01)', [0, 2]],
    ['', '', []],
  ]);
});

test('hashes keep their values, since files store them', async () => {
  const analysis = analyse(await graphOf("#1=A('bolt',#2,#2);#2=(B(1.5)C(#9));#3=LOOP(#4);#4=LOOP(#3,#2);"));
  const all = [
    ...[0, 1, 2].map((node) => analysis.hashes.hex(node)),
    placeHashes(analysis).hex(1),
    hexOf(hashOfText('bolt')),
  ];
  expect(all).toMatchInlineSnapshot(`
    [
      "cb667fc8ad13cbfd",
      "e685dcb2745a8525",
      "33dab365bdebf957",
      "0052ce2cd88691e0",
      "a6af27c4e3dd107d",
    ]
  `);
});
