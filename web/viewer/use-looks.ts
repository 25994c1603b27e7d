/** Decides how each node is drawn, and tells the stage. */
import { useEffect, useMemo } from 'react';
import { Color } from 'three';
import type { Look } from './batch.ts';
import { explosionOf } from './explosion.ts';
import type { ShownScene } from './shown.ts';
import type { Stage } from './stage.ts';
import type { Paint } from './viewer-context.ts';

export const SELECTED = new Color('#ff2fb4');
const CHANGES = {
  added: new Color('#22b55a'),
  removed: new Color('#e5372b'),
  changed: new Color('#f5a70a'),
  moved: new Color('#2b46f0'),
};
const UNCHANGED = new Color('#8a979c');
/** An old place stands out from the rest, and still lets the new one be seen where they overlap. */
const OLD_PLACE = { isGhost: true, opacity: 0.35 };

interface Looks {
  isHidden: (node: number) => boolean;
  /** By node, whether it has the colour of the selection. */
  tinted: boolean[] | undefined;
  paint: Paint | undefined;
  explosion: number;
  /** This grows as meshes arrive, so that the explosion is worked out again. */
  drawn: number;
}

export function useLooks(
  stage: Stage | undefined,
  { nodes, isComparison }: ShownScene,
  { isHidden, tinted, paint, explosion, drawn }: Looks,
): (node: number) => Look {
  const isExploded = explosion > 0 && drawn > 0;
  const shifts = useMemo(
    () => (stage && isExploded ? explosionOf(nodes, stage.batches) : undefined),
    [stage, nodes, isExploded, drawn],
  );
  const lookOf = useMemo(() => {
    const colours = new Map(
      [...new Set(paint)].map((css) => [css, css === 'hidden' ? undefined : css && new Color(css)]),
    );
    return (node: number): Look => {
      if (isHidden(node) || paint?.[node] === 'hidden') return 'hidden';
      const shift = shifts?.[node]?.clone().multiplyScalar(explosion);
      if (tinted?.[node]) return { shift, colour: SELECTED, showsThrough: true };
      const change = nodes[node]?.change;
      const colour = change && change !== 'renamed' ? CHANGES[change] : colours.get(paint?.[node]);
      if (colour) return { shift, colour, ...(nodes[node]?.isOldPlace && OLD_PLACE) };
      return isComparison || paint ? { shift, colour: UNCHANGED, isGhost: true } : { shift };
    };
  }, [nodes, isComparison, isHidden, tinted, paint, shifts, explosion]);
  useEffect(() => stage?.restyle(lookOf), [stage, lookOf]);
  useEffect(() => stage?.refit(), [stage, explosion]);
  return lookOf;
}
