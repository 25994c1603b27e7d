import { download } from '../api/client.ts';
import type { MeshLoader } from './shown.ts';

export const loadMesh: MeshLoader = async (id, signal) =>
  (await download('GET /meshes/:id', { id }, signal)).arrayBuffer();
