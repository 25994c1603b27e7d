/** The drawing of a split building, put together from a drawing of each storey with the library. */
import { noneOnFailure } from '../../failure.ts';
import { analyse } from '../../graph/analysis.ts';
import { isError } from '../../p21/diagnostics.ts';
import { type Resolver, settingsOf } from '../../resolve/resolver.ts';
import { assembleFragment, LIBRARY } from '../../summary/lone-fragment.ts';
import { type SummaryKind, summarise } from '../../summary/summarise.ts';
import { buildingScene } from '../building/layout.ts';
import { DRAWING_VERSION, type Drawing, warningsOf } from '../drawing.ts';
import { Excerpts, type Keep } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import { type Outline, outlinesOf } from '../outline.ts';

/** What one fragment adds to the tree. */
interface Addition {
  /** The outlines of its objects that another fragment's object holds, with the name of that, if any. */
  tops: { outline: Outline; holder: string | undefined }[];
  omissions: Omission[];
}

/** The library is read once with each storey. Past this many bytes in all, reading the model whole is cheaper. */
const MOST_LIBRARY_BYTES = 64 * 2 ** 20;

/** Gives nothing if the model has to be read whole. `files` are the addresses of the storeys and the library. */
export async function buildingDrawing(
  resolver: Resolver,
  uri: string,
  files: string[],
  keep: Keep,
): Promise<Omit<Drawing, 'anchors'> | undefined> {
  const library = new URL(LIBRARY, uri).href;
  if (!files.includes(library) || !(await isByStoreys(resolver, library, files.length))) return undefined;
  const additions: Addition[] = [];
  for (const file of [library, ...files.filter((each) => each !== library)]) {
    const addition = await additionOf(resolver, file, keep);
    if (!addition) return undefined;
    additions.push(addition);
  }
  const held = Map.groupBy(
    additions.slice(1).flatMap(({ tops }) => tops),
    ({ holder }) => holder,
  );
  const withStoreys = (outline: Outline): Outline => {
    const { node, children } = outline;
    const storeys = held.get(node.name)?.map((top) => ({ outline: top.outline })) ?? [];
    held.delete(node.name);
    return {
      node,
      children: [
        ...children.map((child) => ({ outline: withStoreys(child.outline as Outline) })),
        ...storeys,
      ],
    };
  };
  const roots = (additions[0] as Addition).tops.map(({ outline }) => withStoreys(outline));
  const omissions = new Map(
    additions.flatMap((each) => each.omissions).map((omission) => [omission.message, omission]),
  );
  const isEmpty = additions.every((each) => each.omissions.some(({ code }) => code === 'no-geometry'));
  // A storey that nothing in the library holds is left over.
  if (held.size > 0 || isEmpty) return undefined;
  return {
    roots,
    diagnostics: warningsOf(
      uri,
      [...omissions.values()].filter(({ code }) => code !== 'no-geometry'),
    ),
  };
}

async function isByStoreys(resolver: Resolver, library: string, storeys: number): Promise<boolean> {
  const bytes = await summarise(resolver, SIZE, library).catch(noneOnFailure);
  return bytes !== undefined && bytes * storeys <= MOST_LIBRARY_BYTES;
}

const SIZE: SummaryKind<number> = {
  name: 'size',
  version: 1,
  make: async (resolver, uri) =>
    (await settingsOf(resolver).source.open(new URL(uri))).content.size ?? Infinity,
};

/** Gives nothing if the fragment cannot be drawn without the other storeys. */
export function additionOf(resolver: Resolver, uri: string, keep: Keep): Promise<Addition | undefined> {
  const kind: SummaryKind<Addition | undefined> = {
    name: 'storey drawing',
    version: DRAWING_VERSION,
    make: (own, address) => drawStorey(own, address, keep),
  };
  return summarise(resolver, kind, uri).catch(noneOnFailure);
}

async function drawStorey(resolver: Resolver, uri: string, keep: Keep): Promise<Addition | undefined> {
  const { graph, fragment, files, stubs, names, schemas, diagnostics } = await assembleFragment(
    resolver,
    uri,
  );
  if (stubs.size > 0 || diagnostics.some(isError) || graph.nodesOf(/^IFCPROJECT$/).length !== 1)
    return undefined;
  const ownEnd = files.get(fragment)?.table.count ?? 0;
  const excerpts = new Excerpts(graph, schemas, keep);
  const { nodes, identities, omissions } = await buildingScene(
    analyse(graph),
    names,
    excerpts,
    resolver.limits.sceneNodes,
  );
  const own = new Set([...identities].flatMap(([node, name]) => (node < ownEnd ? name : [])));
  const tops: Addition['tops'] = [];
  const visit = (outline: Outline, holder?: string): void => {
    if (own.has(outline.node.name)) tops.push({ outline, holder });
    else for (const child of outline.children) visit(child.outline as Outline, outline.node.name);
  };
  for (const root of outlinesOf(nodes)) visit(root);
  return { tops, omissions };
}
