import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { population } from '../../../model/index.ts';
import { filesIn, flattened, packaged, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { measure } from '../../support/opencascade.ts';

import { expectStableSplit, near, splitOf } from '../../support/splitting.ts';

test.each(['as1-tu-203.stp', 'as1_pe_203.stp', 'dm1-oc-214.stp', 'dm1-pe-214.stp', 'io1-tu-203.stp'])(
  '%s survives split and flatten, and its re-export changes no fragment',
  (name) => expectStableSplit(packaged(name)),
);

test.each(['s1-c5-214', 's1-tu-203', 's1_pe_214'])(
  'the external references of %s flatten to what OpenCASCADE finds by following them',
  async (name) => {
    const path = packaged(`${name}/${name}.stp`);
    const folder = folderWith({ 'flat.stp': await flattened(pathToFileURL(path).href) });
    const [flat, original] = await Promise.all([measure(join(folder.path, 'flat.stp')), measure(path)]);
    expect(flat).toMatchObject({
      solids: 11,
      volume: expect.closeTo(original.volume, 0),
      centroid: near(original.centroid, 2),
    });
    expect(await population(resolver(), folder.uri('flat.stp'))).toMatchObject({
      files: [{}],
      diagnostics: [],
    });
  },
);

test.each(['as1-oc-214.stp', 'as1_pe_203.stp', 'as1-tu-203.stp'])(
  'the parts of %s open alone, and add up to the whole',
  async (name) => {
    const { output } = await splitOf(packaged(name));
    const counts = { bolt: 6, nut: 8, rod: 1, plate: 1, 'l[-_]bracket': 2 };
    let total = 0;
    for (const [part, count] of Object.entries(counts)) {
      const file = Object.keys(filesIn(output)).find((each) => new RegExp(`^${part}\\.stp$`).test(each));
      const { solids, volume } = await measure(join(output, file));
      expect(solids).toBe(1);
      total += count * volume;
    }
    expect(total / (await measure(packaged(name))).volume).toBeCloseTo(1, 5);
  },
);
