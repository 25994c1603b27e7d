/** Shows the models' drawn PMI, either all that is not hidden or as a saved view has it. */
import { useEffect, useMemo, useState } from 'react';
import {
  Box3,
  Color,
  DoubleSide,
  Group,
  LineBasicMaterial,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  Points,
  PointsMaterial,
  Vector3,
} from 'three';
import type { SceneNode } from '../../server/api.ts';
import { matrixOf, ownerOf, type Piece, piecesIn } from './batches.ts';
import type { MeshLoader, ShownScene } from './shown.ts';
import type { Stage } from './stage.ts';

type Pmi = ShownScene['pmi'][string];

interface Choice {
  title: string;
  /** The occurrences to annotate, each with the ids of its annotations. */
  shown: { node: SceneNode; mesh: string | undefined; ids: string[] }[];
  view?: Pmi['views'][number];
}

/** More annotated occurrences than this would hide the model. */
const MOST_OCCURRENCES = 50;

interface Props {
  stage: Stage;
  scene: Pick<ShownScene, 'nodes' | 'pmi'>;
  loadMeshes: MeshLoader;
  onShown: (isShown: boolean) => void;
}

export function Annotations({ stage, scene: { nodes, pmi }, loadMeshes, onShown }: Props) {
  const choices = useMemo(() => choicesOf(nodes, pmi), [nodes, pmi]);
  const [chosen, choose] = useState<Choice>();
  const [failures, setFailures] = useState<string[]>([]);
  useEffect(() => {
    if (!chosen) return;
    const stop = new AbortController();
    filesOf(chosen, loadMeshes, stop.signal).then(
      (files) => {
        if (stop.signal.aborted) return;
        const group = drawn(chosen, files);
        stage.overlay(group, new Box3().setFromObject(group));
        setFailures(
          [...files.values()].flatMap(({ userData }) =>
            userData.omissions.map(({ message }: Error) => message),
          ),
        );
        if (chosen.view) lookAs(stage, chosen.view, chosen.shown[0]?.node as SceneNode);
      },
      ({ message }: Error) => stop.signal.aborted || setFailures([message]),
    );
    return () => {
      stop.abort();
      stage.overlay(new Group(), new Box3());
      setFailures([]);
    };
  }, [stage, chosen, loadMeshes]);
  if (choices.length === 0) return null;
  return (
    <>
      <select
        aria-label="Annotations"
        value={choices.findIndex(({ title, view }) => title === chosen?.title && view === chosen.view)}
        onChange={({ target }) => {
          choose(choices[Number(target.value)]);
          onShown(Number(target.value) >= 0);
        }}
      >
        <option value={-1}>No annotations</option>
        {[...choices.entries()].map(([at, { title }]) => (
          <option key={at} value={at}>
            {title}
          </option>
        ))}
      </select>
      {failures.length > 0 && <span role="alert">{failures.join(' ')}</span>}
    </>
  );
}

function choicesOf(nodes: SceneNode[], pmi: ShownScene['pmi']): Choice[] {
  const annotated = nodes.filter(({ name }) => Object.hasOwn(pmi, name)).slice(0, MOST_OCCURRENCES);
  const of = ({ name }: SceneNode): Pmi => pmi[name] as Pmi;
  const usual = annotated.map((node) => ({
    node,
    mesh: of(node).mesh,
    ids: of(node).annotations.flatMap(({ id, isHidden }) => (isHidden ? [] : id)),
  }));
  const products = [...new Map(annotated.toReversed().map((node) => [node.name, node])).values()].reverse();
  return [
    ...(usual.some(({ ids }) => ids.length > 0) ? [{ title: 'Annotations', shown: usual }] : []),
    ...products.flatMap((node) =>
      of(node).views.map((view) => ({
        title: `View: ${products.length > 1 ? `${node.title}, ` : ''}${view.name}`,
        shown: [{ node, mesh: of(node).mesh, ids: view.annotations }],
        view,
      })),
    ),
  ];
}

async function filesOf(
  { shown }: Choice,
  loadMeshes: MeshLoader,
  signal: AbortSignal,
): Promise<Map<string, Object3D>> {
  const [files, ids] = [new Map<string, Object3D>(), [...new Set(shown.flatMap(({ mesh }) => mesh ?? []))]];
  while (files.size < ids.length)
    for (const mesh of await loadMeshes(
      ids.filter((id) => !files.has(id)),
      signal,
    )) {
      if ('failure' in mesh) throw new Error(mesh.failure);
      files.set(mesh.id, mesh.file);
    }
  return files;
}

function drawn({ shown }: Choice, files: Map<string, Object3D>): Group {
  const [group, ink] = [new Group(), new Color(getComputedStyle(document.body).color)];
  for (const { node, mesh, ids } of shown) {
    const file = files.get(mesh ?? '');
    for (const piece of file ? piecesIn(file) : []) {
      if (!ids.includes(ownerOf(piece) ?? '')) continue;
      const matrix = matrixOf(node).multiply(piece.matrixWorld);
      group.add(
        Object.assign(piece.clone(), { matrix, matrixAutoUpdate: false, material: materialFor(piece, ink) }),
      );
    }
  }
  return group;
}

/** Black, white and grey were chosen for the CAD system's background, so they become the page's ink. */
function materialFor(piece: Piece, ink: Color): LineBasicMaterial | MeshBasicMaterial | PointsMaterial {
  const own = piece.material.color;
  const color = own.getHSL({ h: 0, s: 0, l: 0 }).s < 0.1 ? ink : own;
  if (piece instanceof Mesh) return new MeshBasicMaterial({ color, side: DoubleSide });
  return piece instanceof Points
    ? new PointsMaterial({ color, size: 5, sizeAttenuation: false })
    : new LineBasicMaterial({ color });
}

function lookAs(stage: Stage, { direction, up }: Pmi['views'][number], node: SceneNode): void {
  const turned = (vector: number[]): Vector3 =>
    new Vector3().fromArray(vector).transformDirection(matrixOf(node));
  stage.fit(undefined, turned(direction).negate().toArray(), turned(up).toArray());
}
