/** A model's tree with each product described once, however often it is used. It is plain data, which can be stored. */
import { Failure } from '../failure.ts';
import { raiseLimit } from '../limits.ts';
import type { Matrix } from '../product/motion.ts';
import type { ProductAnnotations } from './annotations/cut.ts';
import type { SceneNode } from './layout.ts';

export interface Outline {
  /** What every scene node of it has. */
  node: Omit<SceneNode, 'parent' | 'usage' | 'matrix' | 'more'>;
  children: Child[];
  /** Here an annotation's faces have the numbers that they have in the product's mesh. */
  pmi?: ProductAnnotations;
}

export interface Child {
  usage?: string;
  /** Where it stands in its parent. An IFC object has none, because its mesh is placed already. */
  matrix?: Matrix;
  outline: Outline | Component;
}

/** A product that another fragment describes. */
export interface Component {
  file: string;
  /** The anchor of the placement by which it is held, if that is in its own fragment. `matrix` leaves that out. */
  frame?: string | undefined;
}

/** The outlines of a list in which each node follows its parent. */
export function outlinesOf(nodes: SceneNode[]): Outline[] {
  const [roots, all] = [[] as Outline[], [] as Outline[]];
  for (const { parent, ...node } of nodes) {
    const outline = { node, children: [] };
    all.push(outline);
    if (parent < 0) roots.push(outline);
    else all[parent]?.children.push({ outline });
  }
  return roots;
}

export function tooDeep(levels: number): Failure {
  return new Failure(
    'limit',
    `The model has more than ${levels} levels. Open a part of it. ${raiseLimit('sceneDepth')}`,
  );
}

export function tooMany(nodes: number): Failure {
  return new Failure(
    'limit',
    `The model has more than ${nodes} occurrences to list at once. Ask for fewer levels, or open a part of it. ${raiseLimit('sceneNodes')}`,
  );
}
