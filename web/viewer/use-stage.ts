import { type RefObject, useEffect, useState } from 'react';
import type { SceneNode } from '../../server/api.ts';
import { batchesOf } from './batches.ts';
import { type MeshLoader, placesWhere } from './shown.ts';
import { Stage } from './stage.ts';

const LOADS_AT_ONCE = 3;

interface Progress {
  stage?: Stage;
  /** Meshes that are still to come. */
  awaited: number;
  /** Nodes that have triangles. */
  drawn: number;
  failures: string[];
}

/** Puts a canvas into `holder`, and fills it mesh by mesh. */
export function useStage(
  holder: RefObject<HTMLElement | null>,
  nodes: SceneNode[],
  loadMesh: MeshLoader,
): Progress {
  const [progress, setProgress] = useState<Progress>({ awaited: 1, drawn: 0, failures: [] });
  useEffect(() => {
    const canvas = Object.assign(document.createElement('canvas'), { tabIndex: 0, role: 'img' });
    canvas.ariaLabel = 'The model in 3D. Arrow keys move it, and turn it with Shift.';
    if (!canvas.getContext('webgl2', { antialias: true })) {
      setProgress({
        awaited: 0,
        drawn: 0,
        failures: ['This browser cannot draw in 3D. Switch on WebGL, or use another.'],
      });
      return;
    }
    holder.current?.append(canvas);
    const [stage, stop] = [new Stage(canvas), new AbortController()];
    const queue = [
      ...Map.groupBy(
        placesWhere(nodes, ({ mesh }) => mesh),
        (node) => nodes[node]?.mesh as string,
      ),
    ].reverse();
    setProgress({ stage, awaited: queue.length, drawn: 0, failures: [] });

    async function load([id, users]: [string, number[]]): Promise<void> {
      let [drawn, failure] = [0, 'It has no surface that could be drawn.'];
      try {
        const batches = await batchesOf(await loadMesh(id, stop.signal), nodes, users);
        if (!stop.signal.aborted) stage.add(batches);
        drawn = new Set(batches.flatMap(({ placements }) => placements.map(({ node }) => node))).size;
      } catch (error) {
        failure = (error as Error).message;
      }
      if (stop.signal.aborted) return;
      const failures = drawn > 0 ? [] : [`${nodes[users[0] as number]?.title}: ${failure}`];
      setProgress((before) => ({
        stage,
        awaited: before.awaited - 1,
        drawn: before.drawn + drawn,
        failures: [...before.failures, ...failures],
      }));
    }
    async function work(): Promise<void> {
      for (let next = queue.pop(); next && !stop.signal.aborted; next = queue.pop()) await load(next);
    }
    for (let worker = 0; worker < LOADS_AT_ONCE; worker++) void work();
    return () => {
      stop.abort();
      stage.dispose();
      canvas.remove();
    };
  }, [holder, nodes, loadMesh]);
  return progress;
}
