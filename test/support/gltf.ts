import { validateBytes } from 'gltf-validator';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

/** The errors and warnings of Khronos's validator. */
export async function complaintsAbout(bytes) {
  const { issues } = await validateBytes(new Uint8Array(bytes), { maxIssues: 0 });
  return issues.messages
    .filter(({ severity }) => severity < 2)
    .map(({ code, pointer }) => `${code} ${pointer}`);
}

export const jsonOf = (bytes) => JSON.parse(bytes.toString('utf8', 20, 20 + bytes.readUInt32LE(12)));

export const parsed = async (bytes) =>
  (await new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, '')).scene;
