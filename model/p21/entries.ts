/** The anchors or the references of a file, for code that must not need them all as objects at once. */
import { anchorKey } from './anchor-names.ts';
import type { SectionLayout } from './layout.ts';
import type { Anchor, Reference } from './value.ts';

/** `uri` is a URI in the item, `uuid` a name that is a UUID, and `values` what may need the level `4;3`. */
export type Trait = 'uri' | 'uuid' | 'values';

export interface Located<Entry> {
  entry: Entry;
  /** Where the entry starts in the file. */
  start: number;
}

export interface Entries<Entry> {
  readonly length: number;
  named(name: string): Entry | undefined;
  /** Those with this name or, if it is a UUID, with this name in any case. */
  alike(name: string): IteratorObject<Entry>;
  /** Those from a place on, in the order of the file. */
  from(place: number): IteratorObject<Located<Entry>>;
  /** At least those that have a trait, in the order of the file. The caller still has to look at each. */
  mayHave(trait: Trait): IteratorObject<Located<Entry>>;
  /** At least those whose name another has too, in the order of the file. */
  mayRepeat(): IteratorObject<Located<Entry>>;
}

/** A reference goes by its name without the sigil, since `#1` and `@1` are the same name. */
export function nameOf(entry: Anchor | Reference): string {
  return 'name' in entry ? entry.name : entry.id.slice(1);
}

/** Entries that are objects already. */
export class ListedEntries<Entry extends Anchor | Reference> implements Entries<Entry> {
  readonly #entries: Entry[];
  readonly #layout: SectionLayout;
  #byName: Map<string, Entry> | undefined;
  #byKey: Map<string, Entry[]> | undefined;

  constructor(entries: Entry[], layout: SectionLayout) {
    this.#entries = entries;
    this.#layout = layout;
  }

  get length(): number {
    return this.#entries.length;
  }

  named(name: string): Entry | undefined {
    this.#byName ??= new Map(this.#entries.map((entry) => [nameOf(entry), entry]));
    return this.#byName.get(name);
  }

  alike(name: string): IteratorObject<Entry> {
    this.#byKey ??= Map.groupBy(this.#entries, (entry) => anchorKey(nameOf(entry)));
    return (this.#byKey.get(anchorKey(name)) ?? []).values();
  }

  *from(first: number): Generator<Located<Entry>> {
    for (let place = first; place < this.length; place++)
      yield { entry: this.#entries[place] as Entry, start: this.#layout.entries[place]?.start ?? 0 };
  }

  mayHave(): IteratorObject<Located<Entry>> {
    return this.from(0);
  }

  mayRepeat(): IteratorObject<Located<Entry>> {
    return this.from(0);
  }
}
