import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { defaultLimits, flatten, inspect, population } from '../../../model/index.ts';
import { filesIn, flattened, packaged, resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';

const inSchema = (schema, text) => text.replace("(('S'))", `(('${schema}'))`);
const stub = (name) =>
  `#1=PRODUCT('p','p','',());#2=PRODUCT_DEFINITION_FORMATION('','',#1);#3=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('stub','',#2,$,(#4));#4=DOCUMENT_FILE('${name}','','',$,'','');#5=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#6,#3,$);#6=PRODUCT_DEFINITION('top','',#7,$);#7=PRODUCT_DEFINITION_FORMATION('','',#8);#8=PRODUCT('t','t','',());`;
const { uri, write } = folderWith({
  'a.stp': model({
    header: "SCHEMA_POPULATION((('link.stp',$,$)));!SCRIPT('s.js',('1'));!OWN('kept');",
    anchors: "<a>=#7;<text>='it''s';<list>=(#7,<b.stp#b>,1.50);",
    references: '#1=<b.stp#b>;@2=<#text>;@3=<#list>;',
    data: '#7=A(#1,@2,@3,#99,-1.#IND);',
  }),
  'b.stp': model({ anchors: '<b>=#7;', references: '#1=<a.stp#a>;', data: '#7=B(#1);' }),
  'link.stp': model({ references: '#1=<a.stp#a>;#2=<b.stp#7>;', data: '#7=LINK(#1,#2);' }),
  'draft.stp': model({ references: "#force=5.0;#name='x';", data: '#bolt=A(#force,#name,#bolt);' }),
  'gaps.stp': model({
    anchors: '<slot>=$;',
    references: '#1=<none.stp#x>;#2=<b.stp#none>;#3=<#slot>;',
    data: '#7=A(#1,#2,#3,@PI);',
  }),
  'constant.stp': model({ data: '#7=A(@PI);' }),
  'pinned.stp': model({
    header: `SCHEMA_POPULATION((('ifc.ifc',$,'${'0'.repeat(64)}')));`,
    references: '#1=<ifc.ifc#1>;',
    data: '#7=A(#1);',
  }),
  'self.stp': model({ anchors: '<l>=(<#l>,<#l>);', references: '@1=<#l>;', data: '#7=A(@1);' }),
  'ifc.ifc': inSchema('IFC4', model({ data: '#1=IFCWALL();' })),
  'ap214.stp': inSchema('automotive_design { 1 0 10303 214 1 1 1 1 }', model({ data: '#1=SHAPE();' })),
  'clash.stp': inSchema(
    'AUTOMOTIVE_DESIGN',
    model({ references: '#1=<ifc.ifc#1>;#2=<ap214.stp#1>;', data: '#7=A(#1);' }),
  ),
  'job.stp': inSchema('INTEGRATED_CNC_SCHEMA', model({ references: '#2=<ap214.stp#1>;', data: '#7=A(#2);' })),
  'real part.stp': model({
    data: "#1=PRODUCT('p','p','',());#2=PRODUCT_DEFINITION_FORMATION('','',#1);#3=PRODUCT_DEFINITION('real','',#2,$);#4=PRODUCT_DEFINITION_SHAPE('','',#3);",
  }),
  'cites.stp': model({ data: stub('C:\\\\jobs\\\\REAL PART.STP') }),
  'cites-drawing.stp': model({ data: stub('drawing.pdf') }),
  'cites-nothing.stp': model({ data: stub('gone.stp') }),
});
const dataOf = async (name, options?) =>
  /DATA;\n(.*)\nENDSEC/s.exec(String(await flattened(uri(name), options)))[1].split('\n');
const refusal = (name) =>
  flatten(resolver(), uri(name)).then(
    () => [],
    ({ diagnostics }) => diagnostics.map(({ code }) => code),
  );

test('values are inlined, link files and cycles taken in, and what dangled still dangles', async () => {
  expect(await dataOf('a.stp')).toEqual([
    "#1=A(#3,'it''s',(#1,#3,1.5),#10,-1.#IND);",
    '#2=LINK(#1,#3);',
    '#3=B(#1);',
  ]);
  write({ 'flat.stp': await flattened(uri('a.stp')) });
  const flat = await inspect(resolver(), uri('flat.stp'));
  expect(flat).toMatchObject({ level: '2;1', anchors: [], references: [], scripts: [] });
  expect(flat.diagnostics.map(({ code }) => code)).toEqual(['dangling-reference', 'bad-number']);
  expect(String(await flattened(uri('a.stp')))).toContain("!OWN('kept');");
});

test("the draft's names and bound values become plain", async () => {
  expect(await dataOf('draft.stp')).toEqual(["#1=A(5.,'x',#1);"]);
});

test.each([
  ['gaps.stp', ['no-file', 'no-anchor', 'open']],
  ['constant.stp', ['not-plain']],
  ['clash.stp', ['schema-clash']],
  ['pinned.stp', ['digest-mismatch']],
  ['cites-nothing.stp', ['no-file']],
  ['cites-drawing.stp', []],
])('%s is refused for %j', async (name, codes) => {
  expect(await refusal(name)).toEqual(codes);
});

test('a partial file has $ for what is missing, and nothing of a file that fails its digest', async () => {
  expect((await dataOf('gaps.stp', { partial: true }))[0]).toBe('#1=A($,$,$,$);');
  expect(await dataOf('pinned.stp', { partial: true })).toEqual(['#1=A($);']);
  expect(String(await flattened(uri('clash.stp'), { partial: true }))).toContain(
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN','IFC4'));",
  );
});

test("a machining job takes in its workpiece's schema", async () => {
  expect(String(await flattened(uri('job.stp')))).toContain("FILE_SCHEMA(('INTEGRATED_CNC_SCHEMA'));");
});

test('a value that holds itself, and a model past the limit, are refused', async () => {
  await expect(flattened(uri('self.stp'))).rejects.toThrow('holds itself');
  await expect(
    flatten(resolver({ limits: { ...defaultLimits, graphBytes: 100 } }), uri('a.stp')),
  ).rejects.toThrow('graphBytes');
});

test('an AP203 stub gives way to the real product, whatever path and capitals name its file', async () => {
  const lines = (await dataOf('cites.stp')).join('\n');
  const real = /(#\d+)=PRODUCT_DEFINITION\('real'/.exec(lines)[1];
  expect(lines).toContain(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',#2,${real},$)`);
  expect(lines).not.toMatch(/stub|DOCUMENT/);
});

test('AP242 takes in the second edition of AP203, under either of its names', async () => {
  for (const name of [
    'CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF',
    'AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF',
  ]) {
    const { uri } = folderWith({
      'a.stp': inSchema(
        'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF',
        model({ references: '#2=<b.stp#1>;', data: '#1=A(#2);' }),
      ),
      'b.stp': inSchema(name, model({ data: '#1=B();' })),
    });
    expect((await flatten(resolver(), uri('a.stp'))).instances).toBe(2);
  }
});

test('external references count in a population', async () => {
  const { complete, files } = await population(
    resolver(),
    pathToFileURL(packaged('s1-c5-214/s1-c5-214.stp')).href,
  );
  expect([complete, files.length]).toEqual([true, 13]);
});

test('a chain of 10,000 files, and one of 100,000 instances, overflow nothing', async () => {
  const link = (at) =>
    model({
      anchors: `<end>=<${at + 1}.stp#end>;`,
      references: `#1=<${at + 1}.stp#end>;`,
      data: '#2=A(#1);',
    });
  const chain = Array.from({ length: 100_000 }, (_, at) => `#${at + 1}=B(#${at + 2});`).join('\n');
  const folder = folderWith(
    Object.fromEntries(Array.from({ length: 10_000 }, (_, at) => [`${at}.stp`, link(at)])),
  );
  folder.write({
    '10000.stp': model({ header: "!SHARED('00',());", anchors: '<end>=#1;', data: `${chain}#100001=B();` }),
  });
  expect((await flatten(resolver(), folder.uri('0.stp'))).instances).toBe(110_001);
});

test('a file that holds another product than its external reference names is a warning', async () => {
  const files = filesIn(join(packaged('s1-c5-214/FOOT.stp'), '..'));
  const warnings = async (changes) => {
    const { uri } = folderWith({ ...files, ...changes });
    return (await flatten(resolver(), uri('s1-c5-214.stp'))).diagnostics.filter(
      ({ code }) => code === 'other-product',
    );
  };
  expect(await warnings({})).toEqual([]);
  expect(await warnings({ 'HEAD_BACK.stp': files['TAIL_TURBINE.stp'] })).toMatchObject([
    { message: expect.stringMatching(/TAIL_TURBINE.*HEAD_BACK/) },
  ]);
});
