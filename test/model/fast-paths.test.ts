/**
 * A fast path gives the same results as the careful one behind it, so no other test notices when it stops
 * running. These count the work that is left for the careful one.
 */
import { afterEach, expect, test, vi } from 'vitest';
import { Aggregate } from '../../model/express/run/values.ts';
import { NumberCopier } from '../../model/graph/canonical-number.ts';
import { InstanceGraph } from '../../model/graph/graph.ts';
import { loadGraph } from '../../model/graph/load.ts';
import { InstanceIndex } from '../../model/p21/instance-index.ts';
import { readFile } from '../../model/p21/read.ts';
import { machine, stepExport } from '../support/designs.ts';
import { AS1 } from '../support/exports.ts';
import { cutAt, fileWith } from '../support/p21-text.ts';
import { differenceOf } from '../support/revisions.ts';

afterEach(() => vi.restoreAllMocks());

const EVERY_4_KB = Array.from({ length: AS1.length >> 12 }, (_, at) => (at + 1) << 12);
const BUILDING = fileWith(`#1=IFCWALL('0abc$_',$,'W\\X2\\00E4\\X0\\nde',*,(#2,#3),.T.);
#2= IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('A'),$);
#3=IFCCARTESIANPOINT((-1.5E-3,0.,12));`);
const MODELS = [
  ['a CAD export', AS1, [], 6425],
  ['a CAD export in chunks', AS1, EVERY_4_KB, 6425],
  ['a building', BUILDING, [], 3],
];

/** The skimmer defines its instances in batches, and only the careful reader defines one alone. */
async function readCarefully(text, cuts = []) {
  const define = vi.spyOn(InstanceIndex.prototype, 'define');
  const { instances } = await readFile(cutAt(text, cuts));
  return { instances, careful: define.mock.calls.length };
}

/** The loader decodes only the instances that it cannot copy. */
async function loadCarefully(source, cuts = []) {
  const text = cutAt(source, cuts);
  const table = await (await readFile(text)).table();
  const decode = vi.spyOn(table, 'decode');
  const { size } = await loadGraph([{ text, table, first: 0, imports: new Map() }], { replace: () => null });
  return { instances: size, careful: decode.mock.calls.length };
}

test.each(MODELS)('the skimmer takes every instance of %s', async (_, text, cuts, instances) =>
  expect(await readCarefully(text, cuts)).toEqual({ instances, careful: 0 }),
);

test.each(MODELS)('the loader copies every instance of %s', async (_, text, cuts, instances) =>
  expect(await loadCarefully(text, cuts)).toEqual({ instances, careful: 0 }),
);

test.each([
  ['skimmer', readCarefully],
  ['loader', loadCarefully],
])('the %s leaves one unusual instance to the careful path, and takes the next again', async (_, count) =>
  expect(await count(fileWith('#1=A(1.);#2=A(.5);#3=A(2.);'))).toEqual({ instances: 3, careful: 1 }),
);

test.each([
  ['-1.50E-3', 0],
  ['123456789.012345', 0],
  ['0.30000000000000004', 1],
])('%s is copied with %i conversions to a string', (number, conversions) => {
  const [input, output] = [Buffer.from(`${number},`), Buffer.alloc(32)];
  const converted = vi.spyOn(input, 'toString');
  const end = new NumberCopier().copy(input, 0, output, 0);
  expect([Number(output.toString('latin1', 0, end)), converted.mock.calls.length]).toEqual([
    Number(number),
    conversions,
  ]);
});

test('a large aggregate that rules search often is indexed, not looked through each time', () => {
  const names = Array.from({ length: 100 }, (_, at) => `member ${at}`);
  let looks = 0;
  const members = new Proxy(names, {
    get(target, key) {
      if (key === '0') looks++;
      return target[key];
    },
  });
  const set = new Aggregate('SET', members);
  for (let search = 0; search < 50; search++) expect(set.has('absent')).toBe(false);
  expect(looks).toBe(3);
});

test('a diff of changed lists reads the text of single instances, and never that of both models', async () => {
  const text = stepExport(machine);
  const [, version] = /(#\d+)=PRODUCT_DEFINITION_FORMATION\(/.exec(text);
  const listed = (type) =>
    text.replace(/ENDSEC;\nEND-ISO/, (end) => `#9000=${type}($,(${version}));\n${end}`);
  const textOf = vi.spyOn(InstanceGraph.prototype, 'textOf');
  const { same } = await differenceOf(listed('CC_DESIGN_APPROVAL'), listed('CC_DESIGN_CONTRACT'));
  expect(same).toBe(false);
  expect(textOf.mock.calls.filter(([node]) => !Number.isInteger(node))).toEqual([]);
});
