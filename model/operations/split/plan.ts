import type { Tags } from '../../p21/value.ts';

/** How a model is to be divided. */
export interface Plan {
  /** In the order in which they are numbered. A node's owner is a place in this list. */
  fragments: PlannedFragment[];
  /** The place of the master file. */
  root: number;
  /** The place of the fragment that others import their common instances from, if they are not copied. */
  library?: number;
  /** A node without an owner is copied into each fragment that uses it. */
  owners: Int32Array;
  /** Nodes, past the graph's instances, that import a copy from one fragment, by its anchor's name. */
  standIns: Map<number, string>;
  /** Nodes to copy along with a node although nothing uses them. */
  companions: Map<number, number[]>;
  /** The anchors that the master file offers. */
  forwarded: { name: string; fragment: number; anchor: string; tags: Tags }[];
  /** A name that a node has of itself, should another fragment need it. */
  nameOf?(node: number): string | undefined;
}

export interface PlannedFragment {
  file: string;
  /** Numbered first, in this order. */
  anchors: [name: string, node: number][];
  /** Numbered next, so that changes to the rest do not move them. */
  leading: number[];
}
