/** Brings all trades into the coordinates of the first, and into its representation contexts. */
import { GraphEdits, listOf, literal } from '../../graph/edits.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, numberAt, parametersOf } from '../../graph/records.ts';
import { finalReplacement, replaceNodes } from '../../graph/walk.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { MAP_OPERATION } from '../map-reference.ts';
import { IDENTITY, inverse, type Matrix, multiply } from '../motion.ts';
import { ObjectPlacements } from '../object-placement.ts';
import { isSameFrame, setAxes } from './axes.ts';
import { motionBetween } from './map-positions.ts';
import { rootedNodes, shapeOf } from './objects.ts';
import type { Trades } from './trades.ts';

const CONTEXT = /^IFCGEOMETRICREPRESENTATIONCONTEXT$/;
const SUBCONTEXT = /^IFCGEOMETRICREPRESENTATIONSUBCONTEXT$/;
/** The precision, the world coordinate system and true north, which all contexts of a project share. */
const SHARED_PARAMETERS = [3, 4, 5];

/** The trades must be in the same units. */
export function inCommonFrame(graph: InstanceGraph, trades: Trades): InstanceGraph {
  const placements = new ObjectPlacements(graph);
  const dimensionOf = (context: number): number =>
    numberAt(graph, context, 'IFCGEOMETRICREPRESENTATIONCONTEXT.CoordinateSpaceDimension') ?? 0;
  // The 3D contexts come first, so that a trade's first context and first operation are those of its shapes.
  const contexts = trades.inOrder(graph.nodesOf(CONTEXT)).sort((a, b) => dimensionOf(b) - dimensionOf(a));
  const bySource = Map.groupBy(graph.nodesOf(MAP_OPERATION), (node) => sourceOf(graph, node));
  const operations = [...contexts, ...graph.nodesOf(SUBCONTEXT)].flatMap((node) => bySource.get(node) ?? []);
  const firstOfEach = (nodes: number[]): (number | undefined)[] =>
    trades.all.map((trade) => nodes.find((node) => trades.of(node) === trade));
  const [mainContexts, mainOperations] = [firstOfEach(contexts), firstOfEach(operations)];
  const [common, reference] = [mainContexts, mainOperations].map((nodes) =>
    nodes.find((node) => node !== undefined),
  );
  const worldOf = (context = NO_NODE): Matrix =>
    placements.frameOf(nodeAt(graph, context, 'IFCGEOMETRICREPRESENTATIONCONTEXT.WorldCoordinateSystem'));

  const motions = trades.all.map(({ project, rank }) => {
    const [context = common, operation] = [mainContexts[rank], mainOperations[rank]];
    if (reference !== undefined && operation === undefined)
      trades.warn(
        'no-map-position',
        project,
        `The project has no map position, so it is taken to share the coordinates of ${trades.of(reference)?.uri}. Check where it lies.`,
      );
    if (context !== undefined && !isSameFrame(worldOf(context), worldOf(common)))
      trades.warn(
        'other-origin',
        context,
        "Its world coordinate system differs from the first model's, so its objects are moved by the difference. Some programs ignore that system, so check where they lie.",
      );
    const onMap =
      operation === undefined || reference === undefined
        ? IDENTITY
        : motionBetween(graph, trades, [operation, reference], placements.millimetres);
    return [inverse(worldOf(common)), onMap, worldOf(context)].reduce(multiply);
  });

  const edits = new GraphEdits(graph);
  move(edits, trades, placements, motions);
  const merged = mergeContexts(edits, trades, common);
  const result = edits.finish();
  const sources = new Set<number>();
  for (const operation of operations) {
    const source = finalReplacement(merged, sourceOf(graph, operation));
    if (trades.of(operation) === trades.of(reference ?? NO_NODE) && !sources.has(source)) sources.add(source);
    else result.types[operation] = NO_TYPE;
  }
  replaceNodes(result, merged);
  return result;
}

function sourceOf(graph: InstanceGraph, operation: number): number {
  return nodeAt(graph, operation, 'IFCCOORDINATEOPERATION.SourceCRS');
}

/** Moves each placement that depends on no other, and so all that depends on it. */
function move(edits: GraphEdits, trades: Trades, placements: ObjectPlacements, motions: Matrix[]): void {
  const { graph } = edits;
  const moving = motions.map((motion) => (isSameFrame(motion, IDENTITY) ? undefined : motion));
  if (!moving.some(Boolean)) return;
  const requireStill = (node: number, problem: string): void => {
    const trade = trades.of(node);
    if (!trade || moving[trade.rank])
      trades.refuse(
        graph.typeOf(node),
        node,
        `${problem}, so it cannot be moved to its place on the map. Export the models with the same origin.`,
      );
  };
  for (const placement of graph.nodesOf(/^IFCLOCALPLACEMENT$/)) {
    const parts = placements.partsOf(placement);
    if (parts?.parent !== NO_NODE) continue;
    const trade = trades.of(placement);
    if (!trade) requireStill(placement, 'belongs to no one project');
    const motion = trade && moving[trade.rank];
    if (motion)
      setAxes(edits, placement, multiply(motion, placements.frameOf(parts.axes)), placements.millimetres);
  }
  for (const placement of graph.nodesOf(/^IFCLINEARPLACEMENT$/)) requireStill(placement, 'follows a curve');
  for (const node of rootedNodes(graph))
    if (shapeOf(graph, node) !== undefined && placements.nodeOf(node) === undefined)
      requireStill(node, 'has a shape but no placement');
}

/** Gives each context that repeats an earlier trade's with the one that takes its place. */
function mergeContexts(edits: GraphEdits, trades: Trades, common: number | undefined): Map<number, number> {
  const { graph } = edits;
  const [merged, known] = [new Map<number, number>(), new Map<string, number>()];
  for (const context of [CONTEXT, SUBCONTEXT].flatMap((type) => trades.inOrder(graph.nodesOf(type)))) {
    const parent = nodeAt(graph, context, 'IFCGEOMETRICREPRESENTATIONSUBCONTEXT.ParentContext');
    const purpose = parametersOf(graph, context).filter((_, at) => !SHARED_PARAMETERS.includes(at));
    const key = `${finalReplacement(merged, parent)} ${purpose}`;
    const earlier = known.get(key) ?? context;
    known.set(key, earlier);
    if (trades.of(earlier) !== trades.of(context)) merged.set(context, earlier);
    else if (common !== undefined && parent === NO_NODE && trades.of(context) !== trades.of(common))
      for (const at of SHARED_PARAMETERS)
        edits.parameters(context)[at] = edits.parameters(common)[at] ?? literal('$');
  }
  const listed = trades.all
    .flatMap(({ project }) => nodesAt(graph, project, 'IFCCONTEXT.RepresentationContexts'))
    .map((context) => finalReplacement(merged, context));
  if (listed.length > 0)
    edits.set(trades.all[0].project, 'IFCCONTEXT.RepresentationContexts', listOf([...new Set(listed)]));
  return merged;
}
