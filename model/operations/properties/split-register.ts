/**
 * The sheets of a split model, from the summaries of its fragments. One part costs its own fragment and those of the
 * assemblies above it. Each function throws `NotAsSplit` where the fragments alone would not give the whole's answer.
 */
import { ABOUT_OBJECTS } from '../../product/properties/objects.ts';
import { ABOUT_PARTS } from '../../product/properties/parts.ts';
import { claimsRelease, standingOf } from '../../release/standing.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { warningsOf } from '../../scene/drawing.ts';
import { splitTree } from '../../scene/fragments/split-tree.ts';
import { additionOf } from '../../scene/fragments/storey.ts';
import { NotAsSplit, treeOf } from '../../scene/tree.ts';
import { semaphore } from '../../semaphore.ts';
import { lastSegment } from '../../sources/address.ts';
import { type Census, censusOf, eachListed, listedModel } from '../../summary/census.ts';
import { LIBRARY } from '../../summary/lone-fragment.ts';
import { forwardOf, type Master } from '../../summary/master.ts';
import { remember, summarise } from '../../summary/summarise.ts';
import { FRAGMENT_SHEETS, type FragmentSheets } from './fragment-sheets.ts';
import type { Register } from './register.ts';
import { PRODUCT, SHEETS_VERSION, type Sheet } from './sheets.ts';
import { drawnIn } from './whole-register.ts';

const FILES_AT_ONCE = 16;

/** Gives nothing if the master says more than its fragments, or if reading the whole would have anything to report. */
export async function splitRegister(resolver: Resolver, master: Master): Promise<Register | undefined> {
  const listed = await listedModel(resolver, master);
  const census = listed && (await censusOf(resolver, listed));
  if (!census) return undefined;
  const { summary, structure, listing } = census;
  const ofMaster = <Value>(what: string, make: () => Promise<Value>): Promise<Value> =>
    remember(resolver, master.scope, [what, SHEETS_VERSION, master.key], make);
  if (await ofMaster('states properties', async () => statesProperties(census))) return undefined;

  const [opened, reading] = [new Map<string, Promise<FragmentSheets>>(), semaphore(FILES_AT_ONCE)];
  const addressOf = (file: string): string => new URL(file, master.uri).href;
  const placed = (sheet: Sheet): Sheet => ({ ...sheet, file: addressOf(sheet.file) });
  function open(file: string): Promise<FragmentSheets> {
    if (!opened.has(file))
      opened.set(
        file,
        reading(() => summarise(resolver, FRAGMENT_SHEETS, addressOf(file))).then(standingAlone),
      );
    return opened.get(file) as Promise<FragmentSheets>;
  }
  const importersOf = (file: string, anchors: string[]): string[] =>
    [...new Set(anchors.flatMap((anchor) => structure.importers.get(`${file}#${anchor}`) ?? []))].filter(
      (importer) => importer !== lastSegment(master.uri),
    );
  async function sheetIn(file: string, name: string): Promise<Sheet[]> {
    const sheet = (await open(file)).byName.get(name);
    return sheet ? [placed(sheet)] : [];
  }
  const product = (name: string): Promise<Sheet[]> => sheetIn(`${name}.stp`, name);
  /** Whatever else speaks of a thing has to import it. */
  async function whole(sheet: Sheet): Promise<Sheet> {
    await Promise.all(importersOf(lastSegment(sheet.file), [sheet.name, `${sheet.name}_pds`]).map(open));
    return sheet;
  }

  return {
    uri: master.uri,
    diagnostics: [],
    async find(name) {
      const [address, anchor = ''] = (await forwardOf(resolver, master, name))?.split('#') ?? [];
      if (address === undefined) return undefined;
      const file = lastSegment(address);
      const subject = (await open(file)).aliases.get(anchor) ?? anchor;
      const [sheet] = await (structure.products.has(subject) ? product(subject) : sheetIn(file, subject));
      return sheet && whole(sheet);
    },
    async tops() {
      if (structure.products.size === 0) {
        const sheets = summary.files.includes(LIBRARY) ? [...(await open(LIBRARY)).byName.values()] : [];
        return Promise.all(
          sheets
            .filter(({ type }) => type === 'IFCPROJECT')
            .map(placed)
            .map(whole),
        );
      }
      const used = new Set(
        [...structure.products.values()].flatMap(({ components }) => components.map(([name]) => name)),
      );
      return (
        await Promise.all([...structure.products.keys()].filter((name) => !used.has(name)).map(product))
      ).flat();
    },
    async holdersOf({ name, file, type, holder }) {
      if (type === PRODUCT) {
        const users = await Promise.all(
          importersOf(`${name}.stp`, [name]).map((each) => product(each.replace(/\.stp$/, ''))),
        );
        return users.flat().filter(({ components }) => components?.has(name));
      }
      const near = holder === undefined ? [] : await sheetIn(lastSegment(file), holder);
      return holder === undefined || near.length > 0 ? near : sheetIn(LIBRARY, holder);
    },
    async all() {
      const all: Sheet[][] = [];
      for (const group of listing.groups) {
        const parts = ['sheets of a group', SHEETS_VERSION, master.key, group.key];
        const read = async (): Promise<Sheet[]> => {
          const each = await eachListed(census, group, (version) =>
            summarise(resolver, FRAGMENT_SHEETS, version.uri, version),
          );
          return each.flatMap(([, sheets]) => [...standingAlone(sheets).byName.values()]);
        };
        // A storey's sheets rest on the library too, which the key of its group does not cover.
        all.push(
          await (structure.products.size > 0 ? remember(resolver, listing.scope, parts, read) : read()),
        );
      }
      return all.flat().map(placed);
    },
    mapReferenceFor: async ({ file }) => (await open(lastSegment(file))).mapReference,
    async standing() {
      if (!claimsRelease(summary.anchors)) return { state: 'none' };
      const parts = ['standing', SHEETS_VERSION, master.key, ...listing.groups.map(({ key }) => key)];
      return remember(resolver, listing.scope, parts, async () =>
        standingOf(resolver, await resolver.open(master.uri)),
      );
    },
    async draw({ name, file, type }, through, keep) {
      if (type !== PRODUCT && lastSegment(file) !== LIBRARY) {
        const storey = await additionOf(through, file, keep);
        if (!storey) throw new NotAsSplit();
        const roots = storey.tops.map(({ outline }) => outline);
        return drawnIn(
          treeOf({ roots, anchors: new Map(), diagnostics: warningsOf(master.uri, storey.omissions) }),
          name,
        );
      }
      const tree = await splitTree(through, type === PRODUCT ? file : master.uri, keep);
      if (!tree) throw new NotAsSplit();
      return type === PRODUCT ? { tree, outline: tree.roots[0]?.outline } : drawnIn(tree, name);
    },
  };
}

function standingAlone(sheets: FragmentSheets): FragmentSheets {
  if (sheets.isEntangled) throw new NotAsSplit();
  return sheets;
}

function statesProperties({ summary }: Census): boolean {
  const types = summary.body.toString('latin1').match(/\w+(?=\()/g) ?? [];
  return types.some((type) => ABOUT_PARTS.test(type) || ABOUT_OBJECTS.test(type));
}
