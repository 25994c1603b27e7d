/**
 * Cards as entities of a file's header. An interface file keeps them all. A split model keeps only the retired
 * names, since its fragments have the rest.
 *
 *     !PRODUCT_CARD(name, uuid, id, title, geometry key, (measures), sample, ((name, label, id, product, (placement)), …));
 *     !OBJECT_CARD(name, GlobalId, type, title, tag, holder, geometry key, (measures), (placement));
 *     !RETIRED(name, (keys));
 */
import type { Entity, Value } from '../../p21/value.ts';
import type { Cards } from './cards.ts';

const [PRODUCT, OBJECT, RETIRED] = ['!PRODUCT_CARD', '!OBJECT_CARD', '!RETIRED'];
export const CARD_ENTITIES = [PRODUCT, OBJECT, RETIRED];

const list = (value: Value | undefined): Value[] => (Array.isArray(value) ? value : []);
const text = (value: Value | undefined): string => (typeof value === 'string' ? value : '');
const numbers = (value: Value | undefined): number[] => list(value).map((member) => Number(member) || 0);

export function cardEntities({ products, objects, retired }: Cards): Entity[] {
  return [
    ...products.map(({ name, uuid, id, title, geometry, sample, occurrences }) => ({
      type: PRODUCT,
      parameters: [
        ...[name, uuid, id, title, geometry.key, geometry.measures, sample],
        occurrences.map((each) => [each.name, each.label, each.id, each.product, each.placement]),
      ],
    })),
    ...objects.map(({ name, globalId, type, title, tag, holder, geometry, placement }) => ({
      type: OBJECT,
      parameters: [name, globalId, type, title, tag, holder, geometry.key, geometry.measures, placement],
    })),
    ...retired.map(({ name, keys }) => ({ type: RETIRED, parameters: [name, keys] })),
  ];
}

export function storedCards(header: Entity[]): Cards {
  const entries = (wanted: string): Value[][] =>
    header.filter(({ type }) => type === wanted).map(({ parameters }) => parameters);
  return {
    products: entries(PRODUCT).map(([name, uuid, id, title, key, measures, sample, occurrences]) => ({
      name: text(name),
      uuid: text(uuid),
      id: text(id),
      title: text(title),
      geometry: { key: text(key), measures: numbers(measures) },
      sample: text(sample),
      content: '',
      occurrences: list(occurrences)
        .map(list)
        .map(([name, label, id, product, placement]) => ({
          name: text(name),
          label: text(label),
          id: text(id),
          product: text(product),
          placement: numbers(placement),
        })),
    })),
    objects: entries(OBJECT).map(([name, globalId, type, title, tag, holder, key, measures, placement]) => ({
      name: text(name),
      globalId: text(globalId),
      type: text(type),
      title: text(title),
      tag: text(tag),
      holder: text(holder),
      users: [],
      geometry: { key: text(key), measures: numbers(measures) },
      placement: numbers(placement),
    })),
    retired: entries(RETIRED).map(([name, keys]) => ({ name: text(name), keys: list(keys).map(text) })),
  };
}
