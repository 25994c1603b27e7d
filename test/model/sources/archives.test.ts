import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import {
  defaultLimits,
  defaultSource,
  editInterface,
  expose,
  population,
  Resolver,
} from '../../../model/index.ts';
import { folderWith, model } from '../../support/folder.ts';
import { zip } from '../../support/zip.ts';

const PART = model({ anchors: '<bolt>=#5;', data: "#5=PART('M8');" });
const master = (anchors) => ({ 'ISO-10303.p21': model({ anchors }) });
const inner = await zip({ ...master('<bolt>=<p.stp#bolt>;'), 'p.stp': PART });
const stored = await zip({ 'p.stp': PART }, false);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('base64');
const pinning = (bytes) =>
  model({
    header: `SCHEMA_POPULATION((('inner.zip',$,'${sha256(bytes)}')));`,
    anchors: '<bolt>=<inner.zip#bolt>;',
  });
const { uri } = folderWith({
  'part.stp': PART,
  'odd!/part.stp': PART,
  'kit.zip': await zip({
    ...master(
      '<bolt>=<parts/%C3%BC%20x.stp#bolt>;<nested>=<inner.zip#bolt>;<out>=<../part.stp#bolt>;<into>=<inner.zip!/p.stp#bolt>;',
    ),
    'parts/ü x.stp': PART,
    'inner.zip': inner,
  }),
  'inner.zip': inner,
  'draft.zip': await zip({ 'ISO-10303-21.txt': PART, 'other.stp': PART }),
  'zipped-folder.zip': await zip({ 'kit/ISO-10303.p21': PART, 'kit/other.stp': PART }),
  'house.ifczip': await zip({
    'notes.txt': 'Read me',
    'picture.png': Buffer.alloc(99, 1),
    'house.ifc': PART,
  }),
  'two.zip': await zip({ 'a.stp': PART, 'b.stp': PART }),
  'part.stpZ': gzipSync(PART),
  'stored.stpZ': stored,
  'altered.zip': Buffer.from(stored.toString('latin1').replace('M8', 'M9'), 'latin1'),
  'cut.zip': inner.subarray(0, 200),
  'bomb.zip': await zip({ 'a.stp': PART + ' '.repeat(5_000_000) }),
  'wide.stp': Buffer.from(`\ufeff${PART}`, 'utf16le'),
  'pins-archive.stp': pinning(inner),
  'pins-root.stp': pinning(master('<bolt>=<p.stp#bolt>;')['ISO-10303.p21']),
  'pins-other.stp': pinning(PART),
  'user.stp': model({ anchors: '<member>=<inner.zip!/p.stp#bolt>;', references: '#1=<inner.zip#bolt>;' }),
});
const resolver = (limits = {}) =>
  new Resolver({ source: defaultSource(), limits: { ...defaultLimits, ...limits } });
const refused = (text) => ({ reason: 'refused', message: expect.stringContaining(text) });

test.each([
  ['kit.zip#bolt', { id: '#5', uri: uri('kit.zip!/parts/%C3%BC%20x.stp') }],
  ['kit.zip#nested', { id: '#5', uri: uri('kit.zip!/inner.zip!/p.stp') }],
  ['draft.zip#bolt', { id: '#5' }],
  ['zipped-folder.zip#bolt', { id: '#5' }],
  ['house.ifczip#bolt', { id: '#5' }],
  ['part.stpZ#bolt', { id: '#5' }],
  ['stored.stpZ#bolt', { id: '#5' }],
  ['two.zip!/b.stp#bolt', { id: '#5' }],
  ['odd!/part.stp#bolt', { id: '#5' }],
  ['pins-archive.stp#bolt', { id: '#5' }],
  ['pins-root.stp#bolt', { id: '#5' }],
  ['pins-other.stp#bolt', refused('has changed')],
  ['two.zip#bolt', refused('several models (a.stp, b.stp)')],
  ['kit.zip#out', refused('leads out')],
  ['kit.zip#into', refused('names a member')],
  ['user.stp#member', refused('names a member')],
  ['altered.zip#bolt', refused('checksum')],
  ['cut.zip#bolt', refused('cut off')],
])('%s', async (address, expected) => {
  expect(await resolver().resolve(uri(address))).toMatchObject(expected);
});

test.each([
  ['bomb.zip#bolt', { expansionFloorBytes: 1000 }, 'expansionRatio'],
  ['kit.zip#bolt', { archiveMembers: 2 }, 'archiveMembers'],
  ['kit.zip#nested', { archiveNesting: 1 }, 'archiveNesting'],
])('%s is bounded by %j', async (address, limits, name) => {
  expect(await resolver(limits).resolve(uri(address))).toMatchObject(refused(name));
});

test("a population takes in an archive's members", async () => {
  const { files, instances } = await population(resolver(), uri('user.stp'));
  expect([files.length, instances]).toEqual([3, 1]);
});

test('expose pins a whole archive, and refuses a member that is not visible from outside', async () => {
  const options = { output: uri('out.stp'), anchors: { bolt: '#5' } };
  expect((await expose(resolver(), uri('stored.stpZ'), options)).text).toContain(sha256(stored));
  await expect(expose(resolver(), uri('two.zip!/b.stp'), options)).rejects.toThrow('not the root');
});

test.each(['part.stpZ', 'wide.stp'])('an edit of %s gives plain UTF-8', async (name) => {
  const file = await resolver().open(uri(name));
  const anchors = [{ name: 'screw', item: { ref: '#5' }, tags: {} }];
  const edited = (await collect(editInterface(file.text, file.interface, { anchors }))).toString();
  expect(edited.replace('\ufeff', '').replace(/\n/g, '')).toBe(
    PART.replace('bolt', 'screw').replace(/\n/g, ''),
  );
});
