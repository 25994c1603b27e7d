import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileSchema } from '../../../model/express/compile.ts';
import { parseSchemas } from '../../../model/express/parse.ts';
import { SchemaError } from '../../../model/express/tokens.ts';
import { folderWith, model } from '../../support/folder.ts';
import { checked, SHOP, schema, withSchemas } from '../../support/schemas.ts';

test.each([
  ['ENTITY a;\nb : REAL\nEND_ENTITY;', 4, 'Expected ";"'],
  ['(* one (* two *)\n', 2, 'remark never ends'],
  ["-- it's\nTYPE a = STRING; WHERE SELF = 'open;", 3, 'string never ends'],
  ['ENTITY a;\r\nb : SET OF nothing; END_ENTITY;', 3, 'NOTHING is no entity or type'],
  ['ENTITY a SUBTYPE OF (b); END_ENTITY;\rENTITY b SUBTYPE OF (a); END_ENTITY;', 2, 'its own supertype'],
  ['TYPE a = b; END_TYPE;\nTYPE b = a; END_TYPE;', 3, 'defined as itself'],
  ['ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a);\nSELF\\a.c : REAL; END_ENTITY;', 3, 'has no attribute C'],
  ['\nUSE FROM absent;', 3, 'ABSENT is not to be had'],
  [`TYPE a = REAL; WHERE ${'('.repeat(100_000)}`, 2, 'schemaNesting'],
])('%j has a fault on line %i', async (declarations, line, said) => {
  const { diagnostics, conformance } = await checked({
    'a.stp': model({ data: '#1=A();' }),
    's.exp': schema(declarations),
  });
  expect(diagnostics).toMatchObject([
    {
      code: 'bad-schema',
      severity: 'error',
      uri: expect.stringMatching(/s\.exp$/),
      line,
      message: expect.stringContaining(said),
    },
  ]);
  expect(conformance.checked).toBe(false);
});

const BASE = `SCHEMA base 'version 2';
TYPE colour = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
TYPE holder = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
ENTITY part; tint : colour; held_by : OPTIONAL holder; WHERE 'BASE.PART' IN TYPEOF(SELF); END_ENTITY;
ENTITY hidden; END_ENTITY;
FUNCTION few(n : INTEGER) : BOOLEAN; RETURN (n < 3); END_FUNCTION;
RULE few_parts FOR (part); WHERE few(SIZEOF(part)); END_RULE;
RULE some_hidden FOR (hidden); WHERE SIZEOF(hidden) > 0; END_RULE;
END_SCHEMA;
SCHEMA middle; USE FROM base (part AS piece, colour, holder); REFERENCE FROM s (shelf); END_SCHEMA;`;
const TOP = schema(`USE FROM middle; REFERENCE FROM base (few);
TYPE more = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
TYPE shelves = SELECT BASED_ON holder WITH (shelf); END_TYPE;
ENTITY shelf; n : INTEGER; WHERE few(n); END_ENTITY;
ENTITY bolt SUBTYPE OF (piece); SELF\\piece.tint RENAMED coat : more; WHERE 'S.PIECE' IN TYPEOF(SELF); coat <> red; END_ENTITY;
ENTITY nut SUBTYPE OF (piece); END_ENTITY;
SUBTYPE_CONSTRAINT apart FOR piece; ABSTRACT SUPERTYPE; TOTAL_OVER (bolt, nut); ONEOF (bolt, nut); END_SUBTYPE_CONSTRAINT;`);

test.each([
  ['#1=BOLT(.BLUE.,#2);#2=SHELF(1);', []],
  ['#1=BOLT(.RED.,$);#2=SHELF(3);', ['where-rule', 'where-rule']],
  ['#1=NUT(.GREEN.,#1);', ['attribute-type', 'attribute-type']],
  ['#1=PIECE(.RED.,$);', ['abstract-entity', 'supertype-constraint']],
  ['#1=(BOLT()NUT()PIECE(.BLUE.,$));', ['supertype-constraint']],
  ['#1=NUT(.RED.,$);#2=NUT(.RED.,$);#3=NUT(.RED.,$);', ['global-rule']],
])('through USE, REFERENCE and extensions, %s has %j', async (data, codes) => {
  expect((await checked({ 'a.stp': model({ data }), 'top.exp': TOP, 'deep/base.EXP': BASE })).codes).toEqual(
    codes,
  );
});

test('what a schema only references, it does not offer', async () => {
  const { diagnostics } = await checked({
    'a.stp': model({ data: '#1=A();' }),
    'base.exp': BASE,
    's.exp': schema('USE FROM middle (shelf); USE FROM base (few); ENTITY shelf; END_ENTITY;'),
  });
  expect(diagnostics[0].message).toContain('MIDDLE offers no SHELF');
});

test('a schema is found whatever the case, the object identifier and the encoding, and is compiled once', async () => {
  const { path, uri, write } = folderWith({
    'a.stp': model({}).replace("'S'", "' s { 1 0 10303 }'"),
    'any.exp': Buffer.from(`\ufeff${SHOP}`, 'utf16le'),
    'broken.exp': 'SCHEMA other; nonsense',
  });
  const found = async (resolver = withSchemas(path)) => resolver.schemaOf(await resolver.open(uri('a.stp')));
  const first = await found();
  expect([first.name, (await found()) === first]).toEqual(['S', true]);
  write({ 'any.exp': schema('') });
  expect((await found()).type('POINT')).toBeUndefined();
});

test('a damaged schema compiles, or is refused with a line', () => {
  const words = SHOP.split(/\b/);
  const place = fc.nat(words.length - 1);
  fc.assert(
    fc.property(fc.array(fc.tuple(place, place), { minLength: 1, maxLength: 3 }), (swaps) => {
      const text = swaps.reduce((all, [to, from]) => all.with(to, words[from]), words).join('');
      try {
        compileSchema(parseSchemas(text, 'x')[0], () => undefined);
      } catch (error) {
        expect([error instanceof SchemaError, error.line <= text.split('\n').length]).toEqual([true, true]);
      }
    }),
    { seed: 11, numRuns: 1500 },
  );
});

test('a listed subtype that is absent, or is none, is a warning', async () => {
  const { diagnostics, conformance } = await checked({
    'a.stp': model({ data: '#1=A();' }),
    's.exp': schema('ENTITY a SUPERTYPE OF (ONEOF (b, gone)); END_ENTITY; ENTITY b; END_ENTITY;'),
  });
  expect([conformance.conforms, ...diagnostics.map(({ message }) => message.split('.')[0])]).toEqual([
    true,
    'B is no subtype of a',
    'GONE is no subtype of a',
  ]);
});
