import { useEffect, useMemo, useState } from 'react';
import type { PropertyNames, PropertyValues } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { useViewer } from '../viewer/viewer-context.ts';
import { hasWords, naturally } from '../viewer/words.ts';
import { type LegendEntry, legendOf } from './legend.ts';
import { LEADING_GROUPS } from './property-group.tsx';

/** A longer legend gets a filter, and lists only so many entries at a time. */
const [FILTERED_FROM, MOST_LISTED] = [8, 200];
const NO_VALUE: LegendEntry = { label: 'No value', colour: '', names: [] };

/** Colours the model by a property that the user chooses, and hides what is unticked in its legend. */
export function ColourLegend({ address }: { address: string }) {
  const { view, change } = useViewer();
  const chosen = view.colour?.length ? JSON.stringify(view.colour) : '';
  const choose = (value: string): void => change({ colour: value ? JSON.parse(value) : [] });
  const [name = '', group] = view.colour?.toReversed() ?? [];
  const values = useApi(
    'GET /properties/values',
    { uri: address, name, ...(group && { group }) },
    { enabled: chosen !== '' },
  );
  return (
    <Loaded query={useApi('GET /properties/names', { uri: address })} what="the properties">
      {({ properties }) => (
        <>
          <select aria-label="Property" value={chosen} onChange={({ target }) => choose(target.value)}>
            <option value="">Choose a property</option>
            <Choices properties={properties} />
          </select>
          {group && !LEADING_GROUPS.includes(group) && <small className="quiet">Only in {group}</small>}
          {chosen && (
            <Loaded query={values} what="the values">
              {(loaded) => <Legend key={chosen} values={loaded} />}
            </Loaded>
          )}
        </>
      )}
    </Loaded>
  );
}

/** A name that several sets have is also offered for all of them at once. */
function Choices({ properties }: Pick<PropertyNames, 'properties'>) {
  const isLeading = ({ group }: { group: string }): boolean => LEADING_GROUPS.includes(group);
  const inSets = properties.filter((each) => !isLeading(each));
  const shared = [...Map.groupBy(inSets, ({ name }) => name)].flatMap(([name, all]) =>
    all.length > 1 ? name : [],
  );
  const byGroup = (some: typeof properties) =>
    [...Map.groupBy(some, ({ group }) => group)].map(([group, members]) => (
      <optgroup key={group} label={group}>
        {members.map(({ name }) => (
          <option key={name} value={JSON.stringify([group, name])}>
            {name === 'Name' ? `${group} name` : name}
          </option>
        ))}
      </optgroup>
    ));
  return (
    <>
      {byGroup(properties.filter(isLeading))}
      {shared.length > 0 && (
        <optgroup label="In any set">
          {shared.sort(naturally).map((name) => (
            <option key={name} value={JSON.stringify([name])}>
              {name}
            </option>
          ))}
        </optgroup>
      )}
      {byGroup(inSets)}
    </>
  );
}

function Legend({ values }: { values: PropertyValues }) {
  const { scene, paint } = useViewer();
  const [unticked, setUnticked] = useState<ReadonlySet<string>>(new Set());
  const [filter, setFilter] = useState('');
  const { entryOf, counts } = useMemo(() => {
    // What is not drawn, such as a room, would only crowd the legend.
    const drawn = scene.nodes.filter(({ mesh }) => mesh);
    const names = new Set(drawn.map(({ name }) => name));
    const own = Object.fromEntries(Object.entries(values.values).filter(([name]) => names.has(name)));
    const entries = legendOf({ ...values, values: own });
    const byName = new Map(entries.flatMap((entry) => entry.names.map((name) => [name, entry])));
    const entryOf = (name: string): LegendEntry => byName.get(name) ?? NO_VALUE;
    const members = Map.groupBy(drawn, ({ name }) => entryOf(name));
    const counts = [...entries, NO_VALUE].map((entry) => ({
      ...entry,
      count: members.get(entry)?.length ?? 0,
    }));
    return { entryOf, counts: counts.filter(({ count }) => count > 0) };
  }, [scene.nodes, values]);
  useEffect(() => {
    paint(
      scene.nodes.map(({ name, mesh }) => {
        const { label, colour } = entryOf(name);
        return mesh && (unticked.has(label) || !hasWords(label, filter)) ? 'hidden' : colour || undefined;
      }),
    );
    return () => paint(undefined);
  }, [scene.nodes, entryOf, unticked, filter, paint]);
  const listed = counts.filter(({ label }) => hasWords(label, filter));
  const toggle = (label: string): void =>
    setUnticked(
      new Set(unticked.has(label) ? [...unticked].filter((each) => each !== label) : [...unticked, label]),
    );
  return (
    <>
      {counts.length >= FILTERED_FROM && (
        <input
          type="search"
          aria-label="Show only values with"
          placeholder="Show only…"
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
      )}
      <ul className="legend" aria-label="Legend">
        {listed.slice(0, MOST_LISTED).map(({ label, colour, count }) => (
          <li key={label}>
            <label>
              <input type="checkbox" checked={!unticked.has(label)} onChange={() => toggle(label)} />
              <i style={{ background: colour }} />
              <span>{label}</span>
              <span className="quiet last">{count}</span>
            </label>
          </li>
        ))}
        {listed.length > MOST_LISTED && <li className="quiet">and {listed.length - MOST_LISTED} more</li>}
      </ul>
    </>
  );
}
