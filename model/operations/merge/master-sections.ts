/** Merges what people have added to a master file: tags, values, scripts, a release. The rest is made anew by the split. */
import { isDeepStrictEqual } from 'node:util';
import { type Anchor, type Entity, is, isSelfContained, type Value } from '../../p21/value.ts';
import { writeValue } from '../../p21/write.ts';
import { JOINED } from '../../resolve/joined-lists.ts';
import { SHARED } from '../../resolve/shared-copies.ts';
import { type Draft, WHOLE_MODEL } from './draft.ts';
import { mapVersions, mergeEntries, pick, pickOrSettle, type Versions } from './three-way.ts';

const isAdded = ({ type }: Entity): boolean => type.startsWith('!') && type !== SHARED && type !== JOINED;
const spelling = (value: Value): string => writeValue(value, 'anchor');

/** `source` is the header of the master that is to be edited. */
export function mergeHeaders(draft: Draft, headers: Versions<Entity[]>, source: Entity[]): Entity[] {
  const keyOf = ({ type, parameters: [name] }: Entity): string =>
    /^!(RETIRED|SCRIPT)/.test(type) ? `${type} ${String(name)}` : type;
  const groups = mapVersions(headers, (header) =>
    [...Map.groupBy(header.filter(isAdded), keyOf)].map(([key, entities]) => ({ key, entities })),
  );
  const merged = mergeEntries(
    groups,
    ({ key }) => key,
    (versions, key) =>
      key.startsWith('!RETIRED')
        ? pick(versions, () => versions.ours)
        : pickOrSettle(draft, WHOLE_MODEL, `${key} in the header`, versions),
  ).flatMap(({ entities }) => entities);
  return isDeepStrictEqual(merged, source.filter(isAdded))
    ? source
    : [...source.filter((entity) => !isAdded(entity)), ...merged];
}

/** `source` are the anchors of the master that is to be edited, since only its own can name its instances. */
export function mergeAnchors(draft: Draft, anchors: Versions<Anchor[]>, source: Anchor[]): Anchor[] {
  const ownItems = new Map(source.map(({ name, item }) => [name, item]));
  return mergeEntries(
    anchors,
    ({ name }) => name,
    (versions, name) => {
      const party = { name, title: name };
      const items = mapVersions(versions, (anchor) => anchor?.item);
      const isValue = [items.ours, items.theirs].every((item) => item === undefined || isSelfContained(item));
      const item = isValue
        ? pickOrSettle(draft, party, 'value', items, spelling)
        : (ownItems.get(name) ?? pick(items, () => undefined));
      if (item === undefined || (is(item, 'ref') && !ownItems.has(name))) return undefined;
      const tags = mapVersions(versions, (anchor) =>
        Object.entries(anchor?.tags ?? {}).map(([tag, value]) => ({ tag, value })),
      );
      const merged = mergeEntries(
        tags,
        ({ tag }) => tag,
        (entries, tag) => pickOrSettle(draft, party, `tag ${tag}`, entries, ({ value }) => spelling(value)),
      );
      return { name, item, tags: Object.fromEntries(merged.map(({ tag, value }) => [tag, value])) };
    },
  );
}
