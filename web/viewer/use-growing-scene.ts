/** Loads the rest of a scene piece by piece: first what the user has opened, and then the largest assemblies. */
import { useEffect, useMemo, useState } from 'react';
import type { Scene, SceneNode } from '../../server/api.ts';
import { send } from '../api/client.ts';
import { Problem } from '../api/request.ts';
import { branchesAt, type GrowingScene, withPiece } from './growing-scene.ts';

/** Past this many nodes, an assembly is loaded only when it is opened in the tree. */
const MOST_NODES = 100_000;
const BRANCHES_AT_ONCE = 128;
const NO_SCENE: GrowingScene = { nodes: [], anchors: {}, pmi: {}, diagnostics: [], unlisted: new Map() };

export interface Growth {
  scene: GrowingScene;
  /** Whether more nodes will come without being asked for. */
  isGrowing: boolean;
  open(nodes: number[]): void;
  failure: string | undefined;
}

/** It starts again whenever `first` is another object. */
export function useGrowingScene(first: Scene, orphans: boolean): Growth {
  const start = useMemo(() => withPiece(NO_SCENE, [-1], first), [first]);
  const [grown, setGrown] = useState<{ start: GrowingScene; scene: GrowingScene; failure?: string }>();
  const { scene, failure } = grown?.start === start ? grown : { scene: start, failure: undefined };
  const [opened, open] = useState<number[]>([]);
  const urgent = opened.filter((node) => scene.unlisted.has(node)).join();
  useEffect(() => {
    const { nodes, unlisted } = scene;
    const rest =
      nodes.length < MOST_NODES
        ? [...unlisted.keys()].sort((a, b) => widthOf(nodes[b]) - widthOf(nodes[a]))
        : [];
    const tops = [...new Set([...(urgent ? urgent.split(',').map(Number) : []), ...rest])].slice(
      0,
      BRANCHES_AT_ONCE,
    );
    if (tops.length === 0) return;
    const stop = new AbortController();
    grow(scene, tops, { uri: first.uri, orphans }, stop.signal).then(
      (larger) => stop.signal.aborted || setGrown({ start, scene: larger }),
      ({ message }: Error) => stop.signal.aborted || setGrown({ start, scene, failure: message }),
    );
    return () => stop.abort();
  }, [start, scene, urgent, first.uri, orphans]);
  const isGrowing = !failure && scene.unlisted.size > 0 && scene.nodes.length < MOST_NODES;
  return { scene, isGrowing, open, failure };
}

/** If the model turns out not to be readable in pieces, its whole scene takes the place of what has come. */
async function grow(
  scene: GrowingScene,
  tops: number[],
  { uri, orphans }: { uri: string; orphans: boolean },
  signal: AbortSignal,
): Promise<GrowingScene> {
  try {
    const body = { uri, orphans, branches: branchesAt(scene, tops) };
    return withPiece(scene, tops, await send('POST /scene/branches', { body }, signal));
  } catch (error) {
    if (!(error instanceof Problem) || error.body.code !== 'changed') throw error;
    return withPiece(NO_SCENE, [-1], await send('GET /scene', { uri }, signal));
  }
}

function widthOf(node: SceneNode | undefined): number {
  const box = node?.box;
  return box
    ? Math.hypot(...[0, 1, 2].map((axis) => (box[axis + 3] as number) - (box[axis] as number)))
    : Number.MAX_VALUE;
}
