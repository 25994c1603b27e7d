/** Tells whether a fragment does no more with other fragments than to place their products. */
import { LINK } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { replaceNodes } from '../../graph/walk.ts';
import {
  isOrigin,
  mappedRepresentation,
  readAssembly,
  relationshipEnds,
  type Usage,
} from '../../product/assembly.ts';
import type { LoneGraph } from '../../summary/lone-fragment.ts';
import type { Component } from '../outline.ts';

/** These may name another fragment's instances without changing how anything looks. */
const ADMINISTRATION =
  /^(APPLIED_\w+|CC_DESIGN_\w+|PRODUCT_RELATED_PRODUCT_CATEGORY|(ID|NAME|DESCRIPTION)_ATTRIBUTE|PRESENTATION_LAYER_ASSIGNMENT|PROPERTY_DEFINITION)$/;

/**
 * Gives the component of each occurrence by its node, or nothing if the fragment does more. A placement that lies in
 * a component's fragment becomes the origin in the graph, and the component names it.
 */
export function componentsOf({ graph, stubs, files }: LoneGraph): Map<number, Component> | undefined {
  const components = new Map<number, Component>();
  const [placing, origins] = [new Set<number>(), new Set<number>()];
  for (const usage of readAssembly(graph).usages) {
    const [file] = stubs.get(usage.child.node)?.split('#') ?? [];
    const held = heldBy(graph, usage);
    if (!file || !held || stubs.has(held.other ?? -1)) return undefined;
    const [frameFile, frame] = stubs.get(held.frame)?.split('#') ?? [];
    if (frameFile === undefined ? !isOrigin(graph, held.frame) : frameFile !== file) return undefined;
    if (!graph.isInstance(held.frame)) origins.add(held.frame);
    for (const node of [usage.node, ...held.through]) placing.add(node);
    components.set(usage.node, { file, frame });
  }
  const own = [...files.values()].reduce((sum, { table }) => sum + table.count, 0);
  for (let node = 0; stubs.size > 0 && node < own; node++) {
    if (!graph.isInstance(node) || placing.has(node)) continue;
    if (graph.linksOf(node).some((used) => stubs.has(used)) && !graph.is(node, ADMINISTRATION))
      return undefined;
  }
  if (origins.size > 0) {
    const point = graph.add(graph.typeNumber('CARTESIAN_POINT'), "('',(0.,0.,0.))");
    const origin = graph.add(
      graph.typeNumber('AXIS2_PLACEMENT_3D'),
      `('',${String.fromCharCode(LINK)},$,$)`,
      [point],
    );
    replaceNodes(graph, new Map([...origins].map((node) => [node, origin])));
  }
  return components;
}

/** The placements on the component's side and on the other, and the instances that lead to them. */
function heldBy(
  graph: LoneGraph['graph'],
  { placing, transformation, child }: Usage,
): { frame: number; other?: number; through: number[] } | undefined {
  const [shape] = child.representations;
  const mapped = placing.find((node) => graph.is(node, /^MAPPED_ITEM$/));
  if (mapped !== undefined) {
    const map = nodeAt(graph, mapped, 'MAPPED_ITEM.mapping_source');
    const frame = nodeAt(graph, map, 'REPRESENTATION_MAP.mapping_origin');
    return mappedRepresentation(graph, mapped) === shape ? { frame, through: [map] } : undefined;
  }
  const relationship = placing.find((node) => graph.typeOf(node).includes('RELATIONSHIP')) ?? -1;
  const side = relationshipEnds(graph, relationship).indexOf(shape ?? -2);
  const items = graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/)
    ? graph.linksOf(transformation)
    : [];
  const [frame, other] = [items[side], items[1 - side]];
  return frame === undefined || other === undefined
    ? undefined
    : { frame, other, through: [relationship, transformation] };
}
