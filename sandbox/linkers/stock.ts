/**
 * The files that ship with the product. Each is a template `stock/NAME.stp` with the script `stock/NAME.js` in
 * its header. The build embeds the scripts, so that the package holds whole files that anyone can copy.
 */
import { readFile } from 'node:fs/promises';
import { memoryContent } from '../../model/content/content.ts';
import { editInterface } from '../../model/p21/edit.ts';
import { readInterface } from '../../model/p21/read.ts';
import { withScript } from '../../model/p21/script-header.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { lastSegment } from '../../model/sources/address.ts';

/** The templates, by the names that can be given in place of a linker's address. */
export const STOCK_LINKERS = {
  workplan: 'linker.stp',
  tolerance: 'tolerance.stp',
  tool: 'tool-assembly.stp',
  machine: 'machine-fit.stp',
};

const IS_BUILT = import.meta.url.endsWith('.js');

const stock = new Resolver({
  source: {
    open: async (url) => ({
      uri: url.href,
      content: memoryContent(await (IS_BUILT ? readFile(url) : withEmbeddedScript(url))),
    }),
  },
});

export async function withEmbeddedScript(template: URL): Promise<Buffer> {
  const script = new URL(template.href.replace(/\.stp$/, '.js'));
  const content = memoryContent(await readFile(template));
  const before = await readInterface(content);
  const source = (await readFile(script, 'utf8')).trimEnd();
  const header = withScript(before.header, { name: lastSegment(script.href), source });
  return Buffer.concat(await Array.fromAsync(editInterface(content, before, { header })));
}

export function isStockLinker(name: string): name is keyof typeof STOCK_LINKERS {
  return Object.hasOwn(STOCK_LINKERS, name);
}

export function openStock(file: string): Promise<Fragment> {
  return stock.open(new URL(`./stock/${file}`, import.meta.url).href);
}
