import { type PointerEvent, useCallback, useEffect, useMemo, useRef, useState } from 'react';
import { Color } from 'three';
import { count } from '../quantity.ts';
import { Annotations } from './annotations.tsx';
import { PartsList } from './parts-list.tsx';
import { below, type MeshLoader, placesWhere, type ShownScene } from './shown.ts';
import { ToleranceLabels } from './tolerance-labels.tsx';
import { Tree } from './tree.tsx';
import { useStage } from './use-stage.ts';
import { ViewTools } from './view-tools.tsx';
import './viewer.css';

const SELECTED = new Color('#ff2fb4');
const CHANGES = {
  added: new Color('#22b55a'),
  removed: new Color('#e5372b'),
  changed: new Color('#f5a70a'),
  moved: new Color('#2b46f0'),
};
const UNCHANGED = new Color('#8a979c');
/** A pointer that moves further than this while pressed is turning the model, and not clicking on it. */
const CLICK_PIXELS = 4;

export interface ModelViewProps {
  scene: ShownScene;
  loadMeshes: MeshLoader;
  /** Called with the nodes that are open in the tree and have children still to come. */
  onOpen?: ((nodes: number[]) => void) | undefined;
  /** An anchor of the model, whose nodes are selected. */
  anchor?: string | undefined;
  /** Shows only the picture, without the tree and the tools. */
  compact?: boolean | undefined;
}

export function ModelView({ scene, loadMeshes, onOpen, anchor, compact }: ModelViewProps) {
  const { nodes, anchors, isComparison, unlisted } = scene;
  const holder = useRef<HTMLDivElement>(null);
  const { stage, awaited, drawn, boxed, failures } = useStage(holder, scene, loadMeshes);
  const [isAnnotated, setAnnotated] = useState(false);
  const [selected, setSelected] = useState<ReadonlySet<number>>(new Set());
  const [hidden, setHidden] = useState<boolean[]>([]);
  const [showsParts, setShowsParts] = useState(false);
  const select = (places: number[]): void => setSelected(new Set(places));
  const inSelection = useMemo(() => below(nodes, selected), [nodes, selected]);
  // A node that has come since is hidden if its assembly is.
  const isHidden = useCallback(
    function isHidden(node: number): boolean {
      return hidden.length > 0 && node >= 0 && (hidden[node] ?? isHidden(nodes[node]?.parent ?? -1));
    },
    [hidden, nodes],
  );

  const named = useMemo(() => {
    const identity = anchor && Object.hasOwn(anchors, anchor) ? anchors[anchor] : undefined;
    // To select the whole model would only hide its colours.
    return placesWhere(
      nodes,
      ({ name, usage, parent }) =>
        identity && (name === identity || usage === identity) && (parent !== -1 || nodes.length === 1),
    ).join();
  }, [nodes, anchors, anchor]);
  // A new stage means another model, which starts afresh.
  useEffect(() => {
    setSelected(new Set(named ? named.split(',').map(Number) : []));
    setHidden([]);
  }, [named, stage]);
  useEffect(() => {
    stage?.restyle((node) => {
      if (isHidden(node)) return 'hidden';
      const change = nodes[node]?.change;
      if (inSelection[node]) return { colour: SELECTED };
      return change && change !== 'renamed'
        ? { colour: CHANGES[change] }
        : { colour: isComparison ? UNCHANGED : undefined, isGhost: isComparison };
    });
  }, [stage, nodes, isHidden, inSelection, isComparison]);

  const pressed = useRef({ x: 0, y: 0 });
  function pick({ nativeEvent: { offsetX, offsetY, x, y, button } }: PointerEvent): void {
    if (button !== 0 || Math.hypot(x - pressed.current.x, y - pressed.current.y) > CLICK_PIXELS) return;
    const node = stage?.pick(offsetX, offsetY);
    select(node === undefined ? [] : [node]);
  }

  const first = nodes[[...selected][0] ?? -1];
  return (
    <section
      className={compact ? 'viewer compact panel' : 'viewer panel'}
      aria-label={compact ? undefined : '3D view'}
    >
      {!compact && (
        <div className="outline">
          <div className="segments">
            <button type="button" aria-pressed={!showsParts} onClick={() => setShowsParts(false)}>
              Tree
            </button>
            <button type="button" aria-pressed={showsParts} onClick={() => setShowsParts(true)}>
              Parts
            </button>
          </div>
          {showsParts ? (
            <PartsList nodes={nodes} selected={selected} select={select} />
          ) : (
            <Tree
              nodes={nodes}
              unlisted={unlisted}
              onOpen={onOpen}
              selected={selected}
              isHidden={isHidden}
              select={select}
            />
          )}
        </div>
      )}
      {!compact && (
        <div className="tools row">
          {stage && (
            <ViewTools
              stage={stage}
              drawn={drawn}
              isSelected={first && ((node) => inSelection[node] === true)}
            />
          )}
          {stage && (
            <Annotations stage={stage} scene={scene} loadMeshes={loadMeshes} onShown={setAnnotated} />
          )}
          <div className="segments last">
            <button
              type="button"
              disabled={!first}
              onClick={() => setHidden(inSelection.map((is, node) => is || isHidden(node)))}
            >
              Hide
            </button>
            <button type="button" disabled={!first} onClick={() => setHidden(inSelection.map((is) => !is))}>
              Isolate
            </button>
            <button type="button" disabled={!hidden.includes(true)} onClick={() => setHidden([])}>
              Show all
            </button>
          </div>
        </div>
      )}
      <div
        ref={holder}
        className="stage"
        onPointerDown={({ nativeEvent: { x, y } }) => {
          pressed.current = { x, y };
        }}
        onPointerUp={pick}
      >
        {stage && awaited === 0 && !isAnnotated && (
          <ToleranceLabels stage={stage} nodes={nodes} isHidden={isHidden} />
        )}
      </div>
      <footer className="row">
        <span role="status" className="quiet">
          {count(drawn, 'part')} drawn{awaited > 0 && `, ${awaited} to come…`}
          {awaited === 0 && unlisted?.size ? `, ${count(unlisted.size, 'group')} not opened` : ''}
          {boxed > 0 && `, ${boxed} shown as boxes to save memory`}
        </span>
        {first && (
          <span>
            Selected: <strong>{first.title}</strong>{' '}
            {selected.size > 1 ? (
              `× ${selected.size}`
            ) : (
              <code className="quiet">{first.usage ?? first.name}</code>
            )}{' '}
            {first.tolerances?.join(', ')}
          </span>
        )}
        {isComparison && (
          <span className="row last">
            <span className="key good">added</span>
            <span className="key bad">removed</span>
            <span className="key warn">changed</span>
            <span className="key moved">moved</span>
          </span>
        )}
        {failures.length > 0 && (
          <details className="failed">
            <summary>{count(failures.length, 'thing')} cannot be drawn</summary>
            <pre>{failures.join('\n')}</pre>
          </details>
        )}
      </footer>
    </section>
  );
}
