import dagre from '@dagrejs/dagre';
import { useMemo, useState } from 'react';
import type { Box } from './population-boxes.ts';

const [WIDTH, HEIGHT, MARGIN] = [200, 34, 16];

interface Props {
  boxes: Box[];
  chosen: Box | undefined;
  choose: (box: Box | undefined) => void;
}

function layOut(boxes: Box[]) {
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: 12,
    edgesep: 8,
    ranksep: 44,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  for (const at of boxes.keys()) graph.setNode(String(at), { width: WIDTH, height: HEIGHT });
  for (const [at, { uses }] of boxes.entries())
    for (const used of uses) graph.setEdge(String(at), String(used), {});
  dagre.layout(graph);
  const edges = graph.edges().map((edge) => ({
    ends: [boxes[Number(edge.v)], boxes[Number(edge.w)]],
    path: curveThrough(graph.edge(edge).points),
  }));
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, edges, centres: boxes.map((_, at) => graph.node(String(at))) };
}

/** Rounds each corner between the middles of its two sides. */
function curveThrough(points: { x: number; y: number }[]): string {
  return points
    .map(({ x, y }, at) => {
      const next = points[at + 1];
      if (at === 0 || !next) return `${at === 0 ? 'M' : 'L'}${x} ${y}`;
      return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
    })
    .join('');
}

export default function PopulationGraph({ boxes, chosen, choose }: Props) {
  const { width, height, edges, centres } = useMemo(() => layOut(boxes), [boxes]);
  const [pointed, setPointed] = useState<Box>();
  const lit = pointed ?? chosen;
  return (
    <div className="graph">
      <div style={{ width, height }}>
        <svg width={width} height={height} aria-hidden="true">
          <marker
            id="arrow"
            viewBox="0 0 8 8"
            refX="8"
            refY="4"
            markerWidth="8"
            markerHeight="8"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0 0L8 4L0 8z" />
          </marker>
          {edges.map(({ ends, path }) => (
            <path
              key={path}
              d={path}
              className={lit && ends.includes(lit) ? 'edge lit' : 'edge'}
              markerEnd="url(#arrow)"
            />
          ))}
        </svg>
        {boxes.map((box, at) => (
          <button
            key={at}
            type="button"
            className={box.integrity}
            title={box.label}
            aria-pressed={box === chosen}
            style={{
              width: WIDTH,
              height: HEIGHT,
              left: centres[at].x - WIDTH / 2,
              top: centres[at].y - HEIGHT / 2,
            }}
            onClick={() => choose(box === chosen ? undefined : box)}
            onPointerEnter={() => setPointed(box)}
            onPointerLeave={() => setPointed(undefined)}
          >
            {box.label}
          </button>
        ))}
      </div>
    </div>
  );
}
