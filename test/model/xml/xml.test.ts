import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  checkConformance,
  convert,
  flatten,
  memoryContent,
  newHeader,
  pack,
  population,
  readStructure,
  writeFile,
} from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';
import { checked, SHOP, withOnlySchemas, withSchemas } from '../../support/schemas.ts';
import { staticServer } from '../../support/static-server.ts';
import { document, xmlHeader } from '../../support/xml.ts';

const POINT = (id) =>
  `<Point id="${id}"><name>p</name><at><Distance>0.</Distance><Distance>1.5</Distance></at></Point>`;
const hole = (centre, id = 'id-2') => `<Hole id="${id}"><width>1.</width><name/>${centre}</Hole>`;

async function converted(files, from, to) {
  const { path, uri } = folderWith({ 's.exp': SHOP, ...files });
  const { text, diagnostics } = await convert(withOnlySchemas(path), uri(from), uri(to));
  expect(text, JSON.stringify(diagnostics)).toBeDefined();
  return [...text].join('');
}
const dataOf = async (xml) =>
  (await converted({ 'a.xml': xml }, 'a.xml', 'a.stp'))
    .replace(/.*\nDATA;\n|\nENDSEC;.*/gs, '')
    .split('\n')
    .sort();

test.each([
  [
    'attributes in any order, and the short form',
    hole('<centre href="#id-1"/>') + POINT('id-1'),
    ["#1=POINT('p',(0.,1.5));", "#2=HOLE('',#1,1.,$);"],
  ],
  [
    'a reference element',
    hole('<centre><Item href="#id-1"/></centre><depth unset="true"/>') + POINT('id-1'),
    ["#1=POINT('p',(0.,1.5));", "#2=HOLE('',#1,1.,$);"],
  ],
  [
    'a nested instance without an id',
    hole(`<centre>${POINT('').replace(' id=""', '')}</centre>`),
    ["#2=HOLE('',#3,1.,$);", "#3=POINT('p',(0.,1.5));"],
  ],
  [
    'a redeclared and a derived attribute',
    `<Pinhole id="id-2"><depth>2</depth></Pinhole>`,
    ['#2=PINHOLE($,$,*,DISTANCE(2.));'],
  ],
  [
    'a complex name, and twin attributes',
    '<Dried-Painted id="id-1"><Painted.note> a &amp; <![CDATA[<b>]]></Painted.note><name>Ж</name><Dried.note/></Dried-Painted>',
    ["#1=(DRIED('')ITEM('\\X2\\0416\\X0\\')PAINTED(' a & <b>'));"],
  ],
  [
    'nested aggregates',
    '<Grid id="id-1"><n> +012 </n><cells><Aggregate><Number>1</Number><Number>.5e1</Number></Aggregate><aggregate/></cells></Grid>',
    ['#1=GRID(12,((1,5.),()));'],
  ],
  [
    'simple values and selects',
    `<Bag_of id="id-1"><flag>false</flag><maybe>unknown</maybe><bits>23B</bits><how>T</how><things><Tally path="Estimate">3</Tally><Anything><Finish>FINE</Finish></Anything>
    <Pair><Real/><Real unset="true"/></Pair></things></Bag_of>`,
    ['#1=BAG_OF(.F.,.U.,"23B",.T.,(ESTIMATE(TALLY(3)),FINISH(.FINE.),PAIR(($,$))));'],
  ],
  [
    'foreign elements and attributes',
    '<x:note xmlns:x="urn:x"><Tool/></x:note><Tool id="id-1" xmlns:x="urn:x" x:href="#a"><x:more>1</x:more></Tool>',
    ['#1=TOOL();'],
  ],
])('reads %s', async (_, aim, instances) => expect(await dataOf(document(aim))).toEqual(instances));

test('only the namespaces of the header count, inside an envelope too', async () => {
  const xml = `<s:Envelope xmlns:s="urn:soap" xmlns:d="urn:data"><s:Body><d:AIM><d:Tool id="id-1"/><Tool id="id-2"/></d:AIM><AIM><Tool id="id-3"/></AIM>
    ${xmlHeader({ spaces: ['urn:data'] })}</s:Body></s:Envelope>`;
  expect(await dataOf(xml)).toEqual(['#1=TOOL();']);
});

test.each([
  ['UTF-16', (xml) => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${xml}`, 'utf16le')],
  ['Latin-1', (xml) => Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`, 'latin1')],
])('reads %s', async (_, encode) =>
  expect(await dataOf(encode(document('<Plate id="id-1"><code>für</code></Plate>')))).toEqual([
    "#1=PLATE('f\\X2\\00FC\\X0\\r',$);",
  ]),
);

test.each([
  ['<Rack>', 'xml-syntax', 5],
  ['<Bolt/>', 'unknown-entity', 4],
  ['<Rack><tools/>\n<colour/></Rack>', 'xml-element', 5],
  ['<Rack><tools/><tools/></Rack>', 'xml-element', 4],
  ['<Rack><tools>text</tools></Rack>', 'xml-element', 4],
  [`${POINT('a')}\n${POINT('a')}`, 'xml-id', 5],
  [`\n${hole('<centre href="#nowhere"/>')}`, 'xml-id', 5],
  [POINT('a').replace('1.5', '1,5'), 'xml-value', 4],
  [`${POINT('a')}\n${hole('<centre><Hole href="#a"/></centre>')}`, 'xml-reference', 5],
  [`\n\n${POINT('a').replace('<name>p</name>', '')}`, 'missing-value', 6],
  ['<Rack xmlns:p="urn:anchorage:part21"><tools p:value="());#9=TOOL("/></Rack>', 'xml-syntax', 4],
  ['<a>'.repeat(1000), 'limit', 4],
])('%j gives %s on line %i', async (aim, code, line) => {
  expect((await checked({ 'a.xml': document(aim), 's.exp': SHOP })).diagnostics).toContainEqual(
    expect.objectContaining({ code, line, severity: 'error' }),
  );
});

test('a DTD is refused, and nothing that it names is fetched', async () => {
  const web = await staticServer();
  const doctype = `<!DOCTYPE d SYSTEM "${web.url}/a.dtd" [<!ENTITY e SYSTEM "${web.url}/e">]>`;
  const { codes } = await checked({
    'a.xml': doctype + document('<Plate><code>&e;</code></Plate>'),
    's.exp': SHOP,
  });
  expect([codes, web.requests]).toEqual([['xml-dtd'], []]);
});

describe('a population', () => {
  const files = {
    'root.xml': document(hole('<centre href="plain.stp#id-10"/>', 'first'), {
      included: ['more.xml#wanted'],
      resources: ['plain.stp', 'library.xml'],
    }),
    'plain.stp': model({ data: "#10=POINT('',(1.,2.));#11=POINT('unused',());" }),
    'more.xml': `<d><AIM id="wanted">${hole('<centre href="library.xml#corner"/>')}</AIM><AIM id="other"><Tool/></AIM></d>`,
    'library.xml': `<library><Shelf id="top">${POINT('corner')}</Shelf><p id="x">Anything</p></library>`,
    'user.stp': model({
      references: '#1=<root.xml#first>;#2=<more.xml#id-2>;',
      data: "#3=PLATE('abc',(#1,#2));",
    }),
    's.exp': SHOP,
  };
  const { path, uri } = folderWith(files);

  test('has included documents and resources, of which only what is used is judged', async () => {
    const { files: members, complete } = await population(withSchemas(path), uri('root.xml'));
    expect([complete, members.map((file) => file.uri).sort()]).toEqual([
      true,
      ['library.xml', 'more.xml', 'plain.stp', 'root.xml'].map(uri),
    ]);
    expect(await checkConformance(withSchemas(path), [uri('root.xml')])).toMatchObject({
      diagnostics: [],
      conformance: { classes: [3, 4] },
    });
    const whole = await checked({ ...files, 'root.xml': files['root.xml'].replace('#wanted', '') });
    expect([whole.codes, whole.conformance.classes]).toEqual([['inverse'], [3]]);
  });

  test('is linked to from Part 21, and flattens', async () => {
    expect(await withSchemas(path).resolve(uri('root.xml#first'))).toMatchObject({
      type: 'HOLE',
      parameters: ['', {}, 1, null],
    });
    const { chunks } = await flatten(withSchemas(path), uri('user.stp'));
    const flat = Buffer.concat([...chunks()]).toString();
    expect(flat).toMatch(/#1=PLATE\('abc',\(#2,#3\)\);\n#2=HOLE\('',#5,1\.,\$\);/);
    expect(flat).toContain("#5=POINT('',(1.,2.));");
  });

  test('without a schema still resolves, by attribute names, but is not flattened', async () => {
    expect(await resolver().resolve(uri('library.xml#corner'))).toMatchObject({
      type: 'POINT',
      parameters: [{ type: 'NAME', value: 'p' }, { type: 'AT' }],
    });
    expect((await population(resolver(), uri('user.stp'))).complete).toBe(true);
    await expect(flatten(resolver(), uri('user.stp'))).rejects.toThrow(
      'order and the types of attributes are not known',
    );
  });

  test('packs with its bytes unchanged, and conforms from the archive', async () => {
    const { chunks, files: packed } = await pack(withSchemas(path), uri('root.xml'));
    expect(packed).toEqual(['ISO-10303.p21', 'library.xml', 'more.xml', 'plain.stp', 'root.xml']);
    const zip = folderWith({ 'kit.zip': Buffer.concat(await Array.fromAsync(chunks())) }).uri('kit.zip');
    expect(await withSchemas(path).resolve(`${zip}#first`)).toMatchObject({ type: 'HOLE' });
    expect(await checkConformance(withSchemas(path), [`${zip}!/root.xml`])).toMatchObject({
      conformance: { classes: [3, 4] },
    });
  });

  test('is not packed if a link in XML would have to change', async () => {
    const absolute = document(hole(`<centre href="${uri('plain.stp')}#id-10"/>`), {
      resources: [uri('plain.stp')],
    });
    const root = folderWith({ 'root.xml': absolute }).uri('root.xml');
    await expect(pack(withSchemas(path), root)).rejects.toThrow('XML is not changed in place');
  });

  test('as Part 21 names instances by number and keeps ids as anchors', async () => {
    expect(await converted(files, 'root.xml', 'root.stp')).toMatch(/<first>=#1;.*#2=<plain.stp#10>;/s);
  });
});

test.each([
  ['sound', POINT('id-1'), [1, 2, 3, 4]],
  ['with other ids', POINT('one'), [3, 4]],
  ['with a broken rule', POINT('id-1') + hole('<centre href="#id-1"/>').replace('1.', '-1.'), [1, 3]],
  ['with a missing attribute', hole(''), []],
])('a document that is %s is in the classes %j', async (_, aim, classes) => {
  expect((await checked({ 'a.xml': document(aim), 's.exp': SHOP })).conformance.classes).toEqual(classes);
});

describe('ARM', () => {
  const AIM = `${POINT('id-1')}${hole('<centre href="#id-1"/>')}${hole('<centre href="#id-1"/>', 'id-3')}${POINT('id-5')}
    <Plate id="id-4"><code>abc</code><holes><Hole href="#id-2"/><Hole href="#id-3"/></holes></Plate>`;
  const withPath = (steps) =>
    document(AIM, {
      arm: `<BORE><its_name><Hole href="#id-2"/><name/></its_name><its_place>${steps}</its_place></BORE>`,
    });
  const ROOT = '<Hole href="#id-2"/>';

  test.each([
    [`${ROOT}<Point href="#id-1"/><at/><name/>`],
    [`${ROOT}<Plate href="#id-4"/><Hole href="#id-3"/>`],
    [`${ROOT}<Hole href="#id-3"/>`, 'Add that step', 'warning'],
    [`${ROOT}<Point href="#id-5"/>`, 'neither refers to the other'],
    [`${ROOT}<Point href="#id-404"/>`, 'does not exist'],
    [`${ROOT}<Plate href="#id-1"/>`, 'which it is not'],
    [`${ROOT}<at/>`, 'does not have'],
    [`${ROOT}<name/><Point href="#id-1"/>`, 'after an attribute'],
    ['<name/>', 'does not start with a reference'],
    ['<Hole href="#id-3"/>', 'starts at another instance'],
  ])('the path %s: %s', async (steps, said?, severity = 'error') => {
    const { diagnostics } = await checked({ 'a.xml': withPath(steps), 's.exp': SHOP });
    expect(diagnostics).toMatchObject(
      said ? [{ code: 'arm-path', severity, line: 7, message: expect.stringContaining(said) }] : [],
    );
  });

  test('is kept through Part 21', async () => {
    const part21 = await converted(
      { 'a.xml': withPath(`${ROOT}<Point href="b.stp#id-1"/>`) },
      'a.xml',
      'a.stp',
    );
    expect((await converted({ 'a.stp': part21 }, 'a.stp', 'b.xml')).replace(/\n */g, '')).toContain(
      `<BORE><its_name>${ROOT}<name/></its_name><its_place>${ROOT}<Point href="b.stp#id-1"/></its_place></BORE>`,
    );
  });
});

test('the writer uses the forms of the draft', async () => {
  const data =
    "#1=(DRIED('')ITEM('<&>')PAINTED('b')POINT((1.,2.5E-9)));#2=PINHOLE('',#1,*,DISTANCE(2.));#3=BAG_OF(.T.,.U.,\"0\",.FINE.,(#2,ESTIMATE(PAIR((1.,$)))));";
  expect(
    (await converted({ 'a.stp': model({ data }) }, 'a.stp', 'a.xml')).replace(
      /.*<AIM id="aim">|<\/AIM>.*|\n */gs,
      '',
    ),
  ).toBe(
    [
      '<Dried-Painted-Point id="id-1"><Dried.note/><name>&lt;&amp;&gt;</name><Painted.note>b</Painted.note><at><Distance>1.0</Distance><Distance>2.5E-9</Distance></at></Dried-Painted-Point>',
      '<Pinhole id="id-2"><name/><centre href="#id-1"/><depth>2.0</depth></Pinhole>',
      '<Bag_of id="id-3"><flag>true</flag><maybe>unknown</maybe><bits>0</bits><how>FINE</how>',
      '<things><Pinhole href="#id-2"/><Pair path="Estimate"><Real>1.0</Real><Real unset="true"/></Pair></things></Bag_of>',
    ].join(''),
  );
});

test('any values, fitting or not, and any interface come back from XML', async () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...'<>&"\'\r\n\t \0\uffff]'),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
  });
  const leaf = fc.oneof(
    text,
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom(
      null,
      { derived: true },
      { ref: '#1' },
      { ref: '#8' },
      { ref: '@9' },
      { constant: '#ORIGIN' },
      { binary: '23B' },
      ...['T', 'U', 'FINE'].map((name) => ({ enum: name })),
    ),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('value'), { maxLength: 3 }),
      fc.record(
        {
          type: fc.constantFrom('DISTANCE', 'LABEL', 'PAIR', 'ESTIMATE', 'AMOUNT', 'POINT'),
          value: tie('value'),
        },
        { noNullPrototype: true },
      ),
    ),
  }));
  const record = (type, count) =>
    fc.array(value, { minLength: count, maxLength: count }).map((parameters) => ({ type, parameters }));
  const instance = fc.oneof(
    ...Object.entries({ POINT: 2, HOLE: 4, PINHOLE: 4, GRID: 2, BAG_OF: 5 }).map(([type, count]) =>
      record(type, count),
    ),
    fc.tuple(record('ITEM', 1), record('POINT', 1)).map((parts) => ({ parts })),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(instance, { minLength: 1, maxLength: 8 }), text, async (records, name) => {
      const part21 = writeFile({
        header: [
          ...newHeader({ name, description: name, schemas: ['S'], stamp: new Date(0) }),
          { type: '!NOTE', parameters: [name] },
        ],
        anchors: [{ name: 'first', item: { ref: '#1' }, tags: { note: name } }],
        references: [
          { id: '#8', item: { uri: 'b.stp#10' }, tags: {} },
          { id: '@9', item: { uri: 'b.stp#width' }, tags: {} },
        ],
        data: [
          {
            parameters: [],
            instances: records.slice(0, 7).map((each, at) => ({ id: `#${at + 1}`, ...each })),
          },
        ],
      });
      const back = await converted(
        { 'a.xml': await converted({ 'a.stp': part21 }, 'a.stp', 'a.xml') },
        'a.xml',
        'a.stp',
      );
      expect(await readStructure(memoryContent(back))).toEqual(await readStructure(memoryContent(part21)));
    }),
    { seed: 29, numRuns: 200 },
  );
});

test('the command refuses, and writes nothing, without a schema or for an instance outside it', async () => {
  const { path } = folderWith({ 'a.stp': model({ data: '#1=BOLT();' }), 'schemas/s.exp': SHOP });
  expect((await anchorage(path, ['convert', 'a.stp', '-o', 'a.xml'])).stderr).toContain(
    'needs its schema, S',
  );
  expect(
    (await anchorage(path, ['convert', 'a.stp', '-o', 'a.xml', '--schemas', 'schemas'])).stderr,
  ).toContain('#1 (BOLT)');
  expect((await anchorage(path, ['inspect', 'a.xml'])).stderr).toContain('no file');
});

test("an aggregate's members are called by their type", async () => {
  const point = POINT('id-1').replace('<Distance>0.</Distance>', '<Banana>0.</Banana>');
  const { diagnostics } = await checked({ 'a.xml': document(point), 's.exp': SHOP });
  expect(diagnostics).toMatchObject([
    { message: 'at has no member of type Banana. Call it Distance.', line: 4 },
  ]);
});
