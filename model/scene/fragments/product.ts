/**
 * The drawing of one product's fragment. A fragment that cannot be drawn alone, for example because it colours an
 * occurrence, is drawn together with its components.
 */
import { Failure } from '../../failure.ts';
import { analyse } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import type { GraphFile } from '../../graph/load.ts';
import { type Diagnostic, isError } from '../../p21/diagnostics.ts';
import { is } from '../../p21/value.ts';
import { inverse, isIdentity, type Matrix } from '../../product/motion.ts';
import type { KnownNames } from '../../product/names.ts';
import { frame } from '../../product/placement.ts';
import { type Model, nodeIn } from '../../resolve/assemble.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { lastSegment } from '../../sources/address.ts';
import type { Version } from '../../sources/source.ts';
import { assembleFragment, namesIn } from '../../summary/lone-fragment.ts';
import { type SummaryKind, summarise } from '../../summary/summarise.ts';
import {
  anchorsByIdentity,
  DRAWING_VERSION,
  type Drawing,
  type LaidOut,
  layOut,
  restored,
  stored,
  warningsOf,
} from '../drawing.ts';
import { Excerpts, type Keep } from '../excerpts.ts';
import { layOutProducts } from '../part/layout.ts';
import { componentsOf } from './components.ts';

/** Its `anchors` are those of each fragment that it was drawn from. */
export interface FragmentDrawing extends Drawing {
  /** By anchor, the motion that takes the product to one of its placements. */
  toFrames: Map<string, Matrix | undefined>;
  /** Whether it was drawn from its own fragment, and no other. */
  isAlone: boolean;
}

interface Read extends Pick<LaidOut, 'roots' | 'sources' | 'identities'> {
  graph: InstanceGraph;
  /** The fragment's own file comes first. */
  files: Map<Fragment, GraphFile>;
  diagnostics: Diagnostic[];
}

/** Gives nothing if the fragment has to be read with the whole model. */
export async function fragmentDrawing(
  resolver: Resolver,
  uri: string,
  keep: Keep,
  known?: Version,
): Promise<FragmentDrawing | undefined> {
  const drawing = await summarise(resolver, drawingKind(keep), uri, known).catch((error: unknown) => {
    if (!(error instanceof Failure) || error.code === 'limit') throw error;
  });
  return drawing ? restored(drawing, uri) : undefined;
}

export function drawingKind(keep: Keep): SummaryKind<FragmentDrawing | undefined> {
  return {
    name: 'fragment drawing',
    version: DRAWING_VERSION,
    async make(resolver, uri) {
      const alone = await readAlone(resolver, uri, keep);
      const drawing = drawingOf(alone ?? (await readWithComponents(resolver, uri, keep)), stemOf(uri));
      return drawing && stored({ ...drawing, isAlone: alone !== undefined }, uri);
    },
  };
}

export function stemOf(uri: string): string {
  return lastSegment(uri).replace(/\.stp$/, '');
}

async function readAlone(resolver: Resolver, uri: string, keep: Keep): Promise<Read | undefined> {
  const lone = await assembleFragment(resolver, uri);
  const { graph, files, stubs } = lone;
  const components = lone.diagnostics.some(isError) ? undefined : componentsOf(lone);
  if (!components) return undefined;
  const layout = await layOutProducts(
    analyse(graph),
    lone.names,
    new Excerpts(graph, lone.schemas, keep),
    resolver.limits,
  );
  const [root, rival] = layout.roots.filter(
    (outline) => !stubs.has(layout.sources.get(outline)?.definition?.node ?? -1),
  );
  if (!root || rival || layout.reachesIntoComponents || root.children.length !== components.size)
    return undefined;
  // A product without a shape may have it in a file that a document names.
  if (!root.node.mesh && components.size === 0 && graph.nodesOf(/^DOCUMENT_FILE$/).length > 0)
    return undefined;
  const byUsage = new Map(
    [...components].map(([node, component]) => [layout.identities.get(node), component]),
  );
  for (const child of root.children) child.outline = byUsage.get(child.usage) ?? child.outline;
  return { ...layout, graph, files, roots: [root], diagnostics: warningsOf(uri, layout.omissions) };
}

async function readWithComponents(resolver: Resolver, uri: string, keep: Keep): Promise<Read> {
  const namesOf = ({ graph, asWritten }: Model): KnownNames => ({
    given: new Map([...asWritten.files].flatMap(([fragment, file]) => [...namesIn(graph, fragment, file)])),
    taken: new Set(),
  });
  const { model, ...laidOut } = await layOut(resolver, uri, keep, { partial: true, namesOf });
  return { ...laidOut, graph: model.graph, files: model.asWritten.files };
}

function drawingOf(
  { graph, files, roots, sources, identities, diagnostics }: Read,
  name: string,
): Omit<FragmentDrawing, 'isAlone'> | undefined {
  const [root, rival] = roots;
  const definition = root && sources.get(root)?.definition;
  // Such a style may be for an occurrence in another fragment, and only the master says which.
  const hasContextStyles = graph.nodesOf(/^PRESENTATION_STYLE_BY_CONTEXT$/).length > 0;
  if (!definition || rival || root.node.name !== name || hasContextStyles) return undefined;
  const named = [...files].map(([{ interface: own }, file]) =>
    own.anchors.map(({ name, item }): [string, number] => [
      name,
      is(item, 'ref') ? nodeIn(file, item.ref) : -1,
    ]),
  );
  const toFrames: FragmentDrawing['toFrames'] = new Map();
  for (const [anchor, node] of named[0] ?? []) {
    if (!graph.is(node, /^AXIS2_PLACEMENT_3D$/)) continue;
    const { matrix, fault } = frame(graph, node, definition.representations[0] ?? -1);
    if (!fault) toFrames.set(anchor, isIdentity(matrix) ? undefined : inverse(matrix));
  }
  return { roots, anchors: anchorsByIdentity(named.flat(), identities), diagnostics, toFrames };
}
