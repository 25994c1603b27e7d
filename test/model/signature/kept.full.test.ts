import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { audit, split } from '../../../model/index.ts';
import { authority } from '../../support/certificates.ts';
import { AS1, filesIn, reexported, resolver, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { hosting } from '../../support/hosting.ts';
import { anchorage } from '../../support/programs.ts';

const { path, uri, write, issue } = authority();
issue('me');
const output = join(path, 'out');
const splitOf = (text) => {
  write({ 'export.stp': text });
  return split(resolver(), uri('export.stp'), { output });
};
const signed = async (file) =>
  expect((await anchorage(path, ['sign', file, '--key', 'me.key', '--cert', 'me.pem'])).code).toBe(0);
const { repository } = await hosting();

test('a re-export keeps the locks and signatures of what it does not change, and says which it voids', async () => {
  await splitOf(AS1);
  await signed('out/nut.stp');
  await anchorage(path, ['lock', 'out']);
  await signed('out');
  const before = filesIn(output);
  await splitOf(reexported(AS1));
  expect(filesIn(output)).toEqual(before);

  expect((await splitOf(WITH_OTHER_BOLT)).diagnostics).toMatchObject([
    { code: 'signature-dropped', uri: expect.stringMatching(/ISO-10303\.p21$/) },
  ]);
  const { ok, files } = await audit(resolver(), uri('out'));
  const state = (name) => files.find((file) => file.uri.endsWith(`/${name}`));
  expect([ok, state('nut.stp'), state('bolt.stp')]).toMatchObject([
    true,
    { digest: 'match', signature: 'untrusted' },
    { digest: 'none' },
  ]);
});

test('a push that edits a signed file is refused', async () => {
  write({ 'one.stp': AS1 });
  await signed('one.stp');
  const text = readFileSync(join(path, 'one.stp'), 'utf8');
  const { change } = await repository('ann/signed', { 'one.stp': text });
  const { code, said } = await change({ 'one.stp': text.replace("'rod'", "'rad'") });
  expect([code, said[0]]).toEqual([
    1,
    expect.stringMatching(/^one\.stp:\d+: error: .*\[signature-invalid\]$/),
  ]);
});
