import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { Difference, PartPlace, Scene } from '../../server/api.ts';
import { count } from '../quantity.ts';
import { type Comparison, nearChanges } from '../viewer/compare.ts';
import { HostedScene } from '../viewer/hosted-model.tsx';
import { type Marker, nodesAt, type ViewState, viewIn } from '../viewer/view-state.ts';
import { ReviewPanel } from './review-panel.tsx';

/** A model with more unchanged parts than this is shown only around its changes, until the whole is asked for. */
const LARGE_MODEL = 1000;
const NEAREST_PARTS = 200;
/**
 * A view selects all nodes that have a name as their GlobalId or their usage. So several parts are selected by giving
 * them this name, in whichever of the two fields their kind of model does not use.
 */
const CHOSEN = 'chosen together';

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
  const { scene, view } = useMemo(() => focused(base, focus, difference), [base, focus, difference]);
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
        scene={scene}
        view={view}
        markers={remarks?.markers}
        details={<ReviewPanel nodes={base.nodes} {...{ sides, difference }} formFor={remarks?.formFor} />}
      />
    </div>
  );
}

function focused(
  scene: Comparison,
  focus: Focus | undefined,
  difference: Difference | undefined,
): { scene: Comparison; view: ViewState } {
  if (!focus) return { scene, view: {} };
  if ('paths' in focus && focus.paths.length === 1)
    return { scene, view: { ...viewIn(new URLSearchParams(focus.view)), selection: focus.paths[0] } };
  const aliases = new Map(Object.entries(difference?.aliases ?? {}));
  const atPaths = new Set('paths' in focus ? focus.paths.flatMap((path) => nodesAt(scene, path)) : []);
  const nodes = scene.nodes.map((node, at) => {
    const names = [node.name, node.usage].map(
      (own = '') => (node.source?.side === 'after' && aliases.get(own)) || own,
    );
    const isChosen = 'name' in focus ? names.includes(focus.name) : atPaths.has(at);
    return isChosen ? { ...node, [node.type === 'PRODUCT' ? 'globalId' : 'usage']: CHOSEN } : node;
  });
  return { scene: { ...scene, nodes }, view: { selection: [CHOSEN] } };
}
