import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, model } from '../../support/folder.ts';
import { anchorage, git } from '../../support/programs.ts';
import { checked, SHOP, schema } from '../../support/schemas.ts';

const POINT = "#1=POINT('p',(0.,1.E-7));";
const bag = (things, rest = '.T.,.U.,"0FF",.T.') => `#2=BAG_OF(${rest},(${things}));`;

test.each([
  ["#2=HOLE('h',#1,1.,$);#3=PINHOLE('',#ORIGIN,*,DISTANCE(2.));#4=PLATE('\\X2\\0416\\X0\\''c',(#2,#3));"],
  ["#2=(DRIED('')ITEM('')PAINTED('a,b)')POINT((1.,2.,3.)));#3=HOLE('',#2,1.,PAIR((1.,$)));"],
  [bag("#1,TALLY(1),SIZE(1.),ESTIMATE(DISTANCE(1.)),FINISH(.FINE.),LABEL('#1'),#1")],
  ['#2=GRID(2,((1,2.),()));#3=TOOL();#4=RACK((#3));'],
  ['#2=BOLT();', 'unknown-entity', 'no entity BOLT'],
  ["#2=ITEM('');", 'abstract-entity'],
  ["#2=(HOLE(#1,1.,$)ITEM('')POINT((1.,2.)));", 'supertype-constraint'],
  ["#2=PAINTED('','');", 'supertype-constraint'],
  ["#2=(DRIED('')PAINTED(''));", 'complex-instance', 'lacks a record for item'],
  ["#2=(ITEM('')POINT((1.,2.))RACK(()));", 'complex-instance', 'no supertype or subtype connects'],
  ['#2=RACK((),1);', 'attribute-count', '2 values where rack has 1'],
  ["#2=HOLE('',$,1.,$);", 'missing-value', 'centre'],
  ["#2=PINHOLE('',#1,*,$);", 'missing-value', 'depth'],
  ["#2=POINT('',(1.,$));", 'missing-value', 'a member'],
  ["#2=PINHOLE('',#1,1.,DISTANCE(1.));", 'derived-marker', 'Write *'],
  ['#2=HOLE(*,#1,1.,$);', 'derived-marker', 'cannot be *'],
  ["#2=PINHOLE('',#1,*,TALLY(1));", 'attribute-type', 'distance is needed'],
  ["#2=HOLE('',#2,1.,$);", 'attribute-type', 'point is needed, and #2 (HOLE)'],
  ["#2=HOLE('',#1,1.,1.);", 'attribute-type', 'Name its type'],
  ["#2=HOLE('',#1,1.,LABEL(''));", 'attribute-type', 'amount is needed'],
  ["#2=POINT(LABEL(''),(1.,2.));", 'attribute-type'],
  ["#2=POINT('',1.);", 'attribute-type', 'LIST OF distance'],
  [bag('TALLY(1.)'), 'attribute-type'],
  [bag('AMOUNT(TALLY(1))'), 'attribute-type'],
  [bag('', '.U.,.U.,"0",.T.'), 'attribute-type', 'BOOLEAN'],
  [bag('', '.T.,.U.,"0",.COARSE.'), 'attribute-type', 'finish'],
  ["#2=HOLE('',#NOWHERE,1.,$);", 'attribute-type', 'no constant NOWHERE'],
  ["#2=POINT('',(1,2.));", 'integer-for-real'],
  ["#2=POINT('',(1.));", 'bounds', 'at least 2'],
  ["#2=POINT('too long!',(1.,2.));", 'bounds', 'at most 8 characters'],
  ["#2=PLATE('ab',());", 'bounds', 'has 3 characters'],
  [bag('', '.T.,.U.,"3FFF",.T.'), 'bounds', 'bits'],
  [bag('PAIR((1.))'), 'bounds'],
  ['#2=GRID(2,(()));', 'bounds', 'has 2 members'],
  ["#2=HOLE('',#1,1.,$);#3=PLATE('abc',(#2,#2));", 'repeated-member'],
  ["#2=PLATE('abc',());#3=PLATE('abc',());", 'unique', 'as #2'],
  ['#2=TOOL();', 'inverse', 'used 0 times'],
  ['#2=TOOL();#3=RACK((#2));#4=RACK((#2));', 'inverse', 'used 2 times'],
  ["#2=HOLE('',#1,-1.,$);", 'where-rule', 'size.positive, on line 6 of the schema. Make this hold: SELF > 0'],
  [bag('SIZE(0.)'), 'where-rule', 'attribute things'],
  ["#2=HOLE('',#404,1.,$);", 'dangling-reference'],
])('%s gives %s', async (data, code?, said = '') => {
  const { diagnostics, conformance } = await checked({
    'a.stp': model({ data: `${POINT}\n${data}` }),
    's.exp': SHOP,
  });
  expect(diagnostics).toMatchObject(code ? [{ code, line: 9, message: expect.stringContaining(said) }] : []);
  expect(conformance.conforms).toBe(!code || code === 'integer-for-real');
});

test('a failed computation is no number, and what a misfit may use is not called unused', async () => {
  const { codes } = await checked({
    'a.stp': model({ data: "#1=POINT('',(-1.#IND,nan(ind)));#2=TOOL();#3=RACK((#2),0);" }),
    's.exp': SHOP,
  });
  expect(codes.filter((code) => code !== 'bad-number')).toEqual([
    'attribute-type',
    'unevaluated',
    'attribute-count',
  ]);
});

test('a flood of one kind hides no other', async () => {
  const data = `${Array.from({ length: 9 }, (_, at) => `#${at + 1}=POINT($,(1.,2.));`).join('\n')}#10=HOLE('',$,1.,$);`;
  const { diagnostics } = await checked(
    { 'a.stp': model({ data }), 's.exp': SHOP },
    { diagnosticsPerCode: 2 },
  );
  expect(diagnostics.map(({ message }) => message.slice(0, 11))).toEqual([
    '#1 (POINT),',
    '#2 (POINT),',
    '7 more of t',
    '#10 (HOLE),',
  ]);
});

describe('across files', () => {
  const user = model({ references: '#1=<door.stp#at>;\n@3=<door.stp#width>;', data: "#2=HOLE('',#1,@3,$);" });
  const door = (width = '1.') => model({ anchors: `<at>=<far/end.stp#7>;<width>=${width};` });
  const inOther = (data) => model({ data }).replace("'S'", "'OTHER'");
  const OTHER = schema(
    'ENTITY point; END_ENTITY; ENTITY dot SUBTYPE OF (point); END_ENTITY; ENTITY blot; END_ENTITY;',
  ).replace(' s;', ' other;');

  test.each([
    ['the right type', { 'far/end.stp': model({ data: "#7=POINT('',(1.,2.));" }) }, []],
    ['the wrong type', { 'far/end.stp': model({ data: '#7=RACK(());' }) }, ['link-type']],
    ['a fault of its own', { 'far/end.stp': model({ data: "#7=POINT('',());" }) }, ['bounds']],
    [
      'a value of the wrong type',
      { 'far/end.stp': model({ data: "#7=POINT('',(1.,2.));" }), 'door.stp': door("'wide'") },
      ['attribute-type', 'unevaluated'],
    ],
    ['a subtype in another schema', { 'far/end.stp': inOther('#7=DOT();'), 'o.exp': OTHER }, []],
    [
      'the wrong type in another schema',
      { 'far/end.stp': inOther('#7=BLOT();'), 'o.exp': OTHER },
      ['link-type'],
    ],
    [
      'a schema that is not to be had',
      { 'far/end.stp': inOther('#7=DOT();') },
      ['no-schema', 'link-unchecked'],
    ],
  ])('the far end has %s', async (_, files, codes) => {
    expect((await checked({ 'a.stp': user, 'door.stp': door(), 's.exp': SHOP, ...files })).codes).toEqual(
      codes,
    );
  });

  test('the wrong type is reported where it is used, with where it is', async () => {
    const { diagnostics } = await checked({
      'a.stp': user,
      'door.stp': door(),
      's.exp': SHOP,
      'far/end.stp': model({ data: '#7=RACK(());' }),
    });
    expect(diagnostics).toMatchObject([
      {
        uri: expect.stringMatching(/a\.stp$/),
        line: 12,
        message: expect.stringContaining('point is needed, and far/end.stp#7 (RACK) is not one'),
      },
    ]);
  });

  test('INVERSE and UNIQUE see the whole population', async () => {
    const { codes } = await checked({
      'a.stp': model({ references: '#1=<b.stp#1>;', data: "#2=RACK((#1));#3=PLATE('abc',());" }),
      'b.stp': model({ data: "#1=TOOL();#3=PLATE('abc',());" }),
      's.exp': SHOP,
    });
    expect(codes).toEqual(['unique']);
  });
});

test('the command takes schemas from --schemas, the work tree or the folder, and says when it has none', async () => {
  const { path } = folderWith({
    'models/a.stp': model({ data: "#1=HOLE('',#2,0.,$);#2=POINT('',(1.,2.));" }),
    'schemas/s.exp': SHOP,
  });
  const check = async (...flags) => {
    const { code, stdout } = await anchorage(path, ['check', 'models/a.stp', ...flags]);
    return [code, stdout.trim().split('\n').at(-1)];
  };
  expect(await check('--strict')).toEqual([
    0,
    expect.stringContaining('Conformance to a schema was not checked'),
  ]);
  expect(await check('--schemas', 'models')).toEqual([
    0,
    expect.stringContaining('Conformance to a schema was not checked'),
  ]);
  expect(await check('--schemas', join(path, 'schemas'))).toEqual([1, 'The model does not conform.']);
  expect(await check('--schemas', 'schemas', '--no-rules')).toEqual([
    0,
    'No error was found, but not everything was checked.',
  ]);
  expect((await anchorage(path, ['check', 'models/a.stp', '--schemas', 'typo'])).stderr).toContain(
    'There is no typo',
  );
  await git(path, 'init');
  expect(await check()).toEqual([1, 'The model does not conform.']);
});
