/** Triangles from the files that `buildScene` makes. Both libraries are large, so each is loaded when it is first needed. */
import { createRequire } from 'node:module';
import { Failure } from '../failure.ts';
import { meshBuilding } from './building/mesher.ts';
import type { Colour, Geometry, PlacedPiece } from './geometry.ts';
import { gltfOf } from './gltf.ts';

interface OcctMesh {
  color?: number[];
  brep_faces: { first: number; last: number; color: number[] | null }[];
  attributes: Record<'position' | 'normal', { array: number[] }>;
  index: { array: number[] };
}

interface Occt {
  ReadStepFile(file: Uint8Array, settings: object): { success: boolean; meshes: OcctMesh[] };
}

const STEEL = [0.45, 0.48, 0.5];

let occt: Promise<Occt> | undefined;

/** Meshes a file as binary glTF, in millimetres with Z up. */
export async function meshOf(file: Buffer): Promise<Buffer> {
  return gltfOf(await geometryOf(file));
}

export async function geometryOf(file: Buffer): Promise<Geometry> {
  try {
    return await (/^FILE_SCHEMA\(\('\s*IFC/im.test(file.toString('latin1', 0, file.indexOf('ENDSEC')))
      ? meshBuilding
      : meshProduct)(file);
  } catch {
    // A library that has thrown may be in any state.
    occt = undefined;
    throw new Failure(
      'unmeshable',
      'The geometry cannot be turned into triangles. Check it in a CAD system, and export it again.',
    );
  }
}

async function meshProduct(file: Buffer): Promise<Geometry> {
  const placed: PlacedPiece[] = [];
  const quiet = (): void => {};
  occt ??= createRequire(import.meta.url)('occt-import-js')({
    print: quiet,
    printErr: quiet,
  }) as Promise<Occt>;
  const { success, meshes } = (await occt).ReadStepFile(file, {
    linearDeflection: 0.002,
    angularDeflection: 0.35,
  });
  if (!success) throw new Error('Not read');
  for (const { color, brep_faces: faces, attributes, index } of meshes) {
    if (index.array.length === 0) continue;
    const whole = faces.length > 0 ? faces : [{ first: 0, last: index.array.length / 3 - 1, color: null }];
    const groups = [
      ...Map.groupBy(
        whole.filter(({ first, last }) => last >= first),
        (face) => String(face.color),
      ).values(),
    ].map((alike) => ({
      colour: [...(alike[0]?.color ?? color ?? STEEL), 1] as Colour,
      indices: Uint32Array.from(
        alike.flatMap(({ first, last }) => index.array.slice(first * 3, last * 3 + 3)),
      ),
    }));
    const positions = Float32Array.from(attributes.position.array);
    const normals = Float32Array.from(attributes.normal.array);
    placed.push({
      piece: { primitives: groups.map((group) => ({ mode: 'triangles', positions, normals, ...group })) },
    });
  }
  return { placed, omissions: [] };
}
