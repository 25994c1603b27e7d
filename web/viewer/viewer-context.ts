/** What the panels and tools inside a 3D view know of it. It needs no 3D code. */
import { createContext, use } from 'react';
import type { ShownScene } from './shown.ts';
import type { ViewState } from './view-state.ts';

/** Faces of one occurrence, by their numbers in its mesh. */
export interface Faces {
  node: number;
  faces: number[];
  /** The id of the drawn annotation that is about them. */
  annotation?: string | undefined;
}

/** By node, a CSS colour or `hidden`. A node that has neither is drawn translucent. */
export type Paint = (string | undefined)[];

export interface Viewer {
  scene: ShownScene;
  view: ViewState;
  change(changes: ViewState): void;
  selected: ReadonlySet<number>;
  select(node: number | undefined): void;
  /** The face by which the selection was made, if that was done in the picture. */
  clicked: Faces | undefined;
  lit: Faces | undefined;
  light(faces: Faces | undefined): void;
  paint(paint: Paint | undefined): void;
}

export const ViewerContext = createContext<Viewer | undefined>(undefined);

export function useViewer(): Viewer {
  const viewer = use(ViewerContext);
  if (!viewer) throw new Error('This belongs inside a 3D view.');
  return viewer;
}
