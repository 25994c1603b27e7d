/** The files that a release's commands wrote open whole, and today's commands carry on from them. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { audit, diff, expose, inspect, readCertificates, split } from '../../model/index.ts';
import { contentsOf, flattened, reexported, resolver } from '../support/exports.ts';
import { folderWith } from '../support/folder.ts';
import { anchorage } from '../support/programs.ts';
import { RELEASES } from '../support/releases/recorded.ts';

describe.each(RELEASES)('release %s', (_, folder) => {
  const textOf = (name) => readFileSync(join(folder, 'files', name), 'latin1');
  function copy() {
    const made = folderWith();
    cpSync(join(folder, 'files'), made.path, { recursive: true });
    return made;
  }
  const { uri } = copy();
  const anchorsIn = (name) => [...textOf(name).matchAll(/^<([^>]+)>=/gm)].map(([, anchor]) => anchor);
  /** What each anchor leads to, without the instance numbers that a new export changes. */
  const targetsOf = (address, anchors) =>
    Promise.all(
      anchors.map(async (anchor) => {
        const { status, type, parameters, tags } = await resolver().resolve(`${address}#${anchor}`);
        return { anchor, status, type, tags, texts: parameters?.filter((each) => typeof each === 'string') };
      }),
    );

  test.each([
    ['assembly', 'assembly.stp', 4],
    ['assembly.zip', 'assembly.stp', 4],
    ['house', 'house.ifc', 4],
  ])('%s holds all of %s', async (name, original, files) => {
    expect(await audit(resolver(), uri(name))).toMatchObject({ ok: true, files: { length: files } });
    expect(await contentsOf(await flattened(uri(name)))).toEqual(
      await contentsOf(Buffer.from(textOf(original))),
    );
    expect(await diff(resolver(), uri(name), uri(original))).toMatchObject({ same: true });
  });

  test.each([
    ['assembly', 'assembly.stp'],
    ['house', 'house.ifc'],
  ])('a re-export that is split over %s keeps every anchor', async (name, original) => {
    const anchors = anchorsIn(`${name}/ISO-10303.p21`);
    const before = await targetsOf(uri(name), anchors);
    expect(new Set(before.map(({ status }) => status))).toEqual(new Set(['resolved']));
    const later = copy();
    later.write({ [original]: reexported(textOf(original)) });
    await split(resolver(), later.uri(original), { output: join(later.path, name) });
    expect(await targetsOf(later.uri(name), anchors)).toEqual(before);
  });

  test('the interface file has its release tags, and its anchors follow a re-export', async () => {
    const { anchors } = await inspect(resolver(), uri('block.stp'));
    expect(anchors.find(({ name }) => name === 'credentials').tags).toEqual({
      stage: 'manufacturing',
      status: 'released',
    });
    const names = anchorsIn('block.stp').filter((name) => name !== 'credentials');
    const later = copy();
    later.write({ 'block-export.stp': reexported(textOf('block-export.stp')) });
    const { text } = await expose(resolver(), later.uri('block-export.stp'), {
      output: later.uri('block.stp'),
    });
    later.write({ 'block.stp': text });
    expect(await targetsOf(later.uri('block.stp'), names)).toEqual(await targetsOf(uri('block.stp'), names));
  });

  test('the link file leads to both ends, and its linker still accepts them', async () => {
    expect(await targetsOf(uri('link.stp'), ['exec', 'shape'])).toMatchObject([
      { type: expect.stringContaining('WORKPLAN') },
      { type: 'PRODUCT_DEFINITION_SHAPE' },
    ]);
    const { path, write } = copy();
    expect(await anchorage(path, ['audit', 'link.stp'])).toMatchObject({ code: 0 });
    write({ 'block.stp': textOf('block.stp').replace("'released'", "'in work'") });
    expect(await anchorage(path, ['audit', 'link.stp'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('not released'),
    });
  });

  test('the locked and signed file is trusted, and notices a change to what it names', async () => {
    const trust = readCertificates(textOf('signer.pem'), 'signer.pem');
    const { ok, files } = await audit(resolver(), uri('signed.stp'), { trust });
    expect([ok, files[0].signature, files.slice(1).map(({ digest }) => digest)]).toEqual([
      true,
      'trusted',
      ['match', 'match', 'match'],
    ]);
    const later = copy();
    later.write({ 'workplan.stp': `${textOf('workplan.stp')} ` });
    expect(await audit(resolver(), later.uri('signed.stp'), { trust })).toMatchObject({ ok: false });
  });
});
