/** Some programs export a closed surface whose faces point in and out at random. It then seems to have no volume. */
import { cross, dot, plus, scaled, type Vector } from '../../product/motion.ts';
import type { Primitive } from '../geometry.ts';

/**
 * The same triangles, all facing outwards. Gives nothing unless they are one shell without a gap, because a second
 * shell could as well be a cavity as another body.
 */
export function facingOutwards(primitive: Primitive): Primitive | undefined {
  const { positions } = primitive;
  const isTurned = trianglesToTurn(primitive);
  if (!isTurned) return undefined;
  const [indices, normals] = [primitive.indices.slice(), primitive.normals?.slice()];
  const cornersOf = (triangle: number): [Vector, Vector, Vector] =>
    [0, 1, 2].map((at) => vectorAt(positions, indices[triangle * 3 + at] as number)) as [
      Vector,
      Vector,
      Vector,
    ];
  const [base] = cornersOf(0);
  let volume = 0;
  for (const [triangle, turned] of isTurned) {
    const [a, b, c] = cornersOf(triangle);
    volume += (turned ? -1 : 1) * dot(plus(a, base, -1), cross(plus(b, a, -1), plus(c, a, -1)));
  }
  for (const [triangle, turned] of isTurned) {
    if (turned === volume < 0) continue;
    const own = indices.subarray(triangle * 3, triangle * 3 + 3).reverse();
    const [a, b, c] = cornersOf(triangle);
    const facing = cross(plus(b, a, -1), plus(c, a, -1));
    for (const index of own)
      if (normals && dot(vectorAt(normals, index), facing) < 0)
        normals.set(scaled(vectorAt(normals, index), -1), index * 3);
  }
  return { ...primitive, indices, ...(normals && { normals }) };
}

/** By triangle, whether it faces the other way than the first. Neighbours that agree run along their edge in opposite directions. */
function trianglesToTurn({ positions, indices }: Primitive): Map<number, boolean> | undefined {
  const places = Array.from(indices, (index) => String(vectorAt(positions, index)));
  // A triangle's side goes by the corner at which it starts.
  const endsOf = (side: number): string[] =>
    [side, side % 3 === 2 ? side - 2 : side + 1].map((at) => places[at] as string);
  const edges = places.map((_, side) => endsOf(side).sort().join(' '));
  const sidesOf = Map.groupBy(edges.keys(), (side) => edges[side]);
  const isTurned = new Map([[0, false]]);
  // A map's iterator also visits what is added on the way.
  for (const [triangle, turned] of isTurned)
    for (let side = triangle * 3; side < triangle * 3 + 3; side++) {
      const [other, third] = sidesOf.get(edges[side])?.filter((each) => each !== side) ?? [];
      if (other === undefined || third !== undefined) return undefined;
      const [neighbour, wanted] = [Math.floor(other / 3), turned !== (places[side] === places[other])];
      if (isTurned.get(neighbour) === !wanted) return undefined;
      isTurned.set(neighbour, wanted);
    }
  return isTurned.size * 3 === indices.length ? isTurned : undefined;
}

function vectorAt(numbers: ArrayLike<number>, index: number): Vector {
  return [numbers[index * 3], numbers[index * 3 + 1], numbers[index * 3 + 2]] as Vector;
}
