/** What a 3D view shows, as plain data that can be stored or put into an address. It needs no 3D code. */
import type { Scene, SceneNode } from '../../server/api.ts';
import { decoded } from '../address.ts';
import { ancestorsOf, placesWhere } from './shown.ts';

/**
 * One occurrence, by its top product's `name` and then each `usage` down to it. A single step stands for all nodes
 * that have it as their anchor, `name`, `usage`, GlobalId or type. That is enough for an IFC object.
 */
export type NodePath = string[];

/** It is in the model's coordinates, in millimetres. */
export interface Viewpoint {
  /** The point in the middle of the picture. */
  target: number[];
  /** It points from the target to the camera. */
  direction: number[];
  up: number[];
  /** How much of the model the picture shows from its bottom to its top. */
  height: number;
}

export interface Section {
  /** X, Y and Z are 0, 1 and 2. */
  axis: number;
  /** Where the cut lies, as a share of the model's extent along the axis. */
  share: number;
  /** What lies beyond the cut is taken away, or what lies before it if this is set. */
  isFlipped: boolean;
}

export interface ViewState {
  selection?: NodePath | undefined;
  /** Nodes that are selected in place of a `selection`, by their indexes. They do not go into an address. */
  chosen?: number[] | undefined;
  /** Without it, the whole model is seen from a corner. */
  camera?: Viewpoint | undefined;
  section?: Section | undefined;
  /** How far the parts are drawn apart, from 0 to 1. */
  explosion?: number | undefined;
  isYUp?: boolean | undefined;
  /** The property to colour by: its group if only one counts, and then its name. It is empty until one is chosen. */
  colour?: string[] | undefined;
}

/** A button that stays on a node as the picture moves. */
export interface Marker {
  path: NodePath;
  /** A character or two, such as a count. */
  text: string;
  /** What it stands for, in words. */
  label: string;
  onClick: () => void;
}

const AXES = 'xyz';

const stepOf = ({ usage, name }: SceneNode): string => usage ?? name;

export function pathOf(nodes: SceneNode[], node: number): NodePath {
  const steps = nodes[node]?.type.startsWith('IFC') ? [node] : [node, ...ancestorsOf(nodes, node)];
  return steps.reverse().map((each) => stepOf(nodes[each] as SceneNode));
}

/** Gives none if the path leads nowhere in this scene, or to nodes that have not been loaded yet. */
export function nodesAt({ nodes, anchors }: Pick<Scene, 'nodes' | 'anchors'>, path: NodePath): number[] {
  const [first] = path;
  if (first === undefined) return [];
  if (path.length === 1) {
    const identity = Object.hasOwn(anchors, first) ? anchors[first] : first;
    return placesWhere(nodes, ({ name, usage, globalId, type }) =>
      [name, usage, globalId, type].includes(identity),
    );
  }
  return path.reduce(
    (parents, step) => placesWhere(nodes, (node) => parents.includes(node.parent) && stepOf(node) === step),
    [-1],
  );
}

/** The parameters of an address's query. Those that the view does not need are there too, without a value. */
export function queryOf(view: ViewState): Record<string, string | undefined> {
  const { selection, camera, section, explosion, isYUp, colour } = view;
  return {
    select: joined(selection),
    camera:
      camera &&
      [...camera.target, ...camera.direction, ...camera.up, camera.height]
        .map((value) => Number(value.toFixed(5)))
        .join('_'),
    section: section && `${section.isFlipped ? '-' : ''}${AXES[section.axis]}${section.share}`,
    explode: explosion ? String(explosion) : undefined,
    up: isYUp ? 'y' : undefined,
    colour: joined(colour),
  };
}

/** A parameter that makes no sense is passed over. */
export function viewIn(query: URLSearchParams): ViewState {
  const [, sign, axis = '', share] = /^(-?)([xyz])(1|0(?:\.\d+)?)$/.exec(query.get('section') ?? '') ?? [];
  const explosion = Number(query.get('explode'));
  return {
    selection: stepsIn(query.get('select')),
    camera: viewpointIn(query.get('camera') ?? ''),
    section: share ? { axis: AXES.indexOf(axis), share: Number(share), isFlipped: sign === '-' } : undefined,
    explosion: explosion > 0 && explosion <= 1 ? explosion : undefined,
    isYUp: query.get('up') === 'y' || undefined,
    colour: stepsIn(query.get('colour')),
  };
}

function joined(steps: string[] | undefined): string | undefined {
  return steps?.map((step) => step.replace(/[%/]/g, encodeURIComponent)).join('/') || undefined;
}

function stepsIn(text: string | null): string[] | undefined {
  return text ? text.split('/').map(decoded) : undefined;
}

function viewpointIn(text: string): Viewpoint | undefined {
  const numbers = text.split('_').map(Number);
  const [target, direction, up] = [numbers.slice(0, 3), numbers.slice(3, 6), numbers.slice(6, 9)];
  const height = numbers[9] ?? 0;
  const isSound = numbers.every(Number.isFinite) && height > 0 && direction.some(Boolean) && up.some(Boolean);
  return isSound ? { target, direction, up, height } : undefined;
}
