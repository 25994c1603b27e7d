/** A comparison reuses the walks and hashes of its two models. They must be what it would have worked out itself. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from '../../../model/graph/analysis.ts';
import { InstanceGraph } from '../../../model/graph/graph.ts';
import { deepHashes, revisedHashes } from '../../../model/graph/hash.ts';
import { joinGraphs, joinWalks } from '../../../model/graph/join.ts';
import { bottomUp, extendedWalk } from '../../../model/graph/walk.ts';

const NODES = fc.array(
  fc.record({ type: fc.constantFrom('A', 'B', 'C'), links: fc.array(fc.nat(), { maxLength: 2 }) }),
  { minLength: 1, maxLength: 10 },
);

/** Links lead to any of the first `targets` nodes, so they may form cycles. */
function withNodes(graph, nodes, targets = nodes.length) {
  for (const { type, links } of nodes)
    graph.add(
      graph.typeNumber(type),
      `(${links.map(() => '\x01')})`,
      links.map((link) => link % targets),
    );
  return graph;
}

/** Two graphs, and one that has both and some unused nodes after them. */
function joined(first, second, unused) {
  const sides = [first, second].map((nodes) => analyse(withNodes(new InstanceGraph(), nodes)));
  const graph = joinGraphs(...sides.map((side) => side.graph));
  return { sides, graph: withNodes(graph, unused, graph.size) };
}

test('a walk that is joined and extended is the walk of the whole', () =>
  fc.assert(
    fc.property(NODES, NODES, NODES, (first, second, unused) => {
      const { sides, graph } = joined(first, second, unused);
      expect(extendedWalk(graph, joinWalks(sides[0].walk, sides[1].walk))).toEqual(bottomUp(graph));
    }),
    { seed: 1 },
  ));

test('hashes that are revised are those that the new rules give from the start', () =>
  fc.assert(
    fc.property(NODES, NODES, NODES, (first, second, unused) => {
      const { sides, graph } = joined(first, second, unused);
      const differsAt = (node) => graph.typeOf(node) === 'C';
      const special = (node, hashes) => {
        if (differsAt(node)) hashes.set(node, node, 7);
        return differsAt(node);
      };
      const [walk, earlier] = [bottomUp(graph), { hashes: sides.map(({ hashes }) => hashes), differsAt }];
      expect(revisedHashes(graph, walk, earlier, special).halves).toEqual(
        deepHashes(graph, walk, special).halves,
      );
    }),
    { seed: 1 },
  ));
