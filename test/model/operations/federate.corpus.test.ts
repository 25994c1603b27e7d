import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { checkConformance, federate } from '../../../model/index.ts';
import { CASES, CORPUS } from '../../support/corpus.ts';
import { drawnBoxes, misplaced } from '../../support/drawn.ts';
import { flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { withOnlySchemas } from '../../support/schemas.ts';
import { recordsOf, repeatedIds } from '../../support/trades.ts';

/** The kinds of fault that a check against the schema finds, without the instances' numbers. */
async function faultsIn(path) {
  const { diagnostics, conformance } = await checkConformance(withOnlySchemas(`${CORPUS}schemas`), [path]);
  expect(JSON.stringify(conformance)).toContain('IFC4');
  return diagnostics.map(({ code, message }) => `${code} ${message.replace(/\d+/g, '')}`);
}

test('the four trades of one house flatten to one project, with each object where its own file has it', async () => {
  const folder = `${CORPUS}ifc/federated-pcert`;
  const files = readdirSync(folder).map((name) => join(folder, name));
  const { path, uri } = folderWith();
  writeFileSync(join(path, 'all.ifc'), (await federate(resolver(), files, { output: uri('all.ifc') })).text);
  const text = await flattened(uri('all.ifc'));

  const drawn = drawnBoxes(text);
  const own = files.map((file) => drawnBoxes(readFileSync(file)));
  for (const boxes of own) expect(misplaced(boxes, drawn)).toEqual([]);
  expect(drawn.size).toBe(new Set(own.flatMap((boxes) => [...boxes.keys()])).size);
  const types = ['IFCPROJECT', 'IFCSITE', 'IFCBUILDING', 'IFCBUILDINGSTOREY', 'IFCMAPCONVERSION'];
  expect(types.map((type) => recordsOf(text, type).length)).toEqual([1, 2, 1, 1, 1]);
  expect(repeatedIds(text)).toEqual([]);

  writeFileSync(join(path, 'flat.ifc'), text);
  const before = new Set((await Promise.all(files.map(faultsIn))).flat());
  expect((await faultsIn(join(path, 'flat.ifc'))).filter((fault) => !before.has(fault))).toEqual([]);
});

test('a population of two projects, in metres and in millimetres, flattens to one in metres', async () => {
  const text = await flattened(pathToFileURL(`${CASES}revisions/federation/fed.p21`).href);
  const types = ['IFCPROJECT', 'IFCSIUNIT', 'IFCBUILDINGSTOREY', 'IFCWALL'];
  expect(types.map((type) => recordsOf(text, type).length)).toEqual([1, 1, 2, 8]);
  expect(recordsOf(text, 'IFCCARTESIANPOINT').at(-1)).toBe('IFCCARTESIANPOINT((16.,0.,0.));');
  expect(repeatedIds(text)).toEqual([]);
});
