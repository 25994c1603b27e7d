/** Splits one export after another into a folder, and compares exports. */
import { join } from 'node:path';
import { diff, split } from '../../model/index.ts';
import { changedFiles, filesIn, resolver } from './exports.ts';
import { folderWith } from './folder.ts';

export async function splitOf(text) {
  const folder = folderWith();
  const output = join(folder.path, 'out');
  const again = async (changed, options = {}) => {
    folder.write({ 'export.stp': changed });
    return split(resolver(), folder.uri('export.stp'), { output, ...options });
  };
  await again(text);
  const changesBy = async (changed, options = {}) => {
    const before = filesIn(output);
    await again(changed, options);
    return changedFiles(before, filesIn(output));
  };
  return { ...folder, output, again, changesBy, names: () => Object.keys(filesIn(output)) };
}

export function differenceOf(before, after, options = {}) {
  const { uri } = folderWith({ 'a.stp': before, 'b.stp': after });
  return diff(resolver(), uri('a.stp'), uri('b.stp'), options);
}

/** By kind of change, the titles of the products, where there are any. */
export function titlesIn({ products }) {
  const lists = Object.entries(products).map(([how, list]) => [how, list.map(({ title }) => title)]);
  return Object.fromEntries(lists.filter(([, list]) => list.length > 0));
}
