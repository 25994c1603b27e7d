import { IfcAPI, LogLevel } from 'web-ifc';

const api = new IfcAPI();
await api.Init();
api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);

/**
 * What web-ifc draws of a file: each object's GlobalId, type, count of triangles and box. A box is the least and the
 * greatest x, y and z in metres. Gives undefined if web-ifc does not open the file.
 */
export function drawnObjects(file) {
  const model = api.OpenModel(Buffer.from(file));
  if (model < 0) return undefined;
  const objects = [];
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    let triangles = 0;
    for (let at = 0; at < geometries.size(); at++) {
      const { geometryExpressID, flatTransformation: m } = geometries.get(at);
      const geometry = api.GetGeometry(model, geometryExpressID);
      const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      for (let v = 0; v < vertices.length; v += 6) {
        const [x, up, back] = [0, 1, 2].map(
          (row) =>
            m[row] * vertices[v] + m[4 + row] * vertices[v + 1] + m[8 + row] * vertices[v + 2] + m[12 + row],
        );
        for (const [axis, value] of [x, -back, up].entries()) {
          box[axis] = Math.min(box[axis], value);
          box[axis + 3] = Math.max(box[axis + 3], value);
        }
      }
      triangles += geometry.GetIndexDataSize() / 3;
      geometry.delete();
    }
    const {
      type,
      arguments: [id],
    } = api.GetRawLineData(model, expressID);
    if (triangles > 0)
      objects.push({ id: id?.value, type: api.GetNameFromTypeCode(type).toUpperCase(), triangles, box });
  });
  api.CloseModel(model);
  return objects;
}

/** The boxes of `drawnObjects`, by GlobalId. */
export const drawnBoxes = (file) => new Map(drawnObjects(file).map(({ id, box }) => [id, box]));

/** The objects of `expected` that `actual` lacks, or has elsewhere by more than `metres`. */
export const misplaced = (expected, actual, metres = 1e-4) =>
  [...expected]
    .filter(([id, box]) => !actual.get(id)?.every((value, at) => Math.abs(value - box[at]) <= metres))
    .map(([id, box]) => ({ id, expected: box, actual: actual.get(id) }));
