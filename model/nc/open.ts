import { Failure } from '../failure.ts';
import { stringAt } from '../graph/records.ts';
import { type Diagnostic, type Fault, locate } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { mainWorkplan, WORKINGSTEP, WORKPLAN } from '../product/workplan.ts';
import { assemble, type Model } from '../resolve/assemble.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { withoutFragment } from '../sources/address.ts';
import type { Note } from './reader.ts';
import { StrictInstance } from './strict-instance.ts';

/**
 * The executable that an address names: by its fragment, by the anchor `executable`, or as the project's main
 * workplan. What is missing from the population is in the model's diagnostics, since measurements come late.
 */
export async function openWorkplan(
  resolver: Resolver,
  uri: string,
  graphBytes?: number,
): Promise<{ model: Model; top: StrictInstance }> {
  const model = await assemble(resolver, withoutFragment(uri), { partial: true, graphBytes });
  const { graph, root } = model;
  const fragment = new URL(uri).hash || (root.anchor('executable') && '#executable');
  const named = fragment && (await model.resolve({ uri: fragment }));
  const steps = graph.nodesOf(WORKINGSTEP);
  const node = fragment
    ? is(named, 'ref') && Number(named.ref)
    : (mainWorkplan(graph) ?? (steps.length === 1 && steps[0]));
  if (typeof node === 'number' && (graph.is(node, WORKPLAN) || graph.is(node, WORKINGSTEP)))
    return { model, top: new StrictInstance(graph, node) };
  const [fault] = model.diagnostics.filter(({ severity }) => severity === 'error');
  throw new Failure(
    'no-workplan',
    `${root.uri}${fragment || ''} leads to no single workplan or workingstep. ${fault?.message ?? 'Name one after a #, by its anchor or its number.'}`,
  );
}

export function addressOf(model: Model, { node }: StrictInstance): string {
  const { fragment, id } = model.placeOf(node);
  return fragment.uri + id;
}

export function projectOf({ graph }: Model): string | null {
  const [project] = graph.nodesOf(/^(MACHINING_)?PROJECT$/);
  if (project === undefined) return null;
  return stringAt(graph, project, graph.is(project, /^PROJECT$/) ? 'PROJECT.its_id' : 'PRODUCT.id');
}

/** The population's faults and the reader's notes. A machine or a measurement may well have a schema of its own. */
export async function diagnosticsOf(
  model: Model,
  notes: Iterable<Note>,
  mostPerFile: number,
): Promise<Diagnostic[]> {
  const diagnostics = model.diagnostics.filter(({ code }) => code !== 'schema-clash');
  const faults = new Map<Fragment, Fault[]>();
  // Errors first, so that warnings cannot crowd them out.
  for (const { instance, message, ...note } of [...notes].sort((a, b) =>
    a.severity.localeCompare(b.severity),
  )) {
    const { fragment, id, offset } = model.placeOf(instance.node);
    const list = faults.get(fragment) ?? [];
    if (list.length < mostPerFile)
      list.push({ ...note, offset, message: `${id} (${instance.type}) ${message}` });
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
