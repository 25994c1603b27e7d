import { schemaPopulation, withPopulation } from './header.ts';
import { mendHeader } from './header-rules.ts';
import { isNumbered } from './tokens.ts';
import {
  type Anchor,
  type ExchangeStructure,
  is,
  leavesOf,
  mapEntry,
  mapInstance,
  partsOf,
  type Reference,
  type Value,
} from './value.ts';

/**
 * Rewrites the 2013 draft's dialect into the published form. Names with letters get unused numbers.
 * What only an anchor may hold, a plain value or a tag, moves from its reference to an anchor that is
 * named after it.
 */
export function toPublishedForm(file: ExchangeStructure): ExchangeStructure {
  const newIds = renumbering(file);
  const newId = (id: string): string => newIds.get(id.slice(1)) ?? id;
  const renumber = (leaf: Value): Value => (is(leaf, 'ref') ? { ref: newId(leaf.ref) } : leaf);
  const anchors = file.anchors.map((anchor) => mapEntry(anchor, renumber));
  const taken = new Set(anchors.map(({ name }) => name));
  const addAnchor = (id: string, binding: Omit<Anchor, 'name'>): string => {
    let name = isNumbered(id) ? `reference_${id.slice(1)}` : id.slice(1);
    while (taken.has(name)) name += '_';
    taken.add(name);
    anchors.push({ name, ...binding });
    return name;
  };
  const references = file.references.map((reference): Reference => {
    const { item, tags } = mapEntry(reference, renumber);
    const id = newId(reference.id);
    if (!is(item, 'uri'))
      return { id, item: { uri: `#${addAnchor(reference.id, { item, tags })}` }, tags: {} };
    if (Object.keys(tags).length > 0) addAnchor(reference.id, { item: { ref: id }, tags });
    return { id, item, tags: {} };
  });
  return {
    header: mendHeader(withPopulation(file.header, schemaPopulation(file))),
    anchors,
    references,
    data: file.data.map(({ parameters, instances }) => ({
      parameters,
      instances: instances.map((instance) => ({
        ...mapInstance(instance, renumber),
        id: newId(instance.id),
      })),
    })),
  };
}

/** From each defined name, without its sigil, to its published spelling. */
function renumbering({ anchors, references, data }: ExchangeStructure): Map<string, string> {
  const instances = data.flatMap((section) => section.instances);
  const defined = [...references, ...instances].map(({ id }) => id);
  // Numbers that are merely used stay free too, so that no dangling reference gains a target.
  const inUse = new Set(defined.map((id) => id.slice(1)));
  const values = [
    [...anchors, ...references].map(({ item, tags }) => [item, Object.values(tags)]),
    instances.flatMap(partsOf).map(({ parameters }) => parameters),
  ];
  for (const leaf of leavesOf(values)) if (is(leaf, 'ref')) inUse.add(leaf.ref.slice(1));

  const bound = new Map(references.map(({ id, item }) => [id, item]));
  const isValue = (id: string): boolean => {
    const passed = new Set<string>();
    let item: Value | undefined = { ref: id };
    while (is(item, 'ref') && !passed.has(item.ref)) {
      if (item.ref.startsWith('@')) return true;
      passed.add(item.ref);
      item = bound.get(item.ref);
    }
    return item !== undefined && item !== null && !is(item, 'uri') && !is(item, 'ref');
  };
  let next = 0;
  const numberFor = (id: string): string => {
    if (isNumbered(id) && id.slice(1) !== '0') return id.slice(1);
    do next++;
    while (inUse.has(String(next)));
    return String(next);
  };
  return new Map(defined.map((id) => [id.slice(1), (isValue(id) ? '@' : '#') + numberFor(id)]));
}
