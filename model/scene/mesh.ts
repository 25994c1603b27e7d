/** Triangles from the files that `buildScene` makes. Both libraries are large, so each is loaded when it is first needed. */
import { createRequire } from 'node:module';
import { Failure } from '../failure.ts';
import { multiply } from '../product/motion.ts';
import { type Colour, GltfBuilder } from './gltf.ts';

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
/** web-ifc turns models so that Y is up, and gives metres. */
const Z_UP_MILLIMETRES = [1000, 0, 0, 0, 0, 0, 1000, 0, 0, -1000, 0, 0, 0, 0, 0, 1];

let occt: Promise<Occt> | undefined;

/** Meshes a file as binary glTF, in millimetres with Z up. */
export async function meshOf(file: Buffer): Promise<Buffer> {
  const gltf = new GltfBuilder();
  try {
    await (/^FILE_SCHEMA\(\('\s*IFC/im.test(file.toString('latin1', 0, file.indexOf('ENDSEC')))
      ? meshBuilding
      : meshProduct)(file, gltf);
  } catch {
    // A library that has thrown may be in any state.
    occt = undefined;
    throw new Failure(
      'unmeshable',
      'The geometry cannot be turned into triangles. Check it in a CAD system, and export it again.',
    );
  }
  return gltf.build();
}

async function meshProduct(file: Buffer, gltf: GltfBuilder): Promise<void> {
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
    gltf.node({
      mesh: gltf.mesh(
        Float32Array.from(attributes.position.array),
        Float32Array.from(attributes.normal.array),
        groups,
      ),
    });
  }
}

async function meshBuilding(file: Buffer, gltf: GltfBuilder): Promise<void> {
  const { IfcAPI, LogLevel } = await import('web-ifc');
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(file);
  if (model < 0) throw new Error('Not read');
  const meshes = new Map<string, number>();
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    // The raw line is read, because exports use types that their schema lacks.
    const object: string = api.GetRawLineData(model, expressID).arguments[0].value;
    for (let at = 0; at < geometries.size(); at++) {
      const { geometryExpressID, color, flatTransformation } = geometries.get(at);
      const colour = [...[color.x, color.y, color.z].map((part) => part ** 2.2), color.w] as Colour;
      const key = `${geometryExpressID} ${colour}`;
      if (!meshes.has(key)) {
        const geometry = api.GetGeometry(model, geometryExpressID);
        const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
        const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()).slice();
        geometry.delete();
        if (indices.length === 0) continue;
        meshes.set(
          key,
          gltf.mesh(
            vertices.filter((_, at) => at % 6 < 3),
            vertices.filter((_, at) => at % 6 >= 3),
            [{ colour, indices }],
          ),
        );
      }
      gltf.node({
        mesh: meshes.get(key) as number,
        matrix: multiply(Z_UP_MILLIMETRES, flatTransformation),
        extras: { object },
      });
    }
  });
  api.CloseModel(model);
}
