import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { download } from '../api/client.ts';
import type { LoadedMesh, MeshLoader } from './shown.ts';

type Entry = { id: string; failure: string } | { id: string; bytes: number };

const LINE_FEED = 10;

/** The answer is a line of JSON, and then the meshes that it lists. */
export const loadMeshes: MeshLoader = async (ids, signal) => {
  const { body } = await download('POST /meshes', { body: { ids } }, signal);
  const answer = await new Response(body?.pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
  let offset = new Uint8Array(answer).indexOf(LINE_FEED) + 1;
  const entries: Entry[] = JSON.parse(new TextDecoder().decode(answer.slice(0, offset)));
  const loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder);
  return Promise.all(
    entries.map(async (entry): Promise<LoadedMesh> => {
      if ('failure' in entry) return entry;
      offset += entry.bytes;
      const { scene } = await loader.parseAsync(answer.slice(offset - entry.bytes, offset), '');
      return { id: entry.id, file: scene };
    }),
  );
};
