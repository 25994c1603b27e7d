import { expect, test } from 'vitest';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { stepExport } from '../../support/designs.ts';
import { hostedModel } from '../../support/hosted-models.ts';
import { hosting } from '../../support/hosting.ts';

const server = await hosting();
const { api, places, ann } = server;

test('twenty users each change another part, and all their proposals merge unaided', async () => {
  const numbers = [...Array(20).keys()];
  const rack = (grown) => ({
    title: 'rack',
    uses: numbers.map((n) => ({
      part: { title: `part${n}`, size: [10 + n, 5, grown.includes(n) ? 9 : 5] },
      at: [0, 10 * n, 0],
    })),
  });
  const model = await hostedModel(server, stepExport(rack([])));
  const proposals = [];
  for (const n of numbers)
    proposals.push(
      await model.propose(await addUser(places, `user${n}`), stepExport(rack([n]), { seed: n + 1 })),
    );
  for (const proposal of proposals) expect(await model.merge(proposal)).toMatchObject({ status: 200 });
  await model.expectModel(stepExport(rack(numbers)));
  expect((await api(ann, `repos/${model.name}/audits?wait=1`, {})).body).toMatchObject({ ok: true });
}, 400_000);
