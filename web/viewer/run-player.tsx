import { useEffect, useMemo, useRef, useState } from 'react';
import type { Run, RunStep, SceneNode } from '../../server/api.ts';
import { loadMeshes } from './load-meshes.ts';
import { Toolpaths } from './toolpaths.ts';
import { useStage } from './use-stage.ts';
import './viewer.css';

const PLAY_MS = 20_000;
/** The slider has this many positions. */
const NOTCHES = 1000;

interface Props {
  steps: RunStep[];
  /** The linked workpiece, if there is one. */
  nodes: SceneNode[];
  tools: Run['tools'];
}

export default function RunPlayer({ steps, nodes, tools }: Props) {
  const holder = useRef<HTMLDivElement>(null);
  const { stage, drawn, failures } = useStage(holder, { nodes }, loadMeshes);
  const paths = useMemo(() => new Toolpaths(steps, tools), [steps, tools]);
  const [share, setShare] = useState(1);
  const [isPlaying, setPlaying] = useState(false);
  const place = paths.placeAt(share);
  const step = steps[place.step];

  useEffect(() => {
    stage?.restyle(() => ({ isGhost: true }));
    return stage?.show(paths);
  }, [stage, paths]);
  useEffect(() => {
    paths.show(place);
    stage?.redraw();
  });
  useEffect(() => {
    if (!isPlaying) return;
    if (share >= 1) return setPlaying(false);
    const before = performance.now();
    const frame = requestAnimationFrame(() =>
      setShare(Math.min(1, share + (performance.now() - before + 1) / PLAY_MS)),
    );
    return () => cancelAnimationFrame(frame);
  }, [isPlaying, share]);

  return (
    <section className="viewer player panel" aria-label="The run">
      <div className="tools row">
        <button
          type="button"
          onClick={() => {
            setShare(share >= 1 ? 0 : share);
            setPlaying(!isPlaying);
          }}
        >
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        <input
          type="range"
          aria-label="Progress"
          max={NOTCHES}
          value={Math.round(share * NOTCHES)}
          onChange={(event) => setShare(Number(event.target.value) / NOTCHES)}
        />
      </div>
      <div ref={holder} className="stage" />
      <footer className="row">
        <strong>{step?.name}</strong>
        <code>
          {place.tip
            .toArray()
            .map((each, axis) => `${'XYZ'[axis]} ${each.toFixed(3)}`)
            .join('  ')}
        </code>
        <span className="quiet">
          {nodes.some(({ mesh }) => mesh) ? drawn > 0 && 'on the linked workpiece' : 'no workpiece is linked'}
          {failures.join(' ')}
        </span>
        <span className="row last">
          <span className="key good">cutting</span>
          <span className="key warn">rapid</span>
        </span>
      </footer>
    </section>
  );
}
