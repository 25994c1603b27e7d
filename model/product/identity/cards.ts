/**
 * What the matcher knows of a model: a card for each product, occurrence and IFC object. Cards are small and
 * hold no geometry, so an interface file can keep them when its export has been overwritten.
 */

/** Enough of some geometry to know it again, whatever its names, its order and its last digits. */
export interface Likeness {
  /** What must be equal, such as the counts of faces and vertices. It is empty if there is no geometry. */
  key: string;
  /** What must be near, in millimetres. */
  measures: number[];
}

export interface ProductCard {
  /** Its anchor, and the name of its file. */
  name: string;
  /** An id that the CAD system keeps for life, or ''. */
  uuid: string;
  id: string;
  title: string;
  geometry: Likeness;
  /** A sample of its vertices. The share of places at which two samples agree estimates the share of vertices in common. */
  sample: string;
  /** A hash of all its instances, which tells twins apart by their colours and notes. It is not stored. */
  content: string;
  occurrences: OccurrenceCard[];
}

export interface OccurrenceCard {
  /** Unique in its assembly. */
  name: string;
  /** What the export calls it, if that is more than a count of all occurrences. Otherwise ''. */
  label: string;
  id: string;
  /** The name of its product. */
  product: string;
  /** Its position, and a number that stands for its rotation. */
  placement: number[];
}

export interface ObjectCard {
  name: string;
  globalId: string;
  type: string;
  title: string;
  /** The id of the element in the tool that made it, or ''. */
  tag: string;
  /** The name of the object that holds it, or ''. */
  holder: string;
  /** The names of the objects that have this type, or that this opening cuts or is filled by. They are not stored. */
  users: string[];
  geometry: Likeness;
  placement: number[];
}

/** The name of something that is gone. It is given out again only to a thing that has one of the keys. */
export interface RetiredName {
  name: string;
  keys: string[];
}

export interface Cards {
  products: ProductCard[];
  objects: ObjectCard[];
  retired: RetiredName[];
}

/** Measures that differ by less are taken for the same. This is evidence of identity, and no verdict on change. */
export const NEAR = 0.005;

/** Numbers the things so that two have the same number if their keys are equal and their measures near. */
export function classify<Thing>(things: Thing[], likenessOf: (thing: Thing) => Likeness): Map<Thing, number> {
  const described = things.map((thing) => ({ thing, ...likenessOf(thing) }));
  const classes = new Map<Thing, number>();
  const waiting = [...Map.groupBy(described, ({ key }) => key).values()].map((group) => ({ group, at: 0 }));
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { group, at } = next;
    if (group.length === 1 || at === group[0]?.measures.length) {
      const number = classes.size;
      for (const { thing } of group) classes.set(thing, number);
      continue;
    }
    const measureAt = (place: number): number => group[place]?.measures[at] ?? 0;
    group.sort((a, b) => (a.measures[at] ?? 0) - (b.measures[at] ?? 0));
    for (let [start, end] = [0, 1]; end <= group.length; end++) {
      if (end < group.length && measureAt(end) - measureAt(end - 1) <= NEAR) continue;
      waiting.push({ group: group.slice(start, end), at: at + 1 });
      start = end;
    }
  }
  return classes;
}
