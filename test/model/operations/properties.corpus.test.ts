import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { IFCRELCONTAINEDINSPATIALSTRUCTURE, IfcAPI } from 'web-ifc';
import { bom, properties } from '../../../model/index.ts';
import { askRegister } from '../../../model/operations/properties/subject.ts';
import { CORPUS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { near, splitOf } from '../../support/splitting.ts';

const draw = async (script) =>
  (await promisify(execFile)('occt-draw', ['-b', '-c', `pload MODELING XDE OCAF; ${script}`])).stdout;
const groupsByName = (uri) =>
  askRegister(resolver(), uri, async ({ all }) =>
    Object.fromEntries((await all()).map(({ name, groups }) => [name, groups])),
  );

test.each(['as1/as1-oc-214.stp', 'cax-if/dm1-id-214.stp', 'exporters/cube-in.step', 'exporters/vise.stp'])(
  '%s has the volume, area and bounds that OpenCASCADE finds, and the same parts when it is split',
  async (file) => {
    const path = `${CORPUS}step/${file}`;
    const said = await draw(
      `ReadStep D {${path}}; XGetOneShape s D; puts [vprops s -full]; puts [sprops s -full]; puts "BOX [bounding s -optimal -noTriangulation]"`,
    );
    const [volume, area] = [...said.matchAll(/Mass :\s*(\S+)/g)].map(([, number]) => Number(number));
    const { root } = await splitOf(path);
    const found = await properties(resolver(), root);
    // Integrating a part where it is placed, as Draw does, changes the fifth digit of a curved one.
    expect([found.volume / volume, found.area / area]).toEqual(near([1, 1], 3));
    expect(found.bounds.flat()).toEqual(near(/BOX (.*\S)/.exec(said)[1].split(' ').map(Number), 2));
    expect(await bom(resolver(), root)).toEqual(await bom(resolver(), path));
  },
);

test('the material that OpenCASCADE writes is read with its density', async () => {
  const path = join(folderWith().path, 'box.stp');
  await draw(`box b 1 2 3; XNewDoc D; XSetMaterial D [XAddShape D b] Titanium 4.5; WriteStep D {${path}}`);
  const { groups } = await properties(resolver(), path, { measures: false });
  expect(groups[1]).toMatchObject({
    name: 'Material',
    values: { Name: 'Titanium', Density: 4.5 },
    units: { Density: 'g/cm³' },
  });
});

test.each(['AC20-FZK-Haus.ifc', 'example.ifc', 'federated-pcert/Building-Architecture.ifc'])(
  'the elements of %s have the storeys and values that web-ifc reads, and the same when it is split',
  async (file) => {
    const path = `${CORPUS}ifc/${file}`;
    const ours = await groupsByName(new URL(`file://${path}`).href);
    expect(await groupsByName((await splitOf(path)).root)).toEqual(ours);

    const api = new IfcAPI();
    await api.Init();
    const model = api.OpenModel(readFileSync(path));
    const plain = ({ value }) => (typeof value === 'number' ? expect.closeTo(value, 6) : (value ?? null));
    let compared = 0;
    for (const id of api.GetLineIDsWithType(model, IFCRELCONTAINEDINSPATIALSTRUCTURE)) {
      const { RelatingStructure, RelatedElements } = api.GetLine(model, id);
      for (const { value: element } of RelatedElements) {
        const groups = ours[api.GetLine(model, element).GlobalId.value];
        const valuesIn = (name) => groups.find((group) => group.name === name)?.values;
        expect(Object.values(valuesIn('Location'))).toContain(
          api.GetLine(model, RelatingStructure.value).Name.value,
        );
        for (const set of await api.properties.getPropertySets(model, element, true))
          for (const member of set.HasProperties ?? set.Quantities ?? []) {
            const [, stated] =
              Object.entries(member).find(([key]) => /^(Nominal|Length|Area|Volume|Count)Value$/.test(key)) ??
              [];
            if (!stated) continue;
            const own = Object.entries(valuesIn(set.Name.value)).filter(
              ([name]) => name.replace(/ \(\d+\)$/, '') === member.Name.value || name === member.Name.value,
            );
            expect(
              own.map(([, value]) => value),
              member.Name.value,
            ).toContainEqual(plain(stated));
            compared++;
          }
      }
    }
    expect(compared).toBeGreaterThan(20);
  },
);
