import { useCallback, useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { bearingOf } from './orbit.ts';
import type { ShownScene } from './shown.ts';
import type { Stage } from './stage.ts';
import { type NodePath, nodesAt, pathOf, type ViewState } from './view-state.ts';
import type { Viewer } from './viewer-context.ts';

/** Holds the state of a view. It takes `given` whenever that is another object, and reports the user's changes. */
export function useView(
  scene: ShownScene,
  stage: Stage | undefined,
  given: ViewState,
  onView: ((view: ViewState) => void) | undefined,
): Pick<Viewer, 'view' | 'change' | 'selected' | 'select'> {
  const [changed, setChanged] = useState({ given, view: given });
  const view = changed.given === given ? changed.view : given;
  const latest = useRef({ view, onView });
  useLayoutEffect(() => {
    latest.current = { view, onView };
  });
  const change = useCallback(
    (changes: ViewState): void => {
      latest.current.view = { ...latest.current.view, ...changes };
      setChanged({ given, view: latest.current.view });
      latest.current.onView?.(latest.current.view);
    },
    [given],
  );

  useEffect(() => {
    if (!stage) return;
    const { camera, isYUp } = latest.current.view;
    if (camera) stage.lookFrom(camera);
    else stage.reset(bearingOf('Corner', isYUp));
    let known = JSON.stringify(stage.orbit.viewpoint);
    return stage.listen('rest', () => {
      const { viewpoint } = stage.orbit;
      if (stage.follows || JSON.stringify(viewpoint) === known) return;
      known = JSON.stringify(viewpoint);
      change({ camera: viewpoint });
    });
  }, [stage, change]);

  // The removed parts of a comparison can share a path, so the very node that was chosen is remembered.
  const [chosen, setChosen] = useState<{
    path: NodePath | undefined;
    node: number | undefined;
    stage: Stage | undefined;
  }>();
  const { selection, chosen: several } = view;
  const exact = chosen && chosen.path === selection && chosen.stage === stage ? chosen.node : undefined;
  const places = useMemo(
    () => (several ?? (exact === undefined ? nodesAt(scene, selection ?? []) : [exact])).join(),
    [scene, selection, several, exact],
  );
  const selected = useMemo(() => new Set(places ? places.split(',').map(Number) : []), [places]);
  function select(node: number | undefined): void {
    const path = node === undefined ? undefined : pathOf(scene.nodes, node);
    setChosen({ path, node, stage });
    change({ selection: path, chosen: undefined });
  }
  return { view, change, selected, select };
}
