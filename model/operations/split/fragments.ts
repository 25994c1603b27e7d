import { analyse } from '../../graph/analysis.ts';
import { GraphWriter } from '../../graph/write.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { type PopulationEntry, withFileName, withPopulation } from '../../p21/header.ts';
import { type ScriptEntry, scriptEntries, withScript } from '../../p21/script-header.ts';
import {
  type Anchor,
  type Entity,
  type Interface,
  is,
  isSelfContained,
  leavesOf,
  mapEntry,
} from '../../p21/value.ts';
import { isBuilding } from '../../product/building.ts';
import { assemble, type Model } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { modelHeader } from '../flatten.ts';
import { planByProduct } from './by-product.ts';
import { planByStorey } from './by-storey.ts';
import { withModules } from './by-workplan.ts';
import { Division, type Piece } from './division.ts';
import { withSplitMark } from './mark.ts';
import type { Plan } from './plan.ts';

export interface SplitFile {
  name: string;
  /** As for `flatten`. */
  chunks(lent?: boolean): Iterable<Buffer>;
}

export interface FragmentOptions {
  partial?: boolean | undefined;
  additions?: Additions | undefined;
}

/** What people added to an earlier split, to be kept. */
interface Additions {
  anchors: Anchor[];
  population: PopulationEntry[];
  /** By file name, as are the pins. */
  scripts: Map<string, ScriptEntry[]>;
  pins: Map<string, PopulationEntry>;
}

/** The files of a split model, the master file last. A model that is linked already is taken whole. */
export async function splitFragments(
  resolver: Resolver,
  uri: string,
  { partial, additions }: FragmentOptions = {},
): Promise<{ files: SplitFile[]; diagnostics: Diagnostic[] }> {
  const model = await assemble(resolver, uri, { partial });
  const { graph } = model;
  const analysis = analyse(graph);
  const plan = isBuilding(model.schemas)
    ? planByStorey(analysis)
    : withModules(
        graph,
        planByProduct(analysis),
        resolver.limits,
        model.root.anchor('executable') !== undefined,
      );
  const given = await givenAnchors(model, plan);
  const givenNodes = given.flatMap(({ item }) =>
    [...leavesOf(item)].flatMap((leaf) => (is(leaf, 'ref') ? [Number(leaf.ref)] : [])),
  );
  const division = new Division(analysis, plan, givenNodes);
  const writer = new GraphWriter(graph, division.numbers);
  const header = withSplitMark(modelHeader(model));
  const others = division.pieces.filter(({ nodes }, at) => at !== plan.root && nodes.length > 0);

  const master = (own: Interface): Interface => {
    const kept = additions?.population ?? [];
    const listed = others.map(
      ({ file }) => additions?.pins.get(file) ?? { uri: file, stamp: null, digest: null },
    );
    const numbered = given.map((anchor) =>
      mapEntry(anchor, (leaf) => (is(leaf, 'ref') ? { ref: `#${writer.numbers[Number(leaf.ref)]}` } : leaf)),
    );
    const forwarded = plan.forwarded.map(({ name, fragment, anchor, tags }) => ({
      name,
      item: { uri: `${plan.fragments[fragment]?.file}#${anchor}` },
      tags,
    }));
    const tagged = [...model.root.interface.anchors, ...(additions?.anchors ?? [])];
    return {
      header: [...withPopulation(header, [...listed, ...kept]), ...division.sharedEntities()],
      anchors: mergedAnchors([...forwarded, ...numbered, ...own.anchors], tagged, additions?.anchors ?? []),
      references: own.references,
    };
  };

  let numbered: Piece | undefined;
  const fileOf = (piece: Piece, at: number): SplitFile => ({
    name: piece.file,
    chunks(lent = false) {
      const renumber = (): void => {
        for (let place = 0; numbered !== piece && place < piece.nodes.length; place++)
          writer.numbers[piece.nodes[place] as number] = place + 1;
        numbered = piece;
      };
      renumber();
      const { instances, references } = division.sectionsOf(at);
      const own = {
        header: withFileName(header.slice(0, 3), piece.file),
        anchors: piece.anchors.map(([name, node]) => ({
          name,
          item: { ref: `#${writer.numbers[node]}` },
          tags: {},
        })),
        references,
      };
      const sections = at === plan.root ? master(own) : own;
      const scripted = withEarlierScripts(sections.header, additions?.scripts.get(piece.file) ?? []);
      return writer.file({ ...sections, header: scripted }, instances, lent, renumber);
    },
  });
  const files = division.pieces.flatMap((piece, at) =>
    at !== plan.root && piece.nodes.length > 0 ? [fileOf(piece, at)] : [],
  );
  return {
    files: [...files, fileOf(division.pieces[plan.root] as Piece, plan.root)],
    diagnostics: model.diagnostics,
  };
}

/** One of the same name that the export brings is the newer. */
function withEarlierScripts(header: Entity[], earlier: ScriptEntry[]): Entity[] {
  const brought = new Set(scriptEntries(header).map(({ name }) => name));
  return earlier.filter(({ name }) => !brought.has(name)).reduce(withScript, header);
}

/** The anchors that the model had, with nodes for instances. They stay, so that links to it go on working. */
async function givenAnchors({ root, resolve }: Model, { forwarded, fragments }: Plan): Promise<Anchor[]> {
  if (root.interface.anchors.length === 0) return [];
  const nodes = fragments.map(({ anchors }) => new Map(anchors));
  const planned = new Map(
    forwarded.map(({ name, fragment, anchor }) => [name, String(nodes[fragment]?.get(anchor))]),
  );
  const given: Anchor[] = [];
  for (const { name, item: written } of root.interface.anchors) {
    const item = await resolve(written);
    if (!is(item, 'ref') || item.ref !== planned.get(name)) given.push({ name, item, tags: {} });
  }
  return given;
}

/** Of two anchors with one name the later wins. `tagged` lends its tags; `optional` fills names that are free. */
function mergedAnchors(anchors: Anchor[], tagged: Anchor[], optional: Anchor[]): Anchor[] {
  const merged = new Map(anchors.map((anchor) => [anchor.name, anchor]));
  for (const anchor of optional)
    if (!merged.has(anchor.name) && isSelfContained(anchor.item)) merged.set(anchor.name, anchor);
  for (const { name, tags } of tagged) {
    const anchor = merged.get(name);
    // A tag that names an instance would name another in the new numbering.
    const plain = Object.entries(tags).filter(
      ([, value]) => ![...leavesOf(value)].some((leaf) => is(leaf, 'ref')),
    );
    if (anchor && plain.length > 0)
      merged.set(name, { ...anchor, tags: { ...Object.fromEntries(plain), ...anchor.tags } });
  }
  return [...merged.values()];
}
