import { fileURLToPath } from 'node:url';
import { fileContent } from '../../model/content/file.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import { Resolver } from '../../model/resolve/resolver.ts';

/** By the names that `linker` takes beside addresses. */
export const STOCK_LINKERS = {
  workplan: 'linker.stp',
  tolerance: 'tolerance.stp',
  tool: 'tool-assembly.stp',
  machine: 'machine-fit.stp',
};

const stock = new Resolver({
  source: { open: async (url) => ({ uri: url.href, content: await fileContent(fileURLToPath(url)) }) },
});

export function isStockLinker(name: string): name is keyof typeof STOCK_LINKERS {
  return Object.hasOwn(STOCK_LINKERS, name);
}

export function openStock(file: string): Promise<Fragment> {
  return stock.open(new URL(`./stock/${file}`, import.meta.url).href);
}
