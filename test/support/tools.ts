import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prismFile } from '../../examples/prism.ts';
import { expose } from '../../model/index.ts';
import { link } from '../../sandbox/linkers/link.ts';
import { resolver } from './exports.ts';
import { folderWith } from './folder.ts';
import { sandbox } from './workplans.ts';

/** Its seat is 3 inches up and turned over, so what it holds lies above that. */
export const ADAPTOR = {
  name: 'adaptor',
  corners: 6,
  radius: 1,
  height: 2,
  inInches: true,
  placements: {
    csw: [
      [1, 0, 3],
      [0, 0, -1],
      [1, 0, 0],
    ],
  },
};

/** A folder in which each prism is exported, and exposed as `NAME.stp`. */
export async function toolShop(prisms) {
  const { path, uri } = folderWith(
    Object.fromEntries(prisms.map((prism) => [`${prism.name}-export.stp`, prismFile(prism)])),
  );
  for (const { name } of prisms)
    writeFileSync(
      join(path, `${name}.stp`),
      (await expose(resolver(), uri(`${name}-export.stp`), { output: uri(`${name}.stp`) })).text,
    );
  async function mount(holder, item, output, ...more) {
    const args = [{ model: uri(`${holder}.stp`) }, { model: uri(`${item}.stp`) }, ...more];
    const verdict = await link(sandbox, resolver(), { linker: 'tool', args, output: uri(`${output}.stp`) });
    if (verdict.linked) writeFileSync(join(path, `${output}.stp`), verdict.bytes);
    return verdict;
  }
  return { path, uri, mount };
}
