import type { Resolver } from '../../resolve/resolver.ts';
import type { Difference } from './difference.ts';
import { type DiffOptions, diffWhole } from './models.ts';
import { diffNarrowly } from './narrow.ts';

export type { Difference, DiffOptions };

/**
 * Compares two models by meaning. It is blind to numbering, spacing, the spelling of numbers and strings, and
 * how the models are divided into files. Unless `exact`, it is blind to the noise of a re-export too.
 */
export async function diff(
  resolver: Resolver,
  a: string,
  b: string,
  options: DiffOptions = {},
): Promise<Difference> {
  return (await diffNarrowly(resolver, a, b, options)) ?? diffWhole(resolver, a, b, options);
}
