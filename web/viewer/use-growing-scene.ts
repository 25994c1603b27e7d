/** Loads the rest of a scene piece by piece: first what the user has opened, and then the largest assemblies. */
import { useEffect, useState } from 'react';
import type { Scene, SceneNode } from '../../server/api.ts';
import { send } from '../api/client.ts';
import { branchesAt, type GrowingScene, withPiece } from './growing-scene.ts';

/** Past this many nodes, an assembly is loaded only when it is opened in the tree. */
const MOST_NODES = 100_000;
const BRANCHES_AT_ONCE = 128;
const NO_SCENE: GrowingScene = { nodes: [], anchors: {}, pmi: {}, diagnostics: [], unlisted: new Map() };

/** Give the component that uses it a `key` that changes with `first`. */
export function useGrowingScene(
  first: Scene,
  orphans: boolean,
): { scene: GrowingScene; open(nodes: number[]): void; failure: string | undefined } {
  const [scene, setScene] = useState(() => withPiece(NO_SCENE, [-1], first));
  const [opened, open] = useState<number[]>([]);
  const [failure, setFailure] = useState<string>();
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
    const branches = branchesAt(scene, tops);
    const stop = new AbortController();
    send('POST /scene/branches', { body: { uri: first.uri, orphans, branches } }, stop.signal).then(
      (piece) => stop.signal.aborted || setScene(withPiece(scene, tops, piece)),
      ({ message }: Error) => stop.signal.aborted || setFailure(message),
    );
    return () => stop.abort();
  }, [scene, urgent, first.uri, orphans]);
  return { scene, open, failure };
}

function widthOf(node: SceneNode | undefined): number {
  const box = node?.box;
  return box
    ? Math.hypot(...[0, 1, 2].map((axis) => (box[axis + 3] as number) - (box[axis] as number)))
    : Number.MAX_VALUE;
}
