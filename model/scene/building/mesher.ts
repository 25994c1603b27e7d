/** Meshes an IFC excerpt, and says of each object what is missing from its mesh. */
import { createHash } from 'node:crypto';
import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, stringAt } from '../../graph/records.ts';
import { ifcUnits } from '../../graph/units.ts';
import { usersBy } from '../../graph/users.ts';
import { objectName } from '../../product/building.ts';
import type { Matrix } from '../../product/motion.ts';
import { graphOf } from '../excerpts.ts';
import type { Geometry, Omission, Piece, PlacedPiece, Primitive } from '../geometry.ts';
import { measureTriangles, type Triangles } from '../triangle-measures.ts';
import { isClosed } from './closed.ts';
import { type Fault, itemFaults, openingFaults } from './faults.ts';
import { type Named, omissionOf } from './omissions.ts';
import { withPointsInOrder } from './point-order.ts';
import { primitiveOf } from './primitives.ts';
import { hasShape } from './shapes.ts';
import { meshProducts } from './web-ifc.ts';
import { facingOutwards } from './winding.ts';

/** Throws only if web-ifc cannot be loaded or cannot open the file. */
export async function meshBuilding(file: Buffer): Promise<Geometry> {
  const graph = withPointsInOrder(await graphOf(file));
  const [project = -1] = graph.nodesOf(/^IFCPROJECT$/);
  const { millimetres = 1000 } = ifcUnits(graph, project);
  const voidsOf = usersBy(graph, /^IFCRELVOIDSELEMENT$/, 'IFCRELVOIDSELEMENT.RelatingBuildingElement');
  const openingsOf = (hosts: number[]): number[] =>
    voidsOf(hosts).map((node) => nodeAt(graph, node, 'IFCRELVOIDSELEMENT.RelatedOpeningElement'));
  const products = productsOf(graph);
  const openings = new Set(openingsOf(products));
  const emptyOpenings = new Set(openings);
  const pieces = new Pieces();
  const placed: PlacedPiece[] = [];
  // An object may have several stand-ins with the same fault.
  const omissions = new Map<string, Omission>();

  const schema = /FILE_SCHEMA.*?'(\s*IFC[^']*)/is.exec(
    file.toString('latin1', 0, file.indexOf('ENDSEC')),
  )?.[1];
  // Openings are tried first and on their own, to learn which of them cut nothing.
  await meshProducts(graph, schema ?? '', [...new Set([...openings, ...products])], (product, result) => {
    const meshes = (typeof result === 'string' ? [] : result).flatMap((mesh) => {
      const primitive = primitiveOf(mesh);
      return primitive ? [{ ...mesh, primitive }] : [];
    });
    if (openings.has(product)) {
      if (meshes.some(({ mode }) => mode === 'triangles')) emptyOpenings.delete(product);
      return;
    }
    const object = namedAs(graph, product);
    for (const { primitive, matrix, item } of meshes) {
      const inMillimetres = matrix.map((value, at) => (at % 4 < 3 ? value * millimetres : value));
      placed.push({
        ...pieces.place(primitive, inMillimetres, graph.is(item, /^IFCADVANCEDBREP/)),
        object: object.id,
      });
    }
    const [own, meshed] = [openingsOf([product]), meshes.map(({ item }) => item)];
    const faults: Fault[] =
      typeof result === 'string'
        ? [['mesher-failed', `is not drawn, because the library web-ifc crashed on it (${result})`]]
        : [
            ...itemFaults(graph, product, meshed, own.length > 0),
            ...openingFaults(graph, own, emptyOpenings, meshed),
          ];
    for (const [code, problem] of faults)
      omissions.set(`${object.id} ${problem}`, omissionOf(object, code, problem));
  });
  return { placed, omissions: [...omissions.values()] };
}

/** One solid gives different meshes where openings cut it, so pieces are shared by what they hold. */
class Pieces {
  readonly #known = new Map<string, KnownPiece>();

  /** web-ifc meshes each face of a curved B-rep alone, which leaves slits between them. */
  place(primitive: Primitive, matrix: Matrix, isCurved: boolean): PlacedPiece {
    const { mode, colour, positions, normals, indices } = primitive;
    const hash = createHash('sha256').update(`${mode} ${colour} ${positions.length}`);
    for (const numbers of [positions, normals, indices]) if (numbers) hash.update(numbers);
    const key = hash.digest('base64');
    const known = this.#known.get(key) ?? pieceOf(primitive, isCurved);
    this.#known.set(key, known);
    const { piece, triangles, isSolid } = known;
    return { piece, matrix, measures: measureTriangles([triangles], matrix, isSolid) };
  }
}

interface KnownPiece {
  piece: Piece;
  triangles: Triangles;
  isSolid: boolean;
}

function pieceOf(given: Primitive, isCurved: boolean): KnownPiece {
  if (given.mode !== 'triangles')
    return { piece: { primitives: [given] }, triangles: { ...given, indices: [] }, isSolid: false };
  const solid = isCurved || isClosed(given) ? given : facingOutwards(given);
  return { piece: { primitives: [solid ?? given] }, triangles: solid ?? given, isSolid: solid !== undefined };
}

function productsOf(graph: InstanceGraph): number[] {
  // Most instances are points and faces, which this passes over without reading them.
  return graph
    .nodesOf(/^IFC(?!CARTESIAN|DIRECTION|FACE|POLYLOOP|INDEXED)/)
    .filter((node) => hasShape(graph, node));
}

/** A stand-in gives the type of its object as its `ObjectType`. */
function namedAs(graph: InstanceGraph, product: number): Named {
  const [type, stated] = [graph.typeOf(product), stringAt(graph, product, 'IFCOBJECT.ObjectType')];
  return {
    id: stringAt(graph, product, 'IFCROOT.GlobalId'),
    title: objectName(graph, product),
    type: /^IFC[A-Z\d]+$/.test(stated) ? stated : type,
  };
}
