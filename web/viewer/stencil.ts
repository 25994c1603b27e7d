/**
 * Each opaque body writes its mark into the stencil wherever it is seen, and its edges are drawn only there. By depth
 * alone, the edges of what lies just under a surface, such as rafters under a roof, would speckle through it.
 */
import type { Object3D } from 'three';

/** The marks take the bits below this one, which is left to the caps of a section. */
export const CAP_BIT = 0x80;
/** The background has this, and so do bodies that can be seen through. */
export const NO_MARK = 0;

/** Marks repeat, but bodies whose numbers are close never share one. */
export function markOf(number: number): number {
  return 1 + (number % (CAP_BIT - 1));
}

/** Materials are shared between bodies, so the mark is set just before each is drawn. */
export function withMark(drawn: Object3D, mark: number): Object3D {
  drawn.onBeforeRender = (_renderer, _scene, _camera, _geometry, material) => {
    material.stencilRef = mark;
  };
  return drawn;
}
