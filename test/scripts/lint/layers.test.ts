import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { importFaults } from '../../../scripts/lint/imports.ts';
import { LAYERS } from '../../../scripts/lint/layers.ts';
import { folderWith } from '../../support/folder.ts';
import { run } from '../../support/programs.ts';

const LINTER = fileURLToPath(new URL('../../../scripts/lint/main.ts', import.meta.url));
const faultsOf = (files) => importFaults(new Map(Object.entries(files)), LAYERS);

test.each([
  ['model/p21/a.ts', "import { b } from '../resolve/b.ts';", 'model/p21/ may not import from model/resolve/'],
  ['model/a.ts', "import type {\n  B,\n} from '../server/b.ts';", 'model/ may not import from server/'],
  ['storage/a.ts', "export * from '../sandbox/b.ts';", 'storage/ may not import from sandbox/'],
  ['server/http/a.ts', "const b = await import('../features/git/b.ts');", 'server/http/ may not import'],
  [
    'server/features/git/a.ts',
    "import '../lfs/b.ts';",
    'features/git/ may not import from server/features/lfs/',
  ],
  ['server/hosted/a.ts', "import type { B } from '../start.ts';", 'may not import from server/start.ts'],
  [
    'web/components/a.tsx',
    "import { B } from '../pages/b.tsx';",
    'web/components/ may not import from web/pages/',
  ],
  ['web/a.ts', "import { b } from '../server/api.ts';", 'talks only HTTP'],
  ['web/a.ts', "import type { B } from '../model/index.ts';", 'talks only HTTP'],
  ['model/new/a.ts', "import { b } from '../p21/b.ts';", 'model/new/ has no layer'],
])('%s may not say %s', (file, text, fault) => {
  expect(faultsOf({ [file]: text })).toEqual([expect.stringContaining(fault)]);
});

test('imports that point down pass, as do the types of the API in the web app', () => {
  const files = {
    'server/features/git/a.ts': "import { b } from '../../commits/b.ts';\nimport { c } from './c.ts';",
    'web/api/a.ts': "import type { Api } from '../../server/api.ts';",
  };
  expect(faultsOf(files)).toEqual([]);
});

test('the linter fails on a cycle between folders that have no layers, in the web app too', async () => {
  const { path, write } = folderWith({
    'web/viewer/a/one.ts': "import '../b/two.ts';",
    'web/viewer/b/two.ts': "import '../c/three.ts';",
  });
  expect((await run(process.execPath, [LINTER], path)).code).toBe(0);
  write({ 'web/viewer/c/three.ts': "\nimport '../a/other.ts';" });
  const { code, stderr } = await run(process.execPath, [LINTER], path);
  expect([code, stderr]).toEqual([1, expect.stringContaining('web/viewer/c/three.ts:2: web/viewer/c/ and')]);
});
