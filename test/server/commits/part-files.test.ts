/** Assemblies whose parts are in other files, and models in other formats, as they are pushed and uploaded. */
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { house, ifcExport, stepExport } from '../../support/designs.ts';
import { hosting } from '../../support/hosting.ts';
import { stubbed, WEDGE } from '../../support/stubs.ts';

const { api, ann, repository, upload } = await hosting();
const PART = 'Teile/Ko\u0308rper.Stp.gz';
const { change, at } = await repository('ann/frame', {
  'm.stp': stubbed({ wedge: 'D:\\job\\TEILE\\K\u00d6RPER.stp.gz' }),
  [PART]: gzipSync(stepExport(WEDGE)),
});
const saying = (code, pattern) => ({ code, said: expect.arrayContaining([expect.stringMatching(pattern)]) });

test('a part is found in git whatever its capitals and Unicode form, and may not be removed', async () => {
  expect((await api(ann, `population?uri=${at('m.stp')}`)).body).toMatchObject({
    complete: true,
    files: [{ uri: at('m.stp') }, { uri: at(encodeURI(PART)) }],
  });
  expect(await change({ [PART]: null })).toEqual(saying(1, /^m\.stp:\d+: error: The shape of wedge is in/));
});

test('an assembly with a part in another format is taken, with a warning that names both', async () => {
  const files = { 'native.stp': stubbed({ wedge: 'wedge.jt' }), 'wedge.jt': 'Version 9.5 JT' };
  expect(await change(files)).toEqual(saying(0, /warning: The shape of wedge is in wedge\.jt.*This is JT/));
});

test('an upload is told by its content', async () => {
  const xml = '<ifcXML><IfcWall id="i1"/></ifcXML>';
  expect(await upload(ann, 'm.ifcxml', xml)).toMatchObject({
    model: null,
    otherFormat: expect.stringContaining('ifcXML'),
  });
  expect((await upload(ann, 'm.ifc', xml)).model.diagnostics).toMatchObject([
    { severity: 'error', message: expect.stringContaining('ifcXML') },
  ]);
  const bridge = gzipSync(ifcExport(house()).replaceAll('IFCBUILDINGSTOREY', 'IFCBRIDGEPART'));
  expect((await upload(ann, 'bridge', bridge)).model).toMatchObject({ storeys: 0, facilityParts: 2 });
});
