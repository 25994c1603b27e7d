/** Loads the library Manifold. Its own types do not resolve under Node's rules, so what is used is declared here. */
import type { Matrix, Vector } from '../../product/motion.ts';

export interface Manifold {
  transform(matrix: Matrix): Manifold;
  intersect(other: Manifold): Manifold;
  /** Gives its connected pieces. */
  decompose(): Manifold[];
  volume(): number;
  surfaceArea(): number;
  boundingBox(): Record<'min' | 'max', Vector>;
  getMesh(): Mesh;
  delete(): void;
}

interface Mesh {
  vertProperties: Float32Array;
  triVerts: Uint32Array;
  /** Joins the vertices that lie at the same place. */
  merge(): boolean;
}

export interface ManifoldLibrary {
  Mesh: new (options: Omit<Mesh, 'merge'> & { numProp: 3 }) => Mesh;
  Manifold: { new (mesh: Mesh): Manifold; union(bodies: Manifold[]): Manifold };
}

/** Each call gives an instance with memory of its own, which is freed once nothing refers to it. */
export async function loadManifold(): Promise<ManifoldLibrary> {
  const library = await (await import('manifold-3d')).default();
  library.setup();
  return library as unknown as ManifoldLibrary;
}
