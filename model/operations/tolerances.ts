import { Failure } from '../failure.ts';
import { analyse } from '../graph/analysis.ts';
import type { Diagnostic } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { readAssembly, type Usage } from '../product/assembly.ts';
import { nameProducts } from '../product/products.ts';
import { appliesTo, readTolerances, type Tolerance } from '../product/tolerances.ts';
import { assemble } from '../resolve/assemble.ts';
import type { Resolver } from '../resolve/resolver.ts';

export interface ToleranceQuery {
  /** The anchors of the usages that lead to one occurrence, from the top down. Without it, all tolerances are listed. */
  occurrence?: string[] | undefined;
  /** Files of tolerances that the model itself does not name. */
  also?: string[] | undefined;
  partial?: boolean | undefined;
}

export interface FoundTolerance extends Pick<Tolerance, 'type' | 'name' | 'magnitude' | 'unit'> {
  product: string | null;
  /** Null if it holds wherever its product is used. */
  occurrence: string[] | null;
}

/** The geometric tolerances that apply to an occurrence: those on its part, and those whose usage chain ends its own. */
export async function tolerances(
  resolver: Resolver,
  uri: string,
  query: ToleranceQuery = {},
): Promise<{ tolerances: FoundTolerance[]; diagnostics: Diagnostic[] }> {
  const { graph, root, resolve, diagnostics } = await assemble(resolver, uri, query);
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

  const path =
    query.occurrence &&
    pathOf(query.occurrence, new Map([...usages.values()].map((usage) => [names.get(usage.node), usage])));
  const applies = (tolerance: Tolerance): boolean =>
    !path ||
    appliesTo(
      tolerance,
      path.map(({ node }) => node),
      path.at(-1)?.child.node,
    );
  const found = readTolerances(graph)
    .filter(applies)
    .map(({ definition, chain, ...tolerance }) => ({
      ...tolerance,
      product: names.get(usages.get(chain.at(-1) ?? -1)?.child.node ?? definition) ?? null,
      occurrence: chain.length > 0 ? chain.map((node) => names.get(node) ?? '?') : null,
    }));
  return { tolerances: found, diagnostics };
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
