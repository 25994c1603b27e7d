import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { Difference, PartPlace, Scene } from '../../server/api.ts';
import { count } from '../quantity.ts';
import { type Comparison, nearChanges } from '../viewer/compare.ts';
import { HostedScene } from '../viewer/hosted-model.tsx';
import { placesWhere } from '../viewer/shown.ts';
import { type Marker, nodesAt, type ViewState, viewIn } from '../viewer/view-state.ts';
import { ReviewPanel } from './review-panel.tsx';

/** A model with more unchanged parts than this is shown only around its changes, until the whole is asked for. */
const LARGE_MODEL = 1000;
const NEAREST_PARTS = 200;

/** What to show: the parts at some paths of the new model, perhaps from a viewpoint, or all that has a name in the difference. */
export type Focus = { paths: string[][]; view?: string | undefined } | { name: string };

export interface Remarks {
  markers: Marker[];
  focus: Focus | undefined;
  /** The form for a comment on a part, as it is seen now. */
  formFor(side: 'before' | 'after', part: PartPlace, view: () => string): ReactNode;
}

interface Props {
  scenes: { whole: Comparison } & Record<'before' | 'after', Scene | undefined>;
  difference: Difference | undefined;
  focus: Focus | undefined;
  remarks: Remarks | undefined;
}

export function ComparisonView({ scenes: { whole, ...sides }, difference, focus, remarks }: Props) {
  const near = useMemo(() => {
    const unchanged = whole.nodes.filter(({ mesh, change }) => mesh && !change).length;
    return unchanged > LARGE_MODEL ? nearChanges(whole, NEAREST_PARTS) : whole;
  }, [whole]);
  const [wantsWhole, setWantsWhole] = useState(false);
  const isOutside = focus && 'paths' in focus && focus.paths.some((path) => nodesAt(near, path).length === 0);
  const base = wantsWhole || isOutside ? whole : near;
  const view = useMemo(() => focused(base, focus, difference), [base, focus, difference]);
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (focus) holder.current?.scrollIntoView({ block: 'nearest' });
  }, [focus]);
  const partsIn = ({ nodes }: Comparison): number =>
    nodes.filter(({ mesh, source }) => mesh && source?.side === 'after').length;
  return (
    <div ref={holder} className="stack tight comparison">
      {base !== whole && (
        <p className="row quiet">
          This shows the changes and their surroundings: {partsIn(near)} of {count(partsIn(whole), 'part')}.
          <button type="button" onClick={() => setWantsWhole(true)}>
            Show the whole model
          </button>
        </p>
      )}
      <HostedScene
        scene={base}
        view={view}
        markers={remarks?.markers}
        details={<ReviewPanel nodes={base.nodes} {...{ sides, difference }} formFor={remarks?.formFor} />}
      />
    </div>
  );
}

function focused(scene: Comparison, focus: Focus | undefined, difference: Difference | undefined): ViewState {
  if (!focus) return {};
  if ('paths' in focus)
    return focus.paths.length === 1
      ? { ...viewIn(new URLSearchParams(focus.view)), selection: focus.paths[0] }
      : { chosen: focus.paths.flatMap((path) => nodesAt(scene, path)) };
  const aliases = new Map(Object.entries(difference?.aliases ?? {}));
  const isNamed = ({ name, usage, source }: Comparison['nodes'][number]): boolean =>
    [name, usage].some((own = '') => ((source?.side === 'after' && aliases.get(own)) || own) === focus.name);
  return { chosen: placesWhere(scene.nodes, isNamed) };
}
