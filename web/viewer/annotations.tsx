/** Draws the models' PMI, either all that is not hidden or as a saved view has it. */
import { type Ref, useEffect, useImperativeHandle, useMemo, useState } from 'react';
import {
  type Box3,
  Color,
  DoubleSide,
  Group,
  LineBasicMaterial,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  Points,
  PointsMaterial,
  Raycaster,
  Vector3,
} from 'three';
import type { SceneNode } from '../../server/api.ts';
import type { Look } from './batch.ts';
import { matrixOf, ownerOf, type Piece, piecesIn } from './batches.ts';
import { IN_FRONT } from './highlight.ts';
import { bearingOf } from './orbit.ts';
import { choicesOf, entriesOf, pmiOf } from './pmi.ts';
import type { MeshLoader } from './shown.ts';
import type { Stage } from './stage.ts';
import { SELECTED } from './use-looks.ts';
import { type Faces, useViewer } from './viewer-context.ts';

const PICK_PIXELS = 4;

/** Gives the annotation at a place on the canvas, if it is nearer than `depth`. */
export type AnnotationPicker = (x: number, y: number, depth: number) => Faces | undefined;

interface Props {
  stage: Stage;
  loadMeshes: MeshLoader;
  lookOf: (node: number) => Look;
  ref: Ref<AnnotationPicker>;
}

export default function Annotations({ stage, loadMeshes, lookOf, ref }: Props) {
  const { scene, view, lit } = useViewer();
  const choices = useMemo(() => choicesOf(scene), [scene]);
  const [picked, pick] = useState<number>();
  const place = picked ?? choices.findIndex(({ shown }) => [...shown.values()].flat().length > 0);
  const shown = useMemo(() => {
    const all = new Map(choices[place]?.shown);
    if (lit?.annotation) all.set(lit.node, [...(all.get(lit.node) ?? []), lit.annotation]);
    return all;
  }, [choices, place, lit]);
  const meshes = [...new Set([...shown.keys()].flatMap((node) => pmiOf(scene, node)?.mesh ?? []))];
  const { files, failures } = useFiles(meshes.join(), loadMeshes);

  const drawing = useMemo(() => {
    const made = new Drawing();
    for (const [node, ids] of shown) {
      const [file, look] = [files.get(pmiOf(scene, node)?.mesh ?? ''), lookOf(node)];
      if (!file || look === 'hidden') continue;
      for (const piece of piecesIn(file)) {
        const annotation = ownerOf(piece) ?? '';
        if (!ids.includes(annotation)) continue;
        const copy = made.draw(piece, lit?.node === node && lit.annotation === annotation);
        copy.matrix = matrixOf(scene.nodes[node] as SceneNode).multiply(piece.matrixWorld);
        if (look.shift)
          copy.matrix.setPosition(new Vector3().setFromMatrixPosition(copy.matrix).add(look.shift));
        copy.userData = { node, annotation };
        made.boxes.push((piece.geometry.boundingBox as Box3).clone().applyMatrix4(copy.matrix));
      }
    }

    return made;
  }, [scene, shown, files, lookOf, lit]);
  useEffect(() => stage.show(drawing), [stage, drawing]);
  useEffect(() => {
    const saved = picked === undefined ? undefined : choices[picked];
    if (!saved?.view) return;
    const matrix = matrixOf(scene.nodes[[...saved.shown.keys()][0] as number] as SceneNode);
    const turned = (vector: number[]): Vector3 => new Vector3().fromArray(vector).transformDirection(matrix);
    const bearing = {
      direction: turned(saved.view.direction).negate().toArray(),
      up: turned(saved.view.up).toArray(),
    };
    stage.fit(bearing);
  }, [stage, picked, files]);
  useImperativeHandle(ref, () => (x, y, depth) => {
    const [caster, threshold] = [new Raycaster(), PICK_PIXELS * stage.orbit.pixel];
    Object.assign(caster, { ray: stage.orbit.rayAt(x, y), far: depth });
    Object.assign(caster.params, { Line: { threshold }, Points: { threshold } });
    const found = caster.intersectObject(drawing)[0]?.object.userData;
    return found && entriesOf(scene, found.node).find(({ annotation }) => annotation === found.annotation);
  });

  if (choices.length === 0) return null;
  return (
    <>
      <select
        aria-label="Annotations"
        value={place}
        onChange={({ target }) => {
          const next = Number(target.value);
          // A saved view has its own up, which must not outlast it.
          if (picked !== undefined && choices[picked]?.view) stage.reset(bearingOf('Corner', view.isYUp));
          pick(next);
        }}
      >
        <option value={-1}>No annotations</option>
        {[...choices.entries()].map(([at, { title }]) => (
          <option key={at} value={at}>
            {title}
          </option>
        ))}
      </select>
      {failures.length > 0 && (
        <details className="tool-card failed">
          <summary>Some annotations cannot be drawn</summary>
          <pre>{failures.join('\n')}</pre>
        </details>
      )}
    </>
  );
}

/** Loads the meshes whose ids are listed, with commas between them. */
function useFiles(
  list: string,
  loadMeshes: MeshLoader,
): { files: Map<string, Object3D>; failures: string[] } {
  const [loaded, setLoaded] = useState({ files: new Map<string, Object3D>(), failures: [] as string[] });
  useEffect(() => {
    const stop = new AbortController();
    const [files, failures, missing] = [
      new Map<string, Object3D>(),
      [] as string[],
      new Set(list ? list.split(',') : []),
    ];
    async function load(): Promise<void> {
      while (missing.size > 0)
        for (const mesh of await loadMeshes([...missing], stop.signal)) {
          missing.delete(mesh.id);
          if ('failure' in mesh) failures.push(mesh.failure);
          else {
            files.set(mesh.id, mesh.file);
            for (const { message } of mesh.file.userData.omissions) failures.push(message);
          }
        }
    }
    void load()
      .catch(({ message }: Error) => failures.push(message))
      .then(() => stop.signal.aborted || setLoaded({ files, failures }));
    return () => stop.abort();
  }, [list, loadMeshes]);
  return loaded;
}

const materials = new Map<string, LineBasicMaterial | MeshBasicMaterial | PointsMaterial>();

class Drawing extends Group {
  readonly boxes: Box3[] = [];
  readonly #ink = new Color(getComputedStyle(document.body).color);

  /** Colours were chosen for the CAD system's background, so they are kept only as a tint of the page's ink. */
  draw(piece: Piece, isLit: boolean): Object3D {
    const own = piece.material.color;
    const isGrey = own.getHSL({ h: 0, s: 0, l: 0 }).s < 0.1;
    const color = isLit ? SELECTED : isGrey ? this.#ink : own.clone().lerp(this.#ink, 0.75);
    const key = `${piece.type} ${color.getHex()}`;
    if (!materials.has(key))
      materials.set(
        key,
        piece instanceof Mesh
          ? new MeshBasicMaterial({ ...IN_FRONT, color, side: DoubleSide })
          : piece instanceof Points
            ? new PointsMaterial({ color, size: 5, sizeAttenuation: false })
            : new LineBasicMaterial({ color }),
      );
    const copy = Object.assign(piece.clone(), { matrixAutoUpdate: false, material: materials.get(key) });
    this.add(copy);
    return copy;
  }

  free(): void {
    for (const piece of this.children) (piece as Piece).geometry.dispose();
  }
}
