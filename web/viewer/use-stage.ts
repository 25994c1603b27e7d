import { type RefObject, useEffect, useState } from 'react';
import { MeshStream, type Progress } from './mesh-stream.ts';
import type { MeshLoader, ShownScene } from './shown.ts';
import { Stage } from './stage.ts';

const DEFAULT_MEGABYTES = 256;
const NO_WEBGL = 'This browser cannot draw in 3D. Switch on WebGL, or use another.';
const NOTHING_YET: Progress = { awaited: 1, drawn: 0, boxed: 0, failures: [] };

/** The page's address may give another budget, as in `?memory=1024`. */
function meshBudget(): number {
  return (Number(new URLSearchParams(location.search).get('memory')) || DEFAULT_MEGABYTES) * 2 ** 20;
}

/** Puts a canvas into `holder`, and fills it as nodes and meshes arrive. */
export function useStage(
  holder: RefObject<HTMLElement | null>,
  { nodes, unlisted }: Pick<ShownScene, 'nodes' | 'unlisted'>,
  loadMeshes: MeshLoader,
): Progress & { stage: Stage | undefined } {
  const [shown, setShown] = useState<{ stage: Stage; stream: MeshStream; first: unknown }>();
  const [progress, setProgress] = useState(NOTHING_YET);
  // A scene that is growing keeps its first node.
  const [first] = nodes;
  useEffect(() => {
    const canvas = Object.assign(document.createElement('canvas'), { tabIndex: 0, role: 'img' });
    canvas.ariaLabel = 'The model in 3D. Arrow keys move it, and turn it with Shift.';
    if (!canvas.getContext('webgl2', { antialias: true, stencil: true }))
      return setProgress({ ...NOTHING_YET, awaited: 0, failures: [NO_WEBGL] });
    holder.current?.prepend(canvas);
    const stage = new Stage(canvas);
    const stream = new MeshStream(stage, loadMeshes, meshBudget(), setProgress);
    setProgress(NOTHING_YET);
    setShown({ stage, stream, first });
    return () => {
      stream.stop();
      stage.dispose();
      canvas.remove();
    };
  }, [holder, first, loadMeshes]);
  const current = shown?.first === first ? shown : undefined;
  useEffect(() => current?.stream.show(nodes, unlisted), [current, nodes, unlisted]);
  return { ...progress, stage: current?.stage };
}
