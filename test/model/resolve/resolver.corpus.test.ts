import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { defaultSource, expose, inspect, population, Resolver } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';

const resolver = () => new Resolver({ source: defaultSource({ offline: true }) });
const at = (path) => pathToFileURL(CORPUS + path).href;
const exposed = async (path) => (await expose(resolver(), at(path), { output: at('interface.stp') })).anchors;
const paths = readFileSync(`${CORPUS}INSTANCES.tsv`, 'utf8')
  .split('\n')
  .map((line) => line.split('\t')[0]);

test.each(paths.filter((path) => /^step\/(as1|cax-if|exporters|encodings)\//.test(path)))(
  'expose finds the B-rep shape of %s',
  async (path) => {
    const [{ name, item, tags }] = await exposed(path);
    expect([name, tags]).toEqual(['shape', { geometry: 'brep' }]);
    expect(await resolver().resolve(new URL(item.uri, at('interface.stp')).href)).toMatchObject({
      type: 'PRODUCT_DEFINITION_SHAPE',
    });
  },
);

test('expose tells a tessellated part from a B-rep', async () => {
  const [shape] = await exposed('step/nist/nist_ftc_08_asme1_ap242-e1-tg.stp');
  expect(shape.tags).toEqual({ geometry: 'tessellated' });
});

test.each(paths.filter((path) => path.startsWith('stepnc/')))(
  'expose finds the workplan of %s',
  async (path) => {
    const [{ name, item }] = await exposed(path);
    const { type } = await resolver().resolve(new URL(item.uri, at('interface.stp')).href);
    expect([name, type]).toEqual(['executable', expect.stringMatching(/WORKPLAN$/)]);
  },
);

test.each([
  ['ce02_composition_root.p21', { complete: false, files: [{}, {}], diagnostics: [{ code: 'unreachable' }] }],
  ['er03_root_distinct_resources.p21', { complete: true, files: [{}, {}, {}] }],
  [
    'er04_cache_identity_signed.p21',
    { complete: true, files: [{}, { digest: 'match', signature: 'untrusted' }] },
  ],
  ['er01_standalone_relative_uri.p21', { complete: false, diagnostics: [{ code: 'no-file' }] }],
  [
    'er05_distributed_root.p21',
    { complete: false, diagnostics: [{ code: 'unreachable' }, { code: 'unreachable' }] },
  ],
])('the population of %s', async (name, expected) => {
  expect(await population(resolver(), at(`edition3/cadmpeg/${name}`))).toMatchObject(expected);
});

test("another project's archive opens", async () => {
  expect(await inspect(resolver(), at('edition3/research-notes/zip_root.stpz'))).toMatchObject({
    instances: 1,
    diagnostics: [],
  });
});
