import { useEffect, useState } from 'react';
import type { Difference, Scene } from '../../server/api.ts';
import { Checkbox } from '../components/field.tsx';
import { asWritten } from '../ifc-type.ts';
import type { ComparedNode } from '../viewer/compare.ts';
import { ancestorsOf } from '../viewer/shown.ts';
import { queryOf } from '../viewer/view-state.ts';
import { useViewer } from '../viewer/viewer-context.ts';
import type { Remarks } from './comparison-view.tsx';
import { DetailList } from './detail-list.tsx';

const OLD_PLACE = '#00b8e6';
const PARTS_LISTED = 10;

interface Props {
  nodes: ComparedNode[];
  sides: Record<'before' | 'after', Scene | undefined>;
  difference: Difference | undefined;
  formFor: Remarks['formFor'] | undefined;
}

/** Stands beside the 3D comparison, and says what has happened to the selected part. */
export function ReviewPanel({ nodes, sides, difference, formFor }: Props) {
  const { selected, select, view, paint } = useViewer();
  const [showsOldPlaces, setShowsOldPlaces] = useState(true);
  const hasOldPlaces = nodes.some(({ isOldPlace }) => isOldPlace);
  useEffect(
    () => paint(nodes.map(({ isOldPlace }) => isOldPlace && (showsOldPlaces ? OLD_PLACE : 'hidden'))),
    [nodes, paint, showsOldPlaces],
  );
  const places = [...selected];
  const [node, source] = places.length === 1 ? [nodes[places[0] ?? -1], nodes[places[0] ?? -1]?.source] : [];
  const viewAsText = (): string => {
    const parameters = Object.entries(queryOf({ ...view, selection: undefined }));
    return new URLSearchParams(
      parameters.flatMap(([name, value]) => (value ? [[name, value]] : [])),
    ).toString();
  };
  return (
    <aside className="review" aria-label="Selected part">
      {places.length === 0 && (
        <p className="quiet">Click a part to see what has changed{formFor && ', or to comment on it'}.</p>
      )}
      {places.length > 1 && (
        <>
          <h3>{places.length.toLocaleString('en')} parts are selected</h3>
          <ul>
            {places.slice(0, PARTS_LISTED).map((at) => (
              <li key={at}>
                <button type="button" className="plain" onClick={() => select(at)}>
                  {nodes[at]?.title}
                </button>
              </li>
            ))}
          </ul>
        </>
      )}
      {node && (
        <>
          <h3 className="row">
            {asWritten(node.title)}{' '}
            {node.change && <span className={`badge ${node.change}`}>{node.change}</span>}
          </h3>
          {source?.side === 'after' && <Changes {...{ nodes, difference }} at={places[0] ?? -1} />}
          {source &&
            !node.isOldPlace &&
            formFor?.(
              source.side,
              { title: node.title, path: pathIn(sides[source.side], source.at) },
              viewAsText,
            )}
        </>
      )}
      {hasOldPlaces && (
        <div className="row old-places">
          <Checkbox
            label="Show old places"
            checked={showsOldPlaces}
            onChange={({ target }) => setShowsOldPlaces(target.checked)}
          />
          <span className="swatch" style={{ background: OLD_PLACE }} />
        </div>
      )}
    </aside>
  );
}

function Changes({ nodes, at, difference }: Pick<Props, 'nodes' | 'difference'> & { at: number }) {
  if (!difference) return null;
  const { aliases, products } = difference;
  const nameFor = (own: string): string => (Object.hasOwn(aliases, own) && aliases[own]) || own;
  const movesOf = (place: number) =>
    products.moved.filter(
      ({ occurrence }) => occurrence === nameFor(nodes[place]?.usage ?? nodes[place]?.name ?? ''),
    );
  const { name = '', change } = nodes[at] ?? {};
  const own = [...products.renamed, ...products.changed].filter((each) => each.name === nameFor(name));
  const details = [...own, ...movesOf(at)].flatMap((each) => each.details);
  const carrier = ancestorsOf(nodes, at).find((place) => movesOf(place).length > 0);
  return (
    <div className="differences stack tight">
      {details.length > 0 && <DetailList details={details} />}
      {carrier !== undefined && (
        <>
          <p className="quiet">It has moved with {nodes[carrier]?.title}.</p>
          <DetailList details={movesOf(carrier).flatMap((each) => each.details)} />
        </>
      )}
      {!change && details.length === 0 && <p className="quiet">It is as it was.</p>}
    </div>
  );
}

function pathIn(scene: Scene | undefined, at: number): string[] {
  const nodes = scene?.nodes ?? [];
  return [at, ...ancestorsOf(nodes, at)]
    .reverse()
    .map((each) => nodes[each]?.usage ?? nodes[each]?.name ?? '');
}
