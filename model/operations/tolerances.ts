import { Failure } from '../failure.ts';
import { analyse } from '../graph/analysis.ts';
import { NO_NODE } from '../graph/graph.ts';
import { type Diagnostic, FaultLog, locate, warning } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { readAssembly, type Usage } from '../product/assembly.ts';
import type { DatumTarget } from '../product/pmi/datums.ts';
import type { DimensionValue } from '../product/pmi/dimensions.ts';
import { appliesTo, type Feature } from '../product/pmi/features.ts';
import { readPmi } from '../product/pmi/pmi.ts';
import type { PmiFault } from '../product/pmi/reading.ts';
import type { ToleranceFrame } from '../product/pmi/tolerances.ts';
import { nameProducts } from '../product/products.ts';
import { assemble, type Model } from '../resolve/assemble.ts';
import type { Resolver } from '../resolve/resolver.ts';

export interface ToleranceQuery {
  /** The anchors of the usages that lead to one occurrence, from the top down. Without it, all tolerances are listed. */
  occurrence?: string[] | undefined;
  /** Files of tolerances that the model itself does not name. */
  also?: string[] | undefined;
  partial?: boolean | undefined;
}

/** What an entry is on. The geometry is given by the addresses of its instances. */
export interface FoundFeature {
  feature: string | null;
  faces: string[];
  edges: string[];
  otherItems: string[];
  product: string | null;
  /** Null if it holds wherever its product is used. */
  occurrence: string[] | null;
}

export interface PmiEntry extends FoundFeature {
  /** The address of the instance that states it. */
  uri: string;
  /** It as an engineer would say it. */
  text: string;
}

export interface FoundPmi {
  tolerances: (ToleranceFrame & PmiEntry & { segmentAbove: string | null })[];
  dimensions: (DimensionValue & PmiEntry & { to: FoundFeature | null })[];
  datums: (PmiEntry & { letter: string; targets: (Omit<DatumTarget, 'node' | 'on'> & PmiEntry)[] })[];
  notes: PmiEntry[];
  diagnostics: Diagnostic[];
}

/** The PMI that applies to an occurrence: what is on its part, and what has a usage chain that ends its own. */
export async function tolerances(
  resolver: Resolver,
  uri: string,
  query: ToleranceQuery = {},
): Promise<FoundPmi> {
  const model = await assemble(resolver, uri, query);
  const { usages, names } = await namesIn(model);
  const path =
    query.occurrence &&
    pathOf(query.occurrence, new Map([...usages.values()].map((usage) => [names.get(usage.node), usage])));
  const nodes = path?.map(({ node }) => node) ?? [];
  const applies = ({ on, to }: { on: Feature; to?: Feature | null }): boolean =>
    !path || [on, to].some((feature) => feature && appliesTo(feature, nodes, path.at(-1)?.child.node));

  const addressOf = (node: number): string => {
    const { fragment, id } = model.locationOf(node);
    return fragment.uri + id;
  };
  const found = ({ name, faces, edges, otherItems, definition, chain }: Feature): FoundFeature => ({
    feature: name,
    faces: faces.map(addressOf),
    edges: edges.map(addressOf),
    otherItems: otherItems.map(addressOf),
    product: names.get(usages.get(chain.at(-1) ?? NO_NODE)?.child.node ?? definition) ?? null,
    occurrence: chain.length > 0 ? chain.map((node) => names.get(node) ?? '?') : null,
  });
  const entry = <Item extends { node: number; on: Feature }>({
    node,
    on,
    ...rest
  }: Item): Omit<Item, 'node' | 'on'> & Omit<PmiEntry, 'text'> => ({
    ...rest,
    ...found(on),
    uri: addressOf(node),
  });

  const pmi = readPmi(model.graph);
  return {
    tolerances: pmi.tolerances.filter(applies).map(({ above, ...tolerance }) => ({
      ...entry(tolerance),
      segmentAbove: model.graph.isInstance(above) ? addressOf(above) : null,
    })),
    dimensions: pmi.dimensions
      .filter(applies)
      .map(({ to, ...dimension }) => ({ ...entry(dimension), to: to && found(to) })),
    datums: pmi.datums
      .filter(applies)
      .map(({ node, on, letter, text, targets }) =>
        entry({ node, on, letter, text, targets: targets.map(entry) }),
      ),
    notes: pmi.notes.filter(applies).map(({ node, on, text }) => entry({ node, on, text })),
    diagnostics: [
      ...model.diagnostics,
      ...(await diagnosticsOf(model, pmi.faults, resolver.limits.diagnosticsPerCode)),
    ],
  };
}

/** The model's usages, and the anchors' names of those and of its product definitions. */
async function namesIn({
  graph,
  root,
  resolve,
}: Model): Promise<{ usages: Map<number, Usage>; names: Map<number, string> }> {
  const assembly = readAssembly(graph);
  const usages = new Map(assembly.usages.map((usage) => [usage.node, usage]));
  const names = new Map<number, string>();
  for (const { name, definitions, occurrences } of nameProducts(graph, analyse(graph).hashes, assembly)) {
    for (const { node } of definitions) names.set(node, name);
    for (const occurrence of occurrences) names.set(occurrence.usage.node, `${name}.${occurrence.name}`);
  }
  // An interface file keeps the names that an earlier export gave.
  for (const { name, item } of root.interface.anchors) {
    const target = name.includes('.') ? await resolve(item) : null;
    if (is(target, 'ref') && usages.has(Number(target.ref))) names.set(Number(target.ref), name);
  }
  return { usages, names };
}

async function diagnosticsOf(
  { graph, locationOf }: Model,
  faults: PmiFault[],
  mostPerCode: number,
): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  for (const [{ text, uri }, own] of Map.groupBy(faults, ({ node }) => locationOf(node).fragment)) {
    const log = new FaultLog(mostPerCode);
    for (const { node, code, message } of own) {
      const { id, offset } = locationOf(node);
      log.add(warning(code, `${id} (${graph.typeOf(node)}) ${message}`, offset));
    }
    for (const finding of await locate(text, log.faults())) diagnostics.push({ ...finding, uri });
  }
  return diagnostics;
}

function pathOf(occurrence: string[], usages: Map<string | undefined, Usage>): Usage[] {
  return occurrence.map((name, at) => {
    const usage = usages.get(name);
    if (!usage)
      throw new Failure(
        'no-anchor',
        `The model has no occurrence <${name}>. Name one as ASSEMBLY.bolt_1; anchorage inspect lists them.`,
      );
    if (at > 0 && usages.get(occurrence[at - 1])?.child !== usage.parent)
      throw new Failure(
        'no-anchor',
        `<${name}> is not inside <${occurrence[at - 1]}>. Give the usages from the top down.`,
      );
    return usage;
  });
}
