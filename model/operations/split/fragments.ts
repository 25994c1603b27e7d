import { extended } from '../../graph/analysis.ts';
import { COMMON } from '../../graph/ownership.ts';
import { GraphWriter } from '../../graph/write.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { withFileName } from '../../p21/header.ts';
import { type ScriptEntry, scriptEntries, withScript } from '../../p21/script-header.ts';
import { type Anchor, type Entity, is, leavesOf, mapEntry, type Value } from '../../p21/value.ts';
import { isBuilding } from '../../product/building.ts';
import { storedCards } from '../../product/identity/stored-cards.ts';
import { compareNames } from '../../product/names.ts';
import { assemble, type Model } from '../../resolve/assemble.ts';
import { asOneProject } from '../../resolve/federation.ts';
import { joinedEntity } from '../../resolve/joined-lists.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Revision, revisionOf, type SamenessOptions } from '../../resolve/revision.ts';
import { withSplitMark } from '../../resolve/split-mark.ts';
import { globalIdWarnings } from '../doubts.ts';
import { modelHeader } from '../flatten.ts';
import { planByProduct } from './by-product.ts';
import { planByStorey } from './by-storey.ts';
import { withModules } from './by-workplan.ts';
import { type DividedList, divideLists } from './divide-lists.ts';
import { Division, MADE_UP_ANCHOR, type Piece } from './division.ts';
import type { EarlierSplit } from './earlier.ts';
import { type Additions, masterInterface } from './master.ts';
import type { Plan } from './plan.ts';
import { renew, type Whole } from './renew.ts';

export interface SplitFile {
  name: string;
  /** As for `flatten`. */
  chunks(lent?: boolean): Iterable<Buffer>;
}

export interface FragmentOptions extends SamenessOptions {
  partial?: boolean | undefined;
  /** The scripts are by file name. */
  additions?: (Additions & { scripts: Map<string, ScriptEntry[]> }) | undefined;
  /** A split whose names, numbers and bytes are to stay as far as they can. */
  earlier?: EarlierSplit | undefined;
  /** The model's own anchors say which thing is which of the earlier split's. */
  byName?: boolean | undefined;
  replace?: boolean | undefined;
}

/** The files of a split model, the master file last. A model that is linked already is taken whole. */
export async function splitFragments(
  resolver: Resolver,
  uri: string,
  options: FragmentOptions = {},
): Promise<{ files: SplitFile[]; diagnostics: Diagnostic[] }> {
  const { partial, additions, earlier, exact = false } = options;
  const model = asOneProject(await assemble(resolver, uri, { partial }), { partial: true });
  const [exported, ownAnchors] = [await revisionOf(model), await resolvedAnchors(model)];
  const whole = earlier?.revision
    ? renew(
        earlier.revision,
        exported,
        options,
        ownAnchors.flatMap(({ item }) => nodesIn(item)),
      )
    : untouched(exported);
  const { graph } = whole.analysis;
  const plan = isBuilding(model.schemas)
    ? planByStorey(whole, [...(earlier?.fragments.keys() ?? [])])
    : withModules(
        graph,
        planByProduct(whole),
        resolver.limits,
        model.root.anchor('executable') !== undefined,
      );
  keepAnchors(plan, whole);
  const { divided, earlierNumbers } = divideLists(graph, plan, whole.layout);
  const given = givenAnchors(
    ownAnchors.map((anchor) => withNodes(anchor, (node) => String(whole.nodeFor(node)))),
    plan,
  );
  const division = new Division(
    extended(whole.analysis),
    plan,
    given.flatMap(({ item }) => nodesIn(item)),
    whole.layout && { layout: whole.layout, listNumbers: earlierNumbers },
  );
  const writer = new GraphWriter(graph, division.numbers);
  const header = withSplitMark(modelHeader(model));
  const others = division.pieces.filter(({ nodes }, at) => at !== plan.root && nodes.length > 0);

  const masterParts = (own: Anchor[]): Parameters<typeof masterInterface>[0] => {
    const shared = division.sharedEntities();
    const forwarded = plan.forwarded.map(({ name, fragment, anchor, tags }) => ({
      name,
      item: { uri: `${plan.fragments[fragment]?.file}#${anchor}` },
      tags,
    }));
    return {
      header,
      exported: model.root.interface.anchors,
      fragments: others.map(({ file }) => file),
      anchors: [
        ...forwarded,
        ...given.map((anchor) => withNodes(anchor, (node) => `#${writer.numbers[node]}`)),
        ...own,
      ],
      sharing: {
        all: [...shared.map(([, entity]) => entity), ...joinedEntities(divided, division, plan)],
        needed: shared.flatMap(([node, entity]) => (whole.isValue(node) ? [] : entity)),
      },
      retired: whole.retired,
    };
  };

  let numbered: Piece | undefined;
  const fileOf = (piece: Piece, at: number): SplitFile => ({
    name: piece.file,
    chunks(lent = false) {
      const renumber = (): void => {
        for (let place = 0; numbered !== piece && place < piece.nodes.length; place++)
          writer.numbers[piece.nodes[place] as number] = piece.numbers[place] as number;
        numbered = piece;
      };
      renumber();
      const { instances, references } = division.sectionsOf(at);
      const anchors = piece.anchors.map(([name, node]) => ({
        name,
        item: { ref: `#${writer.numbers[node]}` },
        tags: {},
      }));
      const sections =
        at === plan.root
          ? masterInterface(masterParts(anchors), additions, earlier, exact)
          : { header: withFileName(header.slice(0, 3), piece.file), anchors };
      const scripted = withEarlierScripts(sections.header, additions?.scripts.get(piece.file) ?? []);
      return writer.file({ ...sections, header: scripted, references }, instances, lent, renumber);
    },
  });
  const files = division.pieces.flatMap((piece, at) =>
    at !== plan.root && piece.nodes.length > 0 ? [fileOf(piece, at)] : [],
  );
  return {
    files: [...files, fileOf(division.pieces[plan.root] as Piece, plan.root)],
    diagnostics: [...model.diagnostics, ...whole.warnings, ...globalIdWarnings(model.root.uri, whole)],
  };
}

function untouched(revision: Revision): Whole {
  const { retired } = storedCards(revision.model.root.interface.header);
  return { ...revision, nodeFor: (node) => node, retired, isValue: () => false, warnings: [] };
}

/**
 * Keeps the anchors that fragments had beside those of the plan. A value that has none is copied to each
 * fragment that uses it, so that a new use of it does not change the fragment that it is in.
 */
function keepAnchors({ fragments, owners, root }: Plan, { layout, isValue }: Whole): void {
  if (!layout) return;
  for (let node = 0; node < owners.length; node++) if (isValue(node)) owners[node] = COMMON;
  for (const [at, { file, anchors }] of fragments.entries()) {
    const [names, nodes] = [new Set(anchors.map(([name]) => name)), new Set(anchors.map(([, node]) => node))];
    for (const [name, node] of layout.anchorsIn(file)) {
      // The master's other anchors came with the export, and go with it.
      if (names.has(name) || nodes.has(node) || (at === root && !MADE_UP_ANCHOR.test(name))) continue;
      if (isValue(node) && owners[node] === COMMON) owners[node] = at;
      if (owners[node] === at) anchors.push([name, node]);
    }
  }
}

function joinedEntities(divided: DividedList[], { pieces }: Division, { root }: Plan): Entity[] {
  const numbers = new Map(divided.flatMap((list) => list.pieces.map(({ node }) => [node, 0])));
  const first = Math.min(...divided.slice(0, 1).map((list) => list.pieces[0]?.node as number));
  for (const piece of divided.length > 0 ? pieces : [])
    for (let at = 0; at < piece.nodes.length; at++)
      if ((piece.nodes[at] as number) >= first)
        numbers.set(piece.nodes[at] as number, piece.numbers[at] as number);
  const entries = divided.map((list) => ({
    turns: list.turns,
    pieces: list.pieces.map(({ fragment, node }) => ({
      address: fragment === root ? '' : (pieces[fragment]?.file as string),
      number: numbers.get(node) as number,
    })),
  }));
  const keyOf = ({ pieces: [piece] }: (typeof entries)[number]): string =>
    `${piece?.address} ${piece?.number}`;
  return entries
    .sort((a, b) => compareNames(keyOf(a), keyOf(b)))
    .map((entry) => joinedEntity(entry.pieces, entry.turns));
}

/** One of the same name that the export brings is the newer. */
function withEarlierScripts(header: Entity[], earlier: ScriptEntry[]): Entity[] {
  const brought = new Set(scriptEntries(header).map(({ name }) => name));
  return earlier.filter(({ name }) => !brought.has(name)).reduce(withScript, header);
}

function nodesIn(item: Value): number[] {
  return leavesOf(item).flatMap((leaf) => (is(leaf, 'ref') ? [Number(leaf.ref)] : []));
}

function withNodes(anchor: Anchor, refOf: (node: number) => string): Anchor {
  return mapEntry(anchor, (leaf) => (is(leaf, 'ref') ? { ref: refOf(Number(leaf.ref)) } : leaf));
}

/** The anchors that the export has itself, with nodes for instances. */
async function resolvedAnchors({ root, resolve }: Model): Promise<Anchor[]> {
  const anchors: Anchor[] = [];
  for (const { name, item } of root.interface.anchors)
    anchors.push({ name, item: await resolve(item), tags: {} });
  return anchors;
}

/** Those of the export's anchors that the plan does not offer anyway. They stay, so that links to it go on working. */
function givenAnchors(anchors: Anchor[], { forwarded, fragments }: Plan): Anchor[] {
  if (anchors.length === 0) return [];
  const nodes = fragments.map((fragment) => new Map(fragment.anchors));
  const planned = new Map(
    forwarded.map(({ name, fragment, anchor }) => [name, String(nodes[fragment]?.get(anchor))]),
  );
  return anchors.filter(({ name, item }) => !is(item, 'ref') || item.ref !== planned.get(name));
}
