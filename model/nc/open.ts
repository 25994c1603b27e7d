import { Failure } from '../failure.ts';
import { stringAt } from '../graph/records.ts';
import { type Diagnostic, type Fault, locate } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { mainWorkplan, WORKINGSTEP, WORKPLAN } from '../product/workplan.ts';
import { assemble, type Model } from '../resolve/assemble.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { withoutFragment } from '../sources/address.ts';
import type { WorkplanFault } from './reader.ts';
import { StrictInstance } from './strict-instance.ts';

/**
 * Opens the executable that an address names after its `#`, or else by the anchor `executable`, or else as the
 * project's main workplan. Missing files are only diagnostics of the model, since measurements may come later.
 */
export async function openWorkplan(
  resolver: Resolver,
  uri: string,
  graphBytes?: number,
): Promise<{ model: Model; top: StrictInstance }> {
  const model = await assemble(resolver, withoutFragment(uri), { partial: true, graphBytes });
  const { graph, root } = model;
  const hash = new URL(uri).hash || (root.anchor('executable') && '#executable');
  const named = hash && (await model.resolve({ uri: hash }));
  const steps = graph.nodesOf(WORKINGSTEP);
  const node = hash
    ? is(named, 'ref') && Number(named.ref)
    : (mainWorkplan(graph) ?? (steps.length === 1 && steps[0]));
  if (typeof node === 'number' && (graph.is(node, WORKPLAN) || graph.is(node, WORKINGSTEP)))
    return { model, top: new StrictInstance(graph, node) };
  const [fault] = model.diagnostics.filter(({ severity }) => severity === 'error');
  throw new Failure(
    'no-workplan',
    `${root.uri}${hash || ''} leads to no single workplan or workingstep. ${fault?.message ?? 'Name one after a #, by its anchor or its number.'}`,
  );
}

export function addressOf(model: Model, { node }: StrictInstance): string {
  const { fragment, id } = model.locationOf(node);
  return fragment.uri + id;
}

export function projectOf({ graph }: Model): string | null {
  const [project] = graph.nodesOf(/^(MACHINING_)?PROJECT$/);
  if (project === undefined) return null;
  return stringAt(graph, project, graph.is(project, /^PROJECT$/) ? 'PROJECT.its_id' : 'PRODUCT.id');
}

/** The population's faults and the reader's. A machine or a measurement may well have a schema of its own. */
export async function diagnosticsOf(
  model: Model,
  workplanFaults: Iterable<WorkplanFault>,
  mostPerFile: number,
): Promise<Diagnostic[]> {
  const diagnostics = model.diagnostics.filter(({ code }) => code !== 'schema-clash');
  const faults = new Map<Fragment, Fault[]>();
  // Errors come first, so that warnings cannot crowd them out.
  for (const { instance, message, ...fault } of [...workplanFaults].sort((a, b) =>
    a.severity.localeCompare(b.severity),
  )) {
    const { fragment, id, offset } = model.locationOf(instance.node);
    const list = faults.get(fragment) ?? [];
    if (list.length < mostPerFile)
      list.push({ ...fault, offset, message: `${id} (${instance.type}) ${message}` });
    faults.set(fragment, list);
  }
  for (const [{ text, uri }, list] of faults)
    for (const finding of await locate(
      text,
      list.sort((a, b) => a.offset - b.offset),
    ))
      diagnostics.push({ ...finding, uri });
  return diagnostics;
}
