/** Where the measures of excerpts come from. Finding them takes a mesher, so they are kept by the excerpt's key. */
import { Failure } from '../../failure.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Keep } from '../../scene/excerpts.ts';
import type { Geometry, Measures, Omission } from '../../scene/geometry.ts';
import { totalMeasures } from '../../scene/measures.ts';
import { geometryOf } from '../../scene/mesh.ts';
import { NO_SCOPE, remember } from '../../summary/summarise.ts';

/** Raise it when shapes are measured differently. */
const MEASURES_VERSION = 2;

/** It is plain JSON. */
export interface Measured {
  /** Each IFC object that has a shape, or the one product under the name ''. `open` counts its surfaces that enclose nothing. */
  objects: [name: string, measures: Measures, open: number][];
  omissions: Omission[];
}

export interface Gauge {
  keep: Keep;
  /** Whether an excerpt that was kept earlier is still there. */
  isKept(key: string): boolean;
  excerptOf(key: string): Buffer;
  measure(keys: string[]): Promise<Measured[]>;
}

export function measuredIn({ placed, omissions }: Geometry): Measured {
  const byObject = Map.groupBy(placed, ({ object = '' }) => object);
  const objects = [...byObject].flatMap(([name, pieces]): Measured['objects'] => {
    const all = pieces.flatMap(({ measures }) => measures ?? []);
    const open = all.filter(({ volume, area }) => volume === 0 && area > 0).length;
    return all.length > 0 ? [[name, totalMeasures(all), open]] : [];
  });
  return { objects, omissions };
}

/** Stands for an excerpt of which nothing could be measured. */
export function unmeasured(message: string): Measured {
  return { objects: [], omissions: [{ code: 'not-measured', message }] };
}

/** Meshes in this thread. `onMeasured` is called with the count of shapes so far. */
export function localGauge(resolver: Resolver, onMeasured?: (count: number) => void): Gauge {
  const excerpts = new Map<string, Buffer>();
  let count = 0;
  const measureOne = (key: string): Promise<Measured> =>
    remember(resolver, NO_SCOPE, ['measures', MEASURES_VERSION, key], async () => {
      const geometry = await geometryOf(excerpts.get(key) as Buffer);
      onMeasured?.(++count);
      return measuredIn(geometry);
    }).catch((error: unknown) =>
      error instanceof Failure ? unmeasured(error.message) : Promise.reject(error),
    );
  return {
    keep: async (key, excerpt) => void excerpts.set(key, excerpt),
    isKept: (key) => excerpts.has(key),
    excerptOf: (key) => excerpts.get(key) as Buffer,
    async measure(keys) {
      const all: Measured[] = [];
      for (const key of keys) all.push(await measureOne(key));
      return all;
    },
  };
}
