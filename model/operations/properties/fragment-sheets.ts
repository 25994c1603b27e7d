/** The sheets of one fragment of a split model, made without the master and kept by content. */
import { nodesAt } from '../../graph/records.ts';
import { is } from '../../p21/value.ts';
import { unplacedUsages } from '../../product/components.ts';
import { ABOUT_OBJECTS } from '../../product/properties/objects.ts';
import { ABOUT_PARTS } from '../../product/properties/parts.ts';
import { nodeIn } from '../../resolve/assemble.ts';
import { lastSegment } from '../../sources/address.ts';
import { assembleFragment } from '../../summary/lone-fragment.ts';
import type { SummaryKind } from '../../summary/summarise.ts';
import { SHEETS_VERSION, type Sheets, sheetsOf } from './sheets.ts';

export interface FragmentSheets extends Sheets {
  /** Whether it says something of another fragment's product or object, or needs another's to say something of its own. */
  isEntangled: boolean;
}

export const FRAGMENT_SHEETS: SummaryKind<FragmentSheets> = {
  name: 'fragment sheets',
  version: SHEETS_VERSION,
  async make(resolver, uri) {
    const { graph, schemas, names, files, fragment, stubs } = await assembleFragment(resolver, uri);
    const [file, own] = [lastSegment(uri), files.get(fragment)];
    const isOwn = (node: number): boolean => node < (own?.table.count ?? 0);
    const { inventory, ...sheets } = sheetsOf({
      graph,
      schemas,
      names,
      locate: (node) => (own && isOwn(node) ? { file, id: own.table.idOf(node) } : undefined),
    });
    // The master may offer an object under a further name, and any other anchor stands for the fragment's product.
    const stem = file.replace(/\.\w+$/, '');
    for (const { name, item } of fragment.interface.anchors) {
      const node = is(item, 'ref') ? nodeIn(own, item.ref) : -1;
      const subject =
        inventory.objects.get(node) ??
        sheets.aliases.get(`${stem}.${name}`) ??
        (file.endsWith('.stp') ? stem : name);
      if (subject !== name) sheets.aliases.set(name, subject);
    }
    const isEntangled =
      unplacedUsages(graph).length > 0 ||
      graph.nodesOf(ABOUT_PARTS).some((node) => graph.linksOf(node).some((used) => stubs.has(used))) ||
      (inventory.objects.size > 0 && stubs.size > 0) ||
      graph
        .nodesOf(ABOUT_OBJECTS)
        .some((node) => isOwn(node) && !nodesAt(graph, node, 'IFCRELASSOCIATES.RelatedObjects').every(isOwn));
    return { ...sheets, isEntangled };
  },
};
