/** Runs web-ifc. It is large, so it is loaded when it is first needed, and then kept for all files of a thread. */
import type { FlatMesh, IfcAPI } from 'web-ifc';
import { Failure, messageOf, Outage } from '../../failure.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { GraphWriter } from '../../graph/write.ts';
import { newHeader } from '../../p21/header.ts';
import { type Matrix, multiply } from '../../product/motion.ts';
import { semaphore } from '../../semaphore.ts';
import { type Colour, linear, type Primitive } from '../geometry.ts';

/** What web-ifc makes of one item of a shape. */
export interface ItemMesh {
  /** The item's node, or one that the item uses. */
  item: number;
  mode: Primitive['mode'];
  /** Each vertex is a position and a normal. Lines have indices for one unbroken run. */
  vertices: Float32Array;
  indices: Uint32Array;
  colour: Colour | undefined;
  /** It leads to the project's coordinates, in the project's unit. */
  matrix: Matrix;
}

const MODES = ['triangles', 'lines', 'points'] as const;
/** web-ifc turns models so that Y is up. */
const Z_UP = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1];

let library: IfcAPI | undefined;
/** A crash spoils the library for every file that is open in it. */
const alone = semaphore(1);

/** Of the three schemas that web-ifc reads, the nearest. Editions differ little in how they describe shapes. */
export function nearestSchema(name: string): string {
  const [, edition = '', extension] = /^\s*IFC[\s_-]*(\d)(?:[X._](\d))?/i.exec(name) ?? [];
  if (edition === '1' || edition === '2') return 'IFC2X3';
  return edition === '4' && !Number(extension) ? 'IFC4' : 'IFC4X3';
}

/** Tells `take` of each product's meshes, or in words of how web-ifc crashed on it. */
export function meshProducts(
  graph: InstanceGraph,
  schema: string,
  products: number[],
  take: (product: number, result: ItemMesh[] | string) => void,
): Promise<void> {
  const file = written(graph, nearestSchema(schema));
  return alone(async () => {
    let opened: Opened | undefined;
    try {
      for (const product of products) {
        let result: ItemMesh[] | string | undefined;
        while (result === undefined) {
          opened ??= await open(file);
          try {
            result = meshesOf(opened, product);
            opened.isFresh = false;
          } catch (error) {
            // Earlier work may have used up or damaged its memory, so only a crash of a fresh library counts.
            if (opened.isFresh) result = messageOf(error);
            [library, opened] = [undefined, undefined];
          }
        }
        take(product, result);
      }
    } finally {
      if (opened) close(opened);
    }
  });
}

/** Each instance has its node's number plus one. */
function written(graph: InstanceGraph, schema: string): Buffer {
  const header = newHeader({ name: '', description: '', schemas: [schema], stamp: new Date(0) });
  const nodes = Int32Array.from({ length: graph.size }, (_, node) => node);
  const writer = new GraphWriter(
    graph,
    nodes.map((node) => node + 1),
  );
  const instances = nodes.filter((node) => graph.isInstance(node));
  return Buffer.concat([...writer.file({ header, anchors: [], references: [] }, instances, false)]);
}

interface Opened {
  api: IfcAPI;
  model: number;
  /** The library has done nothing else since it was loaded. */
  isFresh: boolean;
}

async function open(file: Buffer): Promise<Opened> {
  const isFresh = library === undefined;
  library ??= await load();
  try {
    const model = library.OpenModel(file, { EXPORT_POLYLINES: true });
    if (model < 0) throw new Error('it gives no reason');
    return { api: library, model, isFresh };
  } catch (error) {
    library = undefined;
    if (!isFresh) return open(file);
    throw new Failure(
      'unmeshable',
      `The library web-ifc failed to open geometry that Anchorage has read (${messageOf(error)}). If it ran out of memory, divide the model into more storeys. Otherwise report this as a fault of Anchorage.`,
    );
  }
}

async function load(): Promise<IfcAPI> {
  try {
    const { IfcAPI, LogLevel } = await import('web-ifc');
    const api = new IfcAPI();
    await api.Init();
    api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
    return api;
  } catch (error) {
    throw new Outage(
      'no-mesher',
      'The library web-ifc, which draws buildings, did not load. Check the free memory, or install Anchorage again.',
      error,
    );
  }
}

function close({ api, model }: Opened): void {
  try {
    api.CloseModel(model);
  } catch {
    // The meshes are made, so only the next file needs a sound library.
    library = undefined;
  }
}

function meshesOf({ api, model }: Opened, product: number): ItemMesh[] {
  const meshes: ItemMesh[] = [];
  const read = ({ geometries }: FlatMesh): void => {
    for (let at = 0; at < geometries.size(); at++) {
      const { geometryExpressID, geomType, color, hasColor, flatTransformation } = geometries.get(at);
      const geometry = api.GetGeometry(model, geometryExpressID);
      meshes.push({
        item: geometryExpressID - 1,
        mode: MODES[geomType] ?? 'triangles',
        vertices: api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize()),
        indices: api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()),
        colour: hasColor
          ? ([...[color.x, color.y, color.z].map(linear), color.w].map(withinOne) as Colour)
          : undefined,
        matrix: multiply(Z_UP, flatTransformation),
      });
      geometry.delete();
    }
    // The list is a copy in the library's memory, which its types do not say.
    (geometries as unknown as { delete(): void }).delete();
  };
  api.StreamMeshes(model, [product + 1], read, false);
  return meshes;
}

function withinOne(part: number): number {
  return Math.min(Math.max(part || 0, 0), 1);
}
