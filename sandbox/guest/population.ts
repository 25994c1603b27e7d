import type { PopulationEntry } from '../../model/p21/header.ts';
import type { Pin } from '../protocol.ts';
import type { Ask, Values } from './wrappers.ts';

export interface Populations {
  /** A `P21.Population` that shows an entry. Its setters change the entry itself, if `base` is the script's own model. */
  show(entry: PopulationEntry, base: string): object;
  entryOf(value: unknown): PopulationEntry;
}

/** Annex F's `P21.Population`. This function's text runs in the isolate. */
export function definePopulations({ P21, wrap }: Values, ask: Ask, home: string): Populations {
  const states = new WeakMap<object, { entry: PopulationEntry; base: string }>();
  const read = (population: object): { entry: PopulationEntry; base: string } =>
    states.get(population) ?? failed('This is not a P21.Population. Make one with new P21.Population(uri).');
  const own = (population: object): PopulationEntry => {
    const { entry, base } = read(population);
    return base === home ? entry : failed(`A script can change only its own model, not ${base}.`);
  };
  function failed(message: string): never {
    throw new TypeError(message);
  }

  class Population {
    constructor(uri: unknown, stamp: unknown = null, verification: unknown = false) {
      states.set(this, { entry: { uri: `${uri}`, stamp: null, digest: null }, base: home });
      this.set_stamp(stamp);
      if (verification) this.set_verification();
    }
    uri(): unknown {
      return wrap({ kind: 'uri', text: read(this).entry.uri }, read(this).base);
    }
    /** A new address drops the digest, which belonged to the old file. */
    set_uri(uri: unknown): void {
      if (`${uri}` !== own(this).uri) Object.assign(own(this), { uri: `${uri}`, digest: null });
    }
    stamp(): Date | null {
      const { stamp } = read(this).entry;
      return stamp === null ? null : new Date(/T[\d:.]+$/.test(stamp) ? `${stamp}Z` : stamp);
    }
    set_stamp(stamp: unknown): void {
      own(this).stamp = stamp === null ? null : new Date(stamp as Date).toISOString().replace('.000Z', 'Z');
    }
    verification(): boolean {
      const { entry, base } = read(this);
      return entry.digest !== null && (ask({ pin: entry.uri, base, digest: entry.digest }) as Pin).matches;
    }
    set_verification(wanted: unknown = true): void {
      const entry = own(this);
      entry.digest = wanted ? (ask({ pin: entry.uri, base: home, digest: null }) as Pin).digest : null;
    }
    toJSON(): PopulationEntry {
      return read(this).entry;
    }
  }
  P21.Population = Population;

  return {
    show(entry, base) {
      const population = Object.create(Population.prototype);
      states.set(population, { entry, base });
      return population;
    },
    entryOf: (value) => own(value as object),
  };
}
