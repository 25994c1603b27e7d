import type { MapReference } from '../product/map-reference.ts';
import type { Matrix } from '../product/motion.ts';
import type { Omission } from './geometry.ts';

export interface SceneNode {
  /** The index of the parent in the list of nodes, which is less than this node's. A root has -1. */
  parent: number;
  title: string;
  /** The product's name, or the IFC object's, as `split` and `diff` have it. */
  name: string;
  /** `PRODUCT`, or the IFC type. */
  type: string;
  /** The name of the occurrence. */
  usage?: string;
  /** An IFC object's GlobalId, if that is not its name and no other object has it. */
  globalId?: string;
  /** What a room is called, since its `title` is usually a number. */
  longName?: string;
  /** The height of a storey, in millimetres. */
  elevation?: number;
  /** The key of a mesh. An IFC mesh has many objects, each placed already and named by `globalId` or else `name`. */
  mesh?: string;
  matrix?: Matrix;
  /** A rough box around a STEP product and all below it, before `matrix`, to show until its mesh or its components have come. */
  box?: number[];
  /** The box lacks something that has not been read, or that has no edges to measure. */
  boxIsPartial?: boolean;
  /** The count of its last children, which are not listed. */
  more?: number;
  tolerances?: string[];
  /** For each tolerance, its faces by their numbers in the mesh. */
  toleranceFaces?: number[][];
  /** Where an IFC project lies on a map. */
  mapReference?: MapReference;
}

export interface Layout {
  nodes: SceneNode[];
  /** For each instance that scene nodes stand for, the `name` or `usage` of those nodes. */
  identities: Map<number, string>;
  /** What is not placed or drawn, and why. */
  omissions: Omission[];
}
