/** The sheets of a file and all that it links to, from one reading of the whole that is kept by content. */
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { is } from '../../p21/value.ts';
import { productOwners } from '../../product/product-owners.ts';
import { standingOf } from '../../release/standing.ts';
import { assemble } from '../../resolve/assemble.ts';
import { asOneProject } from '../../resolve/federation.ts';
import { type Resolver, settingsOf } from '../../resolve/resolver.ts';
import { namesIn } from '../../resolve/revision.ts';
import { restored, stored, wholeDrawing } from '../../scene/drawing.ts';
import type { Child } from '../../scene/outline.ts';
import { type Tree, treeOf } from '../../scene/tree.ts';
import { relativeAddress } from '../../sources/address.ts';
import { summarise } from '../../summary/summarise.ts';
import type { Drawn, Register } from './register.ts';
import { PRODUCT, SHEETS_VERSION, type Sheet, type Sheets, sheetsOf } from './sheets.ts';

interface WholeSheets extends Sheets {
  diagnostics: Diagnostic[];
}

export async function wholeRegister(resolver: Resolver, address: string): Promise<Register> {
  const { source, summaries } = settingsOf(resolver);
  const version = summaries && (await source.versionOf?.(new URL(address)));
  const uri = version ? version.uri : (await resolver.open(address)).uri;
  const kind = {
    name: 'sheets',
    version: SHEETS_VERSION,
    make: async (own: Resolver, root: string) => stored(await readSheets(own, root), root),
  };
  const { byName, aliases, mapReference, diagnostics } = version
    ? restored(await summarise(resolver, kind, uri, version), uri)
    : await readSheets(resolver, address);
  const placed = (sheet: Sheet): Sheet => ({ ...sheet, file: new URL(sheet.file, uri).href });
  const named = (name = ''): Sheet[] => (byName.has(name) ? [placed(byName.get(name) as Sheet)] : []);
  const users = new Map<string, string[]>();
  for (const { name, components } of byName.values())
    for (const component of components?.keys() ?? [])
      if (!users.get(component)?.push(name)) users.set(component, [name]);
  return {
    uri,
    diagnostics,
    find: async (name) => named(aliases.get(name) ?? name)[0],
    tops: async () =>
      [...byName.values()]
        .filter(({ name, type }) => type === 'IFCPROJECT' || (type === PRODUCT && !users.has(name)))
        .map(placed),
    holdersOf: async ({ name, holder }) => (users.get(name) ?? [holder]).flatMap((each) => named(each)),
    all: async () => [...byName.values()].map(placed),
    mapReferenceFor: async () => mapReference,
    standing: async () => standingOf(resolver, await resolver.open(address)),
    draw: async ({ name }, through, keep) =>
      drawnIn(treeOf(await wholeDrawing(through, address, keep)), name),
  };
}

/** Looks through the outlines that a tree has at hand, each once. */
export function drawnIn(tree: Tree, name: string): Drawn {
  const outlines = new Set<Child['outline']>(tree.roots.map(({ outline }) => outline));
  for (const outline of outlines) {
    if ('file' in outline) continue;
    if (outline.node.name === name) return { tree, outline };
    for (const child of outline.children) outlines.add(child.outline);
  }
  return { tree, outline: undefined };
}

export async function readSheets(resolver: Resolver, uri: string): Promise<WholeSheets> {
  const model = asOneProject(await assemble(resolver, uri, { partial: true }), { partial: true });
  const { graph, root, schemas, diagnostics } = model;
  const files = new Map(
    model.members.map(({ fragment }) => [fragment, relativeAddress(fragment.uri, root.uri)]),
  );
  const { inventory, ...sheets } = sheetsOf({
    graph,
    schemas,
    names: await namesIn(model),
    locate(node) {
      const { fragment, id } = model.locationOf(node);
      return { file: files.get(fragment) ?? fragment.uri, id };
    },
  });
  const { products, objects, analysis } = inventory;
  const hasAnchors = root.interface.anchors.length > 0 && products.length > 0;
  const owners = hasAnchors ? productOwners(graph, analysis.walk, products) : [];
  const components = new Map(
    products.flatMap(({ occurrences }) => occurrences.map(({ usage, product }) => [usage.node, product])),
  );
  for (const { name, item } of root.interface.anchors) {
    const target = await model.resolve(item);
    const node = is(target, 'ref') ? Number(target.ref) : -1;
    const subject = objects.get(node) ?? (components.get(node) ?? products[owners[node] ?? -1])?.name;
    if (subject !== undefined) sheets.aliases.set(name, subject);
  }
  return { ...sheets, diagnostics };
}
