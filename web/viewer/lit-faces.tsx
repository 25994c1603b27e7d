import { useCallback } from 'react';
import { Surfaces } from './batch.ts';
import { Highlight } from './highlight.ts';
import type { Stage } from './stage.ts';
import { useOverlay } from './stage-hooks.ts';
import { cornersOfFaces } from './topology.ts';
import { SELECTED } from './use-looks.ts';
import type { Faces } from './viewer-context.ts';

export function LitFaces({ stage, lit }: { stage: Stage; lit: Faces }) {
  const make = useCallback(() => {
    const corners = [...stage.batches].flatMap((batch) =>
      batch instanceof Surfaces
        ? batch.shown
            .filter(({ node }) => node === lit.node)
            .flatMap(({ matrix }) =>
              cornersOfFaces(batch.triangles, lit.faces).map((corner) => corner.applyMatrix4(matrix)),
            )
        : [],
    );
    return new Highlight(corners, SELECTED);
  }, [stage, lit]);
  useOverlay(stage, make);
  return null;
}
