/** The drawing of one fragment of a split building, which is read with the library. */
import { noneOnFailure } from '../../failure.ts';
import { analyse } from '../../graph/analysis.ts';
import type { GraphFile } from '../../graph/load.ts';
import { nodesAt } from '../../graph/records.ts';
import { isError } from '../../p21/diagnostics.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { assembleFragment } from '../../summary/lone-fragment.ts';
import { type SummaryKind, summarise } from '../../summary/summarise.ts';
import { buildingScene } from '../building/layout.ts';
import { DRAWING_VERSION } from '../drawing.ts';
import { Excerpts, type Keep } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import { type Outline, outlinesOf } from '../outline.ts';

/** What one fragment adds to the tree. */
export interface Addition {
  /** The outlines of its objects that another fragment's object holds, with the name of that, if any. */
  tops: { outline: Outline; holder: string | undefined }[];
  /** The instance number of the relationship by which the first of those is held. */
  heldBy: number | undefined;
  omissions: Omission[];
}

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
  const { table } = files.get(fragment) as GraphFile;
  const excerpts = new Excerpts(graph, schemas, keep);
  const { nodes, identities, omissions } = await buildingScene(
    analyse(graph),
    names,
    excerpts,
    resolver.limits.sceneNodes,
  );
  const own = new Set([...identities].flatMap(([node, name]) => (node < table.count ? name : [])));
  const tops: Addition['tops'] = [];
  const visit = (outline: Outline, holder?: string): void => {
    if (own.has(outline.node.name)) tops.push({ outline, holder });
    else for (const child of outline.children) visit(child.outline as Outline, outline.node.name);
  };
  for (const root of outlinesOf(nodes)) visit(root);
  const holds = (node: number): boolean =>
    nodesAt(graph, node, 'IFCRELAGGREGATES.RelatedObjects').some(
      (held) => identities.get(held) === tops[0]?.outline.node.name,
    );
  const relationship = graph.nodesOf(/^IFCRELAGGREGATES$/).find((node) => node < table.count && holds(node));
  return {
    tops,
    heldBy: relationship === undefined ? undefined : Number(table.idOf(relationship).slice(1)),
    omissions,
  };
}
