import { useEffect, useMemo, useState } from 'react';
import { Vector3 } from 'three';
import { below, placesWhere, type ShownNode } from './shown.ts';
import type { Stage } from './stage.ts';

/** More labels than this would hide the model. The tree still marks every occurrence with a tolerance. */
const MOST_LABELS = 20;
const MOST_LINES = 3;

interface Props {
  stage: Stage;
  nodes: ShownNode[];
  isHidden: (node: number) => boolean;
}

/** Labels each occurrence that has tolerances. The meshes must have loaded, since they give the positions. */
export function ToleranceLabels({ stage, nodes, isHidden }: Props) {
  const labels = useMemo(
    () =>
      placesWhere(nodes, ({ tolerances }) => tolerances)
        .slice(0, MOST_LABELS)
        .map((node) => {
          const inside = below(nodes, new Set([node]));
          const box = stage.boxOf((each) => inside[each] === true);
          return { node, foot: box.getCenter(new Vector3()).setZ(box.max.z) };
        }),
    [stage, nodes],
  );
  const [, redraw] = useState({});
  useEffect(() => {
    stage.onDraw = () => labels.length > 0 && redraw({});
  }, [stage, labels]);
  return labels
    .filter(({ node }) => !isHidden(node))
    .map(({ node, foot }) => {
      const [left, top] = stage.project(foot);
      const texts = nodes[node]?.tolerances ?? [];
      return (
        <div key={node} className="flag" style={{ left, top }}>
          {texts.length > MOST_LINES ? `${texts.length} tolerances` : texts.join('\n')}
        </div>
      );
    });
}
