import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkConformance, split, tolerances } from '../../../model/index.ts';
import { link } from '../../../sandbox/linkers/link.ts';
import { CORPUS } from '../../support/corpus.ts';
import { AS1, flattened, resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { withSchemas } from '../../support/schemas.ts';
import { sandboxWith } from '../../support/scripts.ts';

const AP242 = 'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF';
const sandbox = sandboxWith({ scriptMs: 30_000 });
const withAp242 = withSchemas(join(CORPUS, 'schemas'));

async function modelOf(text) {
  const { uri, path, write } = folderWith({ 'export.stp': text });
  await split(resolver(), uri('export.stp'), { output: join(path, 'm') });
  const added = [];
  return {
    uri,
    faceOn(file, surface) {
      const part = readFileSync(join(path, 'm', file), 'latin1');
      return [...part.matchAll(/#(\d+)=ADVANCED_FACE.*#(\d+),\.\w\.\);/g)].find((face) =>
        part.includes(`#${face[2]}=${surface}`),
      )[1];
    },
    async add(name, files, request) {
      const args = [...['m', ...files].map((file) => ({ model: uri(file) })), request];
      const verdict = await link(sandbox, resolver(), { linker: 'tolerance', args, output: uri(name) });
      expect(verdict.reason).toBeUndefined();
      write({ [name]: verdict.bytes });
      added.push(uri(name));
    },
    /** The findings that are not about the export. One file names the others, so the rules see them all together. */
    async faults() {
      const references = added.map(
        (file, at) => `#${at + 1}=<${file}#${file.endsWith('/a.stp') ? 'datum' : 'tolerance'}>;`,
      );
      write({ 'all.stp': model({ references: references.join('') }).replace("('S')", `('${AP242}')`) });
      const { diagnostics, conformance } = await checkConformance(withAp242, [uri('all.stp')]);
      expect([conformance.checked, conformance.unevaluated]).toEqual([true, []]);
      return diagnostics.filter((each) => !each.uri.startsWith(uri('m/'))).map(({ message }) => message);
    },
    async texts() {
      write({ 'flat.stp': await flattened(uri('all.stp')) });
      const found = await tolerances(resolver(), uri('flat.stp'));
      return found.tolerances.map(({ text, faces }) => [text, faces.length]);
    },
  };
}

test('every kind of tolerance on an occurrence conforms to AP242', async () => {
  const { add, faceOn, faults, texts } = await modelOf(AS1);
  const plate = { occurrence: ['as1.plate_1'], face: faceOn('plate.stp', 'PLANE') };
  const shank = {
    occurrence: [
      'as1.l-bracket-assembly_1',
      'l-bracket-assembly.nut-bolt-assembly_2',
      'nut-bolt-assembly.bolt_1',
    ],
    face: faceOn('bolt.stp', '(BOUNDED_SURFACE'),
  };
  await add('a.stp', [], { kind: 'datum', letter: 'A', ...plate });
  await add('flatness.stp', [], { flatness: 0.1, ...plate });
  await add('position.stp', ['a.stp'], {
    kind: 'position',
    value: 1,
    diameter: true,
    material: 'least',
    ...shank,
  });
  const free = ['straightness', 'roundness', 'cylindricity', 'line profile'];
  const related = [
    'parallelism',
    'perpendicularity',
    'angularity',
    'coaxiality',
    'surface profile',
    'circular runout',
    'total runout',
  ];
  for (const kind of [...free, ...related])
    await add(`${kind.replace(' ', '-')}.stp`, free.includes(kind) ? [] : ['a.stp', 'position.stp'], {
      kind,
      value: 2,
      ...shank,
    });
  expect(await faults()).toEqual([]);
  expect((await texts()).sort()).toEqual(
    [
      'flatness 0.1 mm',
      'position ⌀1 mm at LMC to A',
      ...free.map((kind) => `${kind} 2 mm`),
      ...related.map((kind) => `${kind} 2 mm to A`),
    ]
      .map((text) => [text, 1])
      .sort(),
  );
});

test("a tolerance on a part uses the export's own datums, and their system", async () => {
  const { add, faceOn, faults, texts, uri } = await modelOf(
    readFileSync(join(CORPUS, 'step/nist/nist_ctc_01_asme1_ap242-e1.stp')),
  );
  const found = await tolerances(resolver(), uri('m'));
  const earlier = found.tolerances.find(({ datums }) => datums.join() === 'A,B,C');
  const used = [...earlier.datums.map((name) => found.datums.find(({ letter }) => letter === name)), earlier];
  const [files, instances] = [0, 1].map((at) =>
    used.map((each) => each.uri.replace(uri(''), '').split('#')[at]),
  );
  const part = earlier.product;
  const [, representation] = /#(\d+)=ADVANCED_BREP/.exec(
    readFileSync(new URL(uri(`m/${part}.stp`)), 'latin1'),
  );
  await add('new.stp', files, {
    ...{ kind: 'perpendicularity', value: 0.033, diameter: true, material: 'maximum' },
    ...{ part, face: faceOn(`${part}.stp`, 'CYLINDRICAL'), representation, instances },
  });
  // The export breaks these rules of the whole population itself.
  expect((await faults()).filter((message) => !message.includes('draughting_model_items'))).toEqual([]);
  expect(await texts()).toContainEqual(['perpendicularity ⌀0.033 mm at MMC to A | B | C', 1]);
  expect(readFileSync(new URL(uri('new.stp')), 'utf8')).not.toMatch(/=DATUM_SYSTEM\(/);
});
