import { globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileSchema } from '../../../model/express/compile.ts';
import { parseSchemas } from '../../../model/express/parse.ts';
import { checkConformance, convert, readStructure, split, toUrl } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';
import { folderWith } from '../../support/folder.ts';
import { withSchemas } from '../../support/schemas.ts';

const SCHEMAS = join(CORPUS, 'schemas');
const inCorpus = (name) => toUrl(join(CORPUS, name)).href;
const check = (uri, rules = true) => checkConformance(withSchemas(SCHEMAS), [uri], { rules });
const rowsOf = (name) =>
  readFileSync(join(CORPUS, name), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
const errorsIn = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');
const brokenRules = ({ diagnostics }) =>
  [
    ...new Set(diagnostics.flatMap(({ message }) => /breaks the rule (\S+),/.exec(message)?.[1] ?? [])),
  ].sort();

test.each(globSync('*.exp', { cwd: SCHEMAS }))('%s compiles, with every entity that it declares', (name) => {
  const text = readFileSync(join(SCHEMAS, name), 'latin1');
  const schema = compileSchema(parseSchemas(text, name)[0], () => undefined);
  const declared = [...text.replace(/\(\*.*?\*\)/gs, '').matchAll(/^\s*ENTITY\s+(\w+)/gm)].map(([, entity]) =>
    entity.toUpperCase(),
  );
  expect([declared.length > 100, declared.filter((entity) => !schema.shapeOf(entity))]).toEqual([true, []]);
});

// The cases under where/ have faults of structure too, and two under validate/ that pass break a WHERE rule.
test.each(rowsOf('rules/EXPECTED.tsv'))('%s should %s', async (name, expected) => {
  const onRules = name.startsWith('where/');
  const result = await check(inCorpus(`rules/${name}`), onRules);
  expect([result.conformance.checked, (onRules ? brokenRules : errorsIn)(result).length > 0]).toEqual([
    true,
    expected === 'fail',
  ]);
});

test.each(rowsOf('syntax/EXPECTED.tsv').filter(([, , level]) => level === 'schema'))(
  '%s should %s',
  async (name, expected) => {
    const result = await check(inCorpus(`syntax/${name}`), false);
    expect([result.conformance.checked, errorsIn(result).length > 0]).toEqual([true, expected === 'fail']);
  },
);

test.each([
  ['ifc/IfcOpenHouse_IFC4.ifc', []],
  ['ifc/federated-pcert/Building-Architecture.ifc', []],
  ['step/exporters/simple_block_workpiece.stp', []],
  ['step/exporters/st-acis-block.stp', ['advanced_face.wr9']],
  [
    'step/as1/as1-oc-214.stp',
    [
      'application_protocol_definition_required.wr1',
      'product_requires_id_owner.wr1',
      'subtype_mandatory_founded_item.wr1',
    ],
  ],
])('%s breaks %j, whole and split alike', async (name, rules) => {
  const { path, uri } = folderWith();
  await split(withSchemas(SCHEMAS), inCorpus(name), { output: path });
  const [whole, parts] = [await check(inCorpus(name)), await check(uri('ISO-10303.p21'))];
  for (const result of [whole, parts])
    expect([
      brokenRules(result),
      errorsIn(result).filter(({ code }) => !code.endsWith('-rule')),
      result.conformance.unevaluated,
    ]).toEqual([rules, [], []]);
  expect(parts.conformance.rules).toEqual(whole.conformance.rules);
});

test('Part 21 to XML and back keeps every instance of each model up to 1.5 MB whose entities its schema has', {
  timeout: 600_000,
}, async () => {
  const { uri, write } = folderWith();
  const instancesOf = async (address) => {
    const { text } = await withSchemas(SCHEMAS).open(address);
    const json = (_, value) => (typeof value === 'bigint' ? Number(value) : value);
    const sorted = (each) =>
      'parts' in each
        ? { ...each, parts: each.parts.toSorted((a, b) => a.type.localeCompare(b.type)) }
        : each;
    return (await readStructure(text)).data.flatMap(({ instances }) =>
      instances.map((each) => JSON.stringify(sorted(each), json)),
    );
  };
  let count = 0;
  for (const name of globSync('{step,ifc,stepnc}/**/*.{stp,step,ifc,stpnc}', { cwd: CORPUS })) {
    if (statSync(join(CORPUS, name)).size > 1.5e6) continue;
    const { conformance, diagnostics } = await check(inCorpus(name), false);
    if (
      !conformance.checked ||
      diagnostics.some(({ code }) => ['unknown-entity', 'attribute-count'].includes(code))
    )
      continue;
    for (const [from, to] of [
      [inCorpus(name), 'a.xml'],
      [uri('a.xml'), 'a.stp'],
    ])
      write({ [to]: [...(await convert(withSchemas(SCHEMAS), from, uri(to))).text].join('') });
    const [before, after] = [await instancesOf(inCorpus(name)), await instancesOf(uri('a.stp'))];
    expect([after.length, after.filter((each, at) => each !== before[at]).slice(0, 3)], name).toEqual([
      before.length,
      [],
    ]);
    count++;
  }
  expect(count).toBeGreaterThan(39);
});
