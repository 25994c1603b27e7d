/** What a file and all that it links to look like, in a form that is kept by content. */
import { analyse } from '../graph/analysis.ts';
import { type Diagnostic, isError, wholeFileWarning } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { isBuilding } from '../product/building.ts';
import type { KnownNames } from '../product/names.ts';
import { type AssembleOptions, assemble, type Model } from '../resolve/assemble.ts';
import { asOneProject } from '../resolve/federation.ts';
import { type Resolver, settingsOf } from '../resolve/resolver.ts';
import { namesIn } from '../resolve/revision.ts';
import { withoutFragment } from '../sources/address.ts';
import { summarise } from '../summary/summarise.ts';
import { buildingScene } from './building/layout.ts';
import { Excerpts, type Keep } from './excerpts.ts';
import type { Omission } from './geometry.ts';
import { type Outline, outlinesOf } from './outline.ts';
import { layOutProducts, type ProductLayout } from './part/layout.ts';

/** Raise it when outlines or excerpts are made differently. */
export const DRAWING_VERSION = 5;
/** Stands for the file's folder in the diagnostics of a stored drawing, which may be read at another address. */
const FOLDER = '\0';

export interface Drawing {
  roots: Outline[];
  /** By the `name` or the `usage` of a node, the file's anchors that stand for it. */
  anchors: Map<string, string[]>;
  diagnostics: Diagnostic[];
}

export interface LaidOut extends Pick<ProductLayout, 'roots' | 'identities' | 'sources'> {
  model: Model;
  diagnostics: Diagnostic[];
}

export interface LayOutOptions extends Pick<AssembleOptions, 'also' | 'partial'> {
  /** Gives the names of the model's things, if its root does not. */
  namesOf?: (model: Model) => KnownNames;
}

/** Reads a whole model, and lays it out. Only the outlines of a STEP model have `sources`. */
export async function layOut(
  resolver: Resolver,
  uri: string,
  keep: Keep,
  { also, partial, namesOf }: LayOutOptions,
): Promise<LaidOut> {
  const model = asOneProject(await assemble(resolver, uri, { also, partial }), { partial });
  const excerpts = new Excerpts(model.graph, model.schemas, keep);
  const [analysis, known] = [analyse(model.graph), await (namesOf ?? namesIn)(model)];
  const layout = isBuilding(model.schemas)
    ? await buildingScene(analysis, known, excerpts, resolver.limits.sceneNodes)
    : await layOutProducts(analysis, known, excerpts, resolver.limits);
  return {
    ...('nodes' in layout ? { ...layout, roots: outlinesOf(layout.nodes), sources: new Map() } : layout),
    model,
    diagnostics: [
      ...model.diagnostics.filter(concernsScene),
      ...warningsOf(model.root.uri, layout.omissions),
    ],
  };
}

/** What is missing is listed, and the rest is drawn. With `also`, nothing is kept. */
export async function wholeDrawing(
  resolver: Resolver,
  uri: string,
  keep: Keep,
  also: string[] = [],
): Promise<Drawing> {
  const make = async (own: Resolver, root: string): Promise<Drawing> =>
    drawingOf(await layOut(own, root, keep, { also, partial: true }));
  if (also.length > 0) return make(resolver, uri);
  const kind = {
    name: 'drawing',
    version: DRAWING_VERSION,
    make: async (own: Resolver, root: string) => stored(await make(own, root), root),
  };
  const { source, summaries } = settingsOf(resolver);
  const version = summaries && (await source.versionOf?.(new URL(withoutFragment(uri))));
  // Without a store and a source that knows its versions, every file would be hashed for nothing.
  return version ? restored(await summarise(resolver, kind, uri, version), version.uri) : make(resolver, uri);
}

async function drawingOf({ model, roots, identities, diagnostics }: LaidOut): Promise<Drawing> {
  const named: [string, number][] = [];
  for (const { name, item } of model.root.interface.anchors) {
    const target = await model.resolve(item);
    if (is(target, 'ref')) named.push([name, Number(target.ref)]);
  }
  return { roots, anchors: anchorsByIdentity(named, identities), diagnostics };
}

export function anchorsByIdentity(
  named: [anchor: string, node: number][],
  identities: Map<number, string>,
): Drawing['anchors'] {
  const anchors = new Map<string, string[]>();
  for (const [name, node] of named) {
    const identity = identities.get(node);
    if (identity !== undefined && !anchors.get(identity)?.push(name)) anchors.set(identity, [name]);
  }
  return anchors;
}

export function warningsOf(uri: string, omissions: Omission[]): Diagnostic[] {
  return omissions.map(({ code, message, object }) => ({
    ...wholeFileWarning(uri, code, message),
    ...(object && { subject: object }),
  }));
}

export function stored<Made extends Pick<Drawing, 'diagnostics'>>(drawing: Made, uri: string): Made {
  return withReplaced(drawing, folderOf(uri), FOLDER);
}

export function restored<Made extends Pick<Drawing, 'diagnostics'>>(drawing: Made, uri: string): Made {
  return withReplaced(drawing, FOLDER, folderOf(uri));
}

function folderOf(uri: string): string {
  return uri.slice(0, uri.lastIndexOf('/') + 1);
}

function withReplaced<Made extends Pick<Drawing, 'diagnostics'>>(
  drawing: Made,
  from: string,
  to: string,
): Made {
  const replaced = (text: string): string => text.replaceAll(from, () => to);
  return {
    ...drawing,
    diagnostics: drawing.diagnostics.map((each) => ({
      ...each,
      uri: replaced(each.uri),
      message: replaced(each.message),
    })),
  };
}

/** Several projects are drawn as they are, but it matters whether they are in the right places. */
function concernsScene(diagnostic: Diagnostic): boolean {
  return isError(diagnostic)
    ? diagnostic.code !== 'several-projects'
    : /^(no-map-position|other-origin)$/.test(diagnostic.code);
}
