/** The names under which the cache keeps an excerpt, and the meshes and thumbnails that are made of it. */

/** Raise it when meshes are made differently. */
const MESH_VERSION = 4;
/** Raise it when thumbnails are drawn differently. */
const THUMBNAIL_VERSION = 1;

/** The first two are glTF. The last is JSON with the volume, area and bounds of each thing in the mesh. */
export const MESH_FORMS = ['plain', 'compressed', 'measures'] as const;
export type MeshForm = (typeof MESH_FORMS)[number];

export function excerptKey(key: string): string {
  return `excerpt/${key}`;
}

export function meshKey(key: string, form: MeshForm): string {
  return `mesh/${MESH_VERSION}/${key}/${form}`;
}

export function thumbnailKey(key: string): string {
  return `thumbnail/${THUMBNAIL_VERSION}/${key}`;
}
