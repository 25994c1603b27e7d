/** Reads the colours of a STEP model. */
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, numberAt, stringAt } from '../graph/records.ts';
import { type Assembly, type Usage, usageChain } from './assembly.ts';

/** The parts are sRGB, from 0 to 1. */
export type Rgb = [red: number, green: number, blue: number];

/** Each is undefined where the style says nothing, so that it is inherited. */
export interface Style {
  surface?: Rgb | undefined;
  opacity?: number | undefined;
  /** The colour of curves and points. */
  line?: Rgb | undefined;
}

/** A style that holds only below some occurrences. */
export interface OccurrenceStyle {
  /** The occurrences that must lead there, from the top down. */
  chain: Usage[];
  /** What it colours there, or `NO_NODE` for every body. */
  item: number;
  style: Style;
}

export interface Styles {
  byItem: Map<number, Style>;
  ofOccurrences: OccurrenceStyle[];
}

const NAMED_COLOURS = new Map<string, Rgb>([
  ['black', [0, 0, 0]],
  ['red', [1, 0, 0]],
  ['green', [0, 1, 0]],
  ['blue', [0, 0, 1]],
  ['yellow', [1, 1, 0]],
  ['magenta', [1, 0, 1]],
  ['cyan', [0, 1, 1]],
  ['white', [1, 1, 1]],
]);
const BY_CONTEXT = /^PRESENTATION_STYLE_BY_CONTEXT$/;
/** A colour is at most this many links below the style that has it. */
const DEEPEST_COLOUR = 4;

export function readStyles(graph: InstanceGraph, assembly: Assembly): Styles {
  const styles: Styles = { byItem: new Map(), ofOccurrences: [] };
  const chainAt = chainsByContext(graph, assembly);
  const known = new Map<number, Style>();
  const styleAt = (assignment: number): Style =>
    known.get(assignment) ??
    (known.set(assignment, assignedStyle(graph, assignment)).get(assignment) as Style);
  const styled = graph
    .nodesOf(/^((CONTEXT_DEPENDENT_)?OVER_RIDING_)?STYLED_ITEM$/)
    .filter((node) => !graph.is(node, /ANNOTATION/));
  const isOverriding = (node: number): number => Number(graph.is(node, /OVER_RIDING/));
  for (const node of styled.sort((a, b) => isOverriding(a) - isOverriding(b))) {
    const item = nodeAt(graph, node, 'STYLED_ITEM.item');
    const contexts = graph.is(node, /^CONTEXT_DEPENDENT/)
      ? nodesAt(graph, node, 'CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM.style_context')
      : [];
    for (const assignment of nodesAt(graph, node, 'STYLED_ITEM.styles')) {
      const context = graph.is(assignment, BY_CONTEXT)
        ? nodeAt(graph, assignment, 'PRESENTATION_STYLE_BY_CONTEXT.style_context')
        : NO_NODE;
      // These two forms name an occurrence, and their item is only a token of it.
      const whole = [context, item].flatMap((each) => chainAt.get(each) ?? []);
      const chain = topDown([...new Set([...contexts.flatMap((each) => chainAt.get(each) ?? []), ...whole])]);
      const style = styleAt(assignment);
      if (chain.length > 0)
        styles.ofOccurrences.push({ chain, item: whole.length > 0 ? NO_NODE : item, style });
      else styles.byItem.set(item, over(style, styles.byItem.get(item)));
    }
  }
  return styles;
}

/** A style, with what it leaves open taken from another. A surface's opacity goes with its colour. */
export function over(own: Style | undefined, inherited: Style | undefined): Style {
  return {
    surface: own?.surface ?? inherited?.surface,
    opacity: own?.opacity ?? (own?.surface ? undefined : inherited?.opacity),
    line: own?.line ?? inherited?.line,
  };
}

/** The occurrences that each relationship, mapped item and representation of an occurrence stands for. */
function chainsByContext(graph: InstanceGraph, { usages, definitions }: Assembly): Map<number, Usage[]> {
  const chains = new Map<number, Usage[]>();
  const byNode = new Map(usages.map((usage) => [usage.node, usage]));
  const ofDefinitions = new Set(definitions.flatMap(({ representations }) => representations));
  for (const usage of usages) for (const node of usage.placing) chains.set(node, [usage]);
  for (const tie of graph.nodesOf(/^SHAPE_DEFINITION_REPRESENTATION$/)) {
    const shape = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    const representation = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    const chain = usageChain(graph, nodeAt(graph, shape, 'PROPERTY_DEFINITION.definition')).flatMap(
      (node) => byNode.get(node) ?? [],
    );
    if (chain.length > 0 && !ofDefinitions.has(representation)) chains.set(representation, chain);
  }
  return chains;
}

/** Exporters list a path from either end. */
function topDown(chain: Usage[]): Usage[] {
  return chain.length > 1 && chain[0]?.child !== chain[1]?.parent ? chain.toReversed() : chain;
}

/** What a PRESENTATION_STYLE_ASSIGNMENT says. The front of a surface counts before its back. */
export function assignedStyle(graph: InstanceGraph, assignment: number): Style {
  const members = nodesAt(graph, assignment, 'PRESENTATION_STYLE_ASSIGNMENT.styles');
  const isBack = (usage: number): number =>
    Number(enumerationAt(graph, usage, 'SURFACE_STYLE_USAGE.side') === 'NEGATIVE');
  const [usage = NO_NODE] = members
    .filter((node) => graph.is(node, /^SURFACE_STYLE_USAGE$/))
    .sort((a, b) => isBack(a) - isBack(b));
  const side = nodeAt(graph, usage, 'SURFACE_STYLE_USAGE.style');
  const looks = graph.isInstance(side) ? [...graph.linksOf(side)] : [];
  const renderings = looks.filter((node) => graph.is(node, /^SURFACE_STYLE_RENDERING/));
  const transparent = renderings
    .flatMap((node) => [...graph.linksOf(node)])
    .find((node) => graph.is(node, /^SURFACE_STYLE_TRANSPARENT$/));
  const transparency = numberAt(graph, transparent ?? NO_NODE, 'SURFACE_STYLE_TRANSPARENT.transparency');
  return {
    surface: colourBelow(graph, [
      ...looks.filter((node) => graph.is(node, /^SURFACE_STYLE_FILL_AREA$/)),
      ...renderings,
    ]),
    opacity: transparency === undefined ? undefined : 1 - clamped(transparency),
    line: colourBelow(
      graph,
      members.filter((node) => graph.is(node, /^(CURVE|POINT|FILL_AREA)_STYLE$/)),
    ),
  };
}

function colourBelow(graph: InstanceGraph, nodes: Iterable<number>, depth = 0): Rgb | undefined {
  for (const node of depth > DEEPEST_COLOUR ? [] : nodes) {
    if (graph.is(node, /^COLOUR_RGB$/))
      return (['red', 'green', 'blue'] as const).map((part) =>
        clamped(numberAt(graph, node, `COLOUR_RGB.${part}`) ?? 0),
      ) as Rgb;
    const colour = graph.is(node, /PRE_DEFINED_COLOUR$/)
      ? NAMED_COLOURS.get(stringAt(graph, node, 'PRE_DEFINED_ITEM.name').toLowerCase())
      : graph.isInstance(node) && colourBelow(graph, graph.linksOf(node), depth + 1);
    if (colour) return colour;
  }
  return undefined;
}

function clamped(part: number): number {
  return Math.min(Math.max(part, 0), 1);
}
