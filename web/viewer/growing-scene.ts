/** A scene that is put together from pieces. */
import type { Scene } from '../../server/api.ts';
import { ancestorsOf, type ShownScene } from './shown.ts';

export type GrowingScene = ShownScene & { unlisted: ReadonlyMap<number, number> };

/** What to ask the server for, to get the children that these nodes lack. */
export function branchesAt({ nodes }: GrowingScene, tops: number[]): { path: string[]; skip: number }[] {
  const listed = Map.groupBy(nodes, ({ parent }) => parent);
  return tops.map((top) => ({
    path: (top < 0 ? [] : [top, ...ancestorsOf(nodes, top)])
      .reverse()
      .map((node) => nodes[node]?.usage ?? nodes[node]?.name ?? ''),
    skip: listed.get(top)?.length ?? 0,
  }));
}

/** `tops` are the nodes below which the piece's branches hang. */
export function withPiece(scene: GrowingScene, tops: number[], piece: Scene): GrowingScene {
  const [offset, unlisted] = [scene.nodes.length, new Map(scene.unlisted)];
  for (const [branch, top] of tops.entries()) {
    unlisted.delete(top);
    if (piece.more[branch]) unlisted.set(top, piece.more[branch]);
  }
  const added = piece.nodes.map((node, at) => {
    if (node.more) unlisted.set(offset + at, node.more);
    return { ...node, parent: node.parent < 0 ? (tops[-1 - node.parent] as number) : offset + node.parent };
  });
  const told = new Set(scene.diagnostics.map(({ message }) => message));
  return {
    nodes: scene.nodes.concat(added),
    unlisted,
    anchors: { ...scene.anchors, ...piece.anchors },
    pmi: { ...scene.pmi, ...piece.pmi },
    diagnostics: [...scene.diagnostics, ...piece.diagnostics.filter(({ message }) => !told.has(message))],
  };
}
