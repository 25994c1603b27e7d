import { multiply } from '../../product/motion.ts';
import { type Colour, type Geometry, linear, type Piece, type PlacedPiece } from '../geometry.ts';

/** web-ifc turns models so that Y is up, and gives metres. */
const Z_UP_MILLIMETRES = [1000, 0, 0, 0, 0, 0, 1000, 0, 0, -1000, 0, 0, 0, 0, 0, 1];

export async function meshBuilding(file: Buffer): Promise<Geometry> {
  const { IfcAPI, LogLevel } = await import('web-ifc');
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(file);
  if (model < 0) throw new Error('Not read');
  const [pieces, placed] = [new Map<string, Piece>(), [] as PlacedPiece[]];
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    // The raw line is read, because exports use types that their schema lacks.
    const object: string = api.GetRawLineData(model, expressID).arguments[0].value;
    for (let at = 0; at < geometries.size(); at++) {
      const { geometryExpressID, color, flatTransformation } = geometries.get(at);
      const colour = [...[color.x, color.y, color.z].map(linear), color.w] as Colour;
      const key = `${geometryExpressID} ${colour}`;
      if (!pieces.has(key)) {
        const geometry = api.GetGeometry(model, geometryExpressID);
        const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
        const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()).slice();
        geometry.delete();
        if (indices.length === 0) continue;
        const positions = vertices.filter((_, at) => at % 6 < 3);
        const normals = vertices.filter((_, at) => at % 6 >= 3);
        pieces.set(key, { primitives: [{ mode: 'triangles', positions, normals, indices, colour }] });
      }
      placed.push({
        piece: pieces.get(key) as Piece,
        matrix: multiply(Z_UP_MILLIMETRES, flatTransformation),
        object,
      });
    }
  });
  api.CloseModel(model);
  return { placed, omissions: [] };
}
