/** The operations that answer a question about a model, and change nothing. */
import * as checking from '../operations/check/check.ts';
import * as comparing from '../operations/diff/diff.ts';
import * as inspecting from '../operations/inspect.ts';
import * as tolerancing from '../operations/tolerances.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Address, address, uriOf } from './addresses.ts';
import { flag, listOf, optionsOf, requireArguments, text } from './arguments.ts';
import { checkedUri, type OptionsOf, type ResultOf, SAMENESS } from './operation.ts';
import { aResolver } from './resolver.ts';

/**
 * Describes one file: its header, anchors, references, scripts and faults.
 *
 * @example
 * const { anchors } = await inspect(resolver, 'block.stp', { interfaceOnly: true });
 */
export async function inspect(
  resolver: Resolver,
  model: Address,
  options: OptionsOf<typeof inspecting.inspect> = {},
): ResultOf<typeof inspecting.inspect> {
  const uri = checkedUri('inspect', resolver, model, options, { interfaceOnly: flag, listFunctions: flag });
  return inspecting.inspect(resolver, uri, options);
}

/**
 * Checks some files, and all that they link to, against their EXPRESS schemas. The resolver needs `schemas`.
 *
 * @example
 * const { diagnostics } = await checkConformance(resolver, ['block.stp'], { rules: false });
 */
export async function checkConformance(
  resolver: Resolver,
  models: Address[],
  options: checking.CheckOptions = {},
): ResultOf<typeof checking.checkConformance> {
  requireArguments('checkConformance', {
    resolver: [resolver, aResolver],
    addresses: [models, listOf(address)],
    options: [options, optionsOf<typeof options>({ rules: flag, syntax: flag })],
  });
  return checking.checkConformance(resolver, models.map(uriOf), options);
}

/**
 * Compares two models by meaning, whatever their numbering, order, spelling and division into files. With
 * `shallow`, each file stands alone and a link counts by its address. The noise of a re-export is no change:
 * `tolerance` says in millimetres how far a length may differ, and with `exact` nothing is noise.
 *
 * @example
 * console.log(await diff(resolver, 'old.stp', 'new.stp'));
 */
export async function diff(
  resolver: Resolver,
  before: Address,
  after: Address,
  options: OptionsOf<typeof comparing.diff, 3> = {},
): Promise<comparing.Difference> {
  const uri = checkedUri('diff', resolver, before, options, { shallow: flag, ...SAMENESS });
  requireArguments('diff', { 'the second address': [after, address] });
  return comparing.diff(resolver, uri, uriOf(after), options);
}

/**
 * Lists the geometric tolerances, dimensions, datums and notes of a model, or those that apply to one `occurrence`
 * in it. Whatever is not understood, or is only drawn, has a warning in `diagnostics`.
 *
 * @example
 * const found = await tolerances(resolver, 'assembly', { also: ['flatness.stp'] });
 * for (const { text, feature } of [...found.tolerances, ...found.dimensions]) console.log(text, feature);
 */
export async function tolerances(
  resolver: Resolver,
  model: Address,
  query: Omit<tolerancing.ToleranceQuery, 'also'> & { also?: Address[] | undefined } = {},
): ResultOf<typeof tolerancing.tolerances> {
  const uri = checkedUri('tolerances', resolver, model, query, {
    occurrence: listOf(text),
    also: listOf(address),
    partial: flag,
  });
  return tolerancing.tolerances(resolver, uri, { ...query, also: query.also?.map(uriOf) });
}
