/** Reads what a file offers at present: the product that its anchor `shape` leads to, or else its whole model. */
import { createHash } from 'node:crypto';
import { NO_NODE } from '../graph/graph.ts';
import { isError } from '../p21/diagnostics.ts';
import { is } from '../p21/value.ts';
import { assemble, Incomplete, type Model } from '../resolve/assemble.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { surveyFrom } from '../resolve/survey.ts';
import { type End, endOf } from '../resolve/trace.ts';
import { Geometry } from './seal.ts';

/** A part of a model cannot stand for a release, so there is no way to go on without a file. */
export function wholeModel(resolver: Resolver, file: Fragment): Promise<Model> {
  return assemble(resolver, file.uri).catch((error: unknown) => {
    throw error instanceof Incomplete ? new Incomplete(error.diagnostics, 'Mend that first.') : error;
  });
}

/** It is undefined if `shape` leads to no instance. Throws a `Failure` if a file of the model cannot be read. */
export async function offeredGeometry(resolver: Resolver, file: Fragment): Promise<Geometry | undefined> {
  const model = await wholeModel(resolver, file);
  const anchor = file.anchor('shape');
  if (!anchor) return new Geometry(model.graph, NO_NODE);
  const shape = await model.resolve(anchor.item);
  return is(shape, 'ref') ? new Geometry(model.graph, Number(shape.ref)) : undefined;
}

/**
 * A digest of the bytes of the other files in the model, and of where their links lead. While it stays the same,
 * so does the geometry. It is null for a file that holds instances itself, since its record is among its bytes.
 */
export async function offeredDigest(resolver: Resolver, file: Fragment): Promise<string | null> {
  const members = await surveyFrom(resolver, [file]);
  if (members[0]?.data?.instances !== 0 || members.some(({ diagnostics }) => diagnostics.some(isError)))
    return null;
  const places = new Map(members.map(({ fragment }, place) => [fragment, place]));
  const shape = file.anchor('shape');
  const ends: End[] = members.flatMap(({ imports }) => [...imports.values()]);
  if (shape) ends.push(await endOf(resolver, shape.item, file));
  const digest = createHash('sha256');
  for (const end of ends) {
    if (!('id' in end)) return null;
    digest.update(`${places.get(end.holder)}${end.id} `);
  }
  for (const { fragment } of members.slice(1)) digest.update(await resolver.digest(fragment.uri, 'sha256'));
  return digest.digest('base64');
}
