import { hash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { memoryContent } from '../../../model/content/content.ts';
import { Failure, Outage } from '../../../model/failure.ts';
import { measuredIn, unmeasured } from '../../../model/operations/properties/gauge.ts';
import { gltfOf } from '../../../model/scene/gltf.ts';
import { loadEncoder } from '../../../model/scene/gltf-buffers.ts';
import { drawableGeometryOf } from '../../../model/scene/mesh.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { excerptKey, MESH_FORMS, meshKey } from './keys.ts';

export interface MeshTask {
  root: string;
  key: string;
}

/** An error would lose its class between threads. */
export type MeshOutcome = 'made' | 'torn' | { unmeshable: string } | { noMesher: string };

/** Meshes a cached excerpt into the cache, in all forms. */
export default async function meshBlob({ root, key }: MeshTask): Promise<MeshOutcome> {
  const blobs = new DiskCache(root);
  const excerpt = await readFile(blobs.pathOf(excerptKey(key)));
  // Excerpts are written without waiting for the disk, so a power cut may have torn this one.
  if (hash('sha256', excerpt) !== key) {
    await blobs.remove(excerptKey(key));
    return 'torn';
  }
  try {
    const geometry = await drawableGeometryOf(excerpt);
    const forms = {
      plain: gltfOf(geometry),
      compressed: gltfOf(geometry, await loadEncoder()),
      measures: Buffer.from(JSON.stringify(measuredIn(geometry))),
    };
    await Promise.all(
      MESH_FORMS.map((form) => blobs.put(meshKey(key, form), memoryContent(forms[form]).chunks())),
    );
    return 'made';
  } catch (error) {
    if (error instanceof Failure) {
      // Each request for the properties of an assembly above it would otherwise try it again.
      await blobs.put(
        meshKey(key, 'measures'),
        memoryContent(JSON.stringify(unmeasured(error.message))).chunks(),
      );
      return { unmeshable: error.message };
    }
    if (error instanceof Outage && error.code === 'no-mesher') return { noMesher: error.message };
    throw error;
  }
}
