import { chmodSync, globSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { allRepositories } from '../../storage/catalog/repositories.ts';
import { openInstallation, using as withStores } from '../../storage/installation/open.ts';
import { git } from './programs.ts';

export function folderOf(places, name) {
  return withStores(openInstallation(places), async ({ catalog, git }) =>
    git.folderOf((await allRepositories(catalog)).find((each) => `${each.owner}/${each.name}` === name).id),
  );
}

export const corrupt = (object) => async (folder) => {
  const id = (await git(folder, 'rev-parse', object)).stdout.trim();
  const path = join(folder, 'objects', id.slice(0, 2), id.slice(2));
  chmodSync(path, 0o644);
  writeFileSync(path, 'rot');
};

/** Ways to damage the bare repository in a folder. */
export const DAMAGE = {
  'no-folder': (folder) => rmSync(folder, { recursive: true }),
  'no-head': (folder) => rmSync(join(folder, 'HEAD')),
  'bad-branch': (folder) => writeFileSync(join(folder, 'refs/heads/main'), 'rot'),
  'bad-commit': corrupt('HEAD'),
  'bad-tree': corrupt('HEAD^{tree}'),
  async 'cut-pack'(folder) {
    await git(folder, 'gc');
    const [pack] = globSync(join(folder, 'objects/pack/*.pack'));
    chmodSync(pack, 0o644);
    truncateSync(pack, statSync(pack).size >> 1);
  },
};
