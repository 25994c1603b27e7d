import { expect, test } from 'vitest';
import { CUTTER, INSERT } from '../../../examples/tools.ts';
import { checkConformance } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';
import { withSchemas } from '../../support/schemas.ts';
import { ADAPTOR, toolShop } from '../../support/tools.ts';

test('an assembly of assemblies, in two units, conforms to its published schema', async () => {
  const { uri, mount } = await toolShop([CUTTER, INSERT, ADAPTOR]);
  await mount('cutter', 'insert', 'first', { seats: ['CSW1_1'] });
  await mount('first', 'insert', 'second', { seats: ['CSW1_2'] });
  await mount('adaptor', 'second', 'whole');
  expect(
    await checkConformance(withSchemas(`${CORPUS}schemas`), [uri('whole.stp')], { rules: false }),
  ).toMatchObject({
    diagnostics: [],
    conformance: { checked: true },
  });
});
