/** The cameras of saved views. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, numberAt, stringAt } from '../../graph/records.ts';
import { millimetresIn } from '../../graph/units.ts';
import { columnOf, distance, dot, moved, plus, scaled, type Vector } from '../../product/motion.ts';
import type { Omission } from '../geometry.ts';
import { frameOf, pointOf, Undrawable } from './points.ts';

/** It is in the product's coordinates, in millimetres. `direction` and `up` have length 1. */
export interface Camera {
  name: string;
  position: Vector;
  direction: Vector;
  up: Vector;
  projection: 'parallel' | 'perspective';
  /** The size of the window that is seen, and how far ahead of `position` that window lies. */
  width: number;
  height: number;
  distance: number;
}

export const CAMERA = /^CAMERA_MODEL_(D3(_WITH_HLHSR|_MULTI_CLIPPING)?|WITH_LIGHT_SOURCES)$/;

/** Reads a camera of a draughting model. What cannot be shown of it is added to `omissions`. */
export function cameraOf(
  graph: InstanceGraph,
  camera: number,
  model: number,
  omissions: Omission[],
): Camera | undefined {
  const name =
    stringAt(graph, camera, 'REPRESENTATION_ITEM.name').trim() ||
    stringAt(graph, model, 'REPRESENTATION.name').trim();
  const omit = (what: string): void => {
    omissions.push({
      code: 'undrawn-view',
      message: `The saved view "${name}" ${what}. Look at it in a CAD system.`,
    });
  };
  try {
    const millimetres = millimetresIn(graph, nodeAt(graph, model, 'REPRESENTATION.context_of_items')) ?? 1;
    const read = { name, ...viewpointOf(graph, camera, millimetres) };
    if (graph.is(camera, /_CLIPPING$/)) omit('is a section, but is shown uncut');
    return read;
  } catch (error) {
    if (!(error instanceof Undrawable)) throw error;
    omit(`is left out, because ${error.message}`);
    return undefined;
  }
}

function viewpointOf(graph: InstanceGraph, camera: number, millimetres: number): Omit<Camera, 'name'> {
  const frame = frameOf(graph, nodeAt(graph, camera, 'CAMERA_MODEL_D3.view_reference_system'));
  const [up, axis, origin] = [1, 2, 3].map((column) => columnOf(frame, column)) as [Vector, Vector, Vector];
  const volume = nodeAt(graph, camera, 'CAMERA_MODEL_D3.perspective_of_volume');
  const point = pointOf(graph, nodeAt(graph, volume, 'VIEW_VOLUME.projection_point'));
  const window = nodeAt(graph, volume, 'VIEW_VOLUME.view_window');
  const [plane, width, height] = [
    numberAt(graph, volume, 'VIEW_VOLUME.view_plane_distance'),
    numberAt(graph, window, 'PLANAR_EXTENT.size_in_x'),
    numberAt(graph, window, 'PLANAR_EXTENT.size_in_y'),
  ];
  if (plane === undefined || !width || !height) throw new Undrawable('its window has no place or no size');
  // The eye should be given in the camera's own frame. Older exporters give it in the model's, on the camera's axis.
  const isOnAxis = Math.abs(dot(plus(point, origin, -1), axis)) > 0.9999 * distance(point, origin);
  const eye = point.some(Boolean) && isOnAxis && plane === 0 ? point : moved(frame, point);
  const ahead = plane - dot(plus(eye, origin, -1), axis);
  return {
    position: scaled(eye, millimetres),
    direction: scaled(axis, ahead < 0 ? -1 : 1),
    up,
    projection:
      enumerationAt(graph, volume, 'VIEW_VOLUME.projection_type') === 'CENTRAL' ? 'perspective' : 'parallel',
    width: width * millimetres,
    height: height * millimetres,
    distance: Math.abs(ahead) * millimetres,
  };
}
