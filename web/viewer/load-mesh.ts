import { request } from '../api/request.ts';
import type { MeshLoader } from './shown.ts';

export const loadMesh: MeshLoader = async (id, signal) =>
  (await request(`/api/v1/meshes/${id}`, { signal })).arrayBuffer();
