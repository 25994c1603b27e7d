/** A worker thread's part in answering for properties and parts lists. */
import { existsSync, readFileSync } from 'node:fs';
import { propertyNames, propertyValues } from '../../../model/operations/properties/across.ts';
import { bom } from '../../../model/operations/properties/bom.ts';
import { partsAsCsv } from '../../../model/operations/properties/csv.ts';
import { type Gauge, type Measured, unmeasured } from '../../../model/operations/properties/gauge.ts';
import { type Properties, properties } from '../../../model/operations/properties/properties.ts';
import type { Diagnostic } from '../../../model/p21/diagnostics.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { withApiRemedy } from '../../remedies.ts';
import { excerptKey, meshKey } from '../meshes/keys.ts';
import { excerptsIn } from './excerpts.ts';

export interface DescribingWork {
  operation: 'properties';
  uri: string;
  root: string;
  measures: boolean;
  releases: string[];
  /** By the key of an excerpt, why it cannot be measured. */
  refused: Map<string, string>;
}

export interface Described {
  /** It is absent until the `wanted` excerpts are measured. */
  properties?: Properties;
  wanted: string[];
  /** The keys of the excerpts that were added to the cache. */
  kept: string[];
}

export type ListingWork = { uri: string } & (
  | { operation: 'bom' | 'bom-csv'; partial: boolean }
  | { operation: 'property-names' }
  | { operation: 'property-values'; group: string | undefined; name: string }
);

class NotYetMeasured extends Error {}

/** Meshing has threads and a queue of its own, so this thread does not wait for it. It says what it lacks instead. */
export async function describe(resolver: Resolver, work: DescribingWork): Promise<Described> {
  const cache = new DiskCache(work.root);
  const [excerpts, wanted, kept] = [excerptsIn(cache), new Set<string>(), new Set<string>()];
  const pathOf = (key: string): string => cache.pathOf(meshKey(key, 'measures'));
  const gauge: Gauge = {
    isKept: excerpts.isKept,
    async keep(key, excerpt) {
      kept.add(key);
      await excerpts.keep(key, excerpt);
    },
    excerptOf: (key) => readFileSync(cache.pathOf(excerptKey(key))),
    async measure(keys) {
      const lacking = keys.filter((key) => !work.refused.has(key) && !existsSync(pathOf(key)));
      for (const key of lacking) wanted.add(key);
      if (lacking.length > 0) throw new NotYetMeasured();
      return keys.map((key): Measured => {
        const reason = work.refused.get(key);
        return reason === undefined ? JSON.parse(readFileSync(pathOf(key), 'utf8')) : unmeasured(reason);
      });
    },
  };
  const answer = await properties(resolver, work.uri, work, gauge).catch((error: unknown) => {
    if (!(error instanceof NotYetMeasured)) throw error;
  });
  return { ...(answer && { properties: answer }), wanted: [...wanted], kept: [...kept] };
}

/** A list is written as text, since many small objects cross between threads slowly. */
export async function listAsText(resolver: Resolver, work: ListingWork): Promise<string> {
  const asJson = (answer: { diagnostics: Diagnostic[] }): string =>
    JSON.stringify({ ...answer, diagnostics: answer.diagnostics.map(withApiRemedy) });
  if (work.operation === 'property-names') return asJson(await propertyNames(resolver, work.uri));
  if (work.operation === 'property-values') return asJson(await propertyValues(resolver, work.uri, work));
  const list = await bom(resolver, work.uri, work);
  return work.operation === 'bom' ? asJson(list) : partsAsCsv(list.parts);
}
