/** The names under which the cache keeps an excerpt, and the meshes that are made of it. */

/** Raise it when meshes are made differently. */
const MESH_VERSION = 2;

export type MeshForm = 'plain' | 'compressed';

export function excerptKey(key: string): string {
  return `excerpt/${key}`;
}

export function meshKey(key: string, form: MeshForm): string {
  return `mesh/${MESH_VERSION}/${key}/${form}`;
}
