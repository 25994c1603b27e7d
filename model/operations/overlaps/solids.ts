/** Makes solids of meshes, and measures what two have in common, with the library Manifold. */
import { distance, type Matrix, multiply } from '../../product/motion.ts';
import { type Bounds, boundsMeet } from '../../scene/bounds.ts';
import type { Primitive } from '../../scene/geometry.ts';
import type { StoredPiece } from '../../scene/stored-mesh.ts';
import type { Manifold, ManifoldLibrary } from './manifold.ts';
import { type Slack, slackOf } from './slack.ts';

export interface Solid {
  /** It is undefined if no piece of the part is closed. */
  body: Manifold | undefined;
  /** Whether some of its triangles enclose nothing, and are left out. */
  isOpen: boolean;
  slack: Slack[];
  /** How far its flat faces may be off, in millimetres. */
  precision: number;
}

export interface Common {
  volume: number;
  /** How much of it may be owed to the meshes. */
  uncertainty: number;
}

/** Faces that are meant to touch may miss by this many millimetres, and by the rounding of seven digits. */
const [GAP, ROUNDING] = [1e-3, 5e-7];

/** Solids are never freed one by one, so it needs an instance of the library to itself. */
export class Solids {
  readonly #library: ManifoldLibrary;
  readonly #closed = new Map<Primitive[], Manifold | undefined>();

  constructor(library: ManifoldLibrary) {
    this.#library = library;
  }

  of(pieces: StoredPiece[], matrix: Matrix): Solid {
    const solid: Solid = { body: undefined, isOpen: false, slack: [], precision: GAP };
    const bodies: Manifold[] = [];
    for (const piece of pieces) {
      const surfaces = piece.primitives();
      if (!this.#closed.has(surfaces)) this.#closed.set(surfaces, this.#enclose(surfaces));
      const [closed, place] = [this.#closed.get(surfaces), multiply(matrix, piece.matrix)];
      solid.isOpen ||= !closed;
      if (!closed) continue;
      const body = closed.transform(place);
      const [{ vertProperties: positions, triVerts: indices }, width] = [
        closed.getMesh(),
        distance(...boxOf(body)),
      ];
      solid.slack = solid.slack.concat(slackOf({ positions, indices }, place, width));
      solid.precision = Math.max(solid.precision, GAP + ROUNDING * width);
      bodies.push(body);
    }
    return { ...solid, body: bodies.length > 1 ? this.#library.Manifold.union(bodies) : bodies[0] };
  }

  /** Each region that two solids share counts only if it is more than the coarseness of their meshes explains. */
  common(a: Solid, b: Solid): Common {
    const found = { volume: 0, uncertainty: 0 };
    if (!a.body || !b.body) return found;
    const whole = a.body.intersect(b.body);
    for (const region of whole.decompose()) {
      const [volume, box] = [region.volume(), boxOf(region)];
      let uncertainty = (region.surfaceArea() / 2) * (a.precision + b.precision);
      for (const { slack } of [a, b])
        for (const { bounds, length, section } of slack)
          if (boundsMeet(bounds, box)) uncertainty += section * Math.min(length, distance(...box));
      // A region of negative volume is a cavity in another.
      if (Math.abs(volume) > uncertainty) {
        found.volume += volume;
        found.uncertainty += uncertainty;
      }
      region.delete();
    }
    whole.delete();
    return found;
  }

  /** Gives undefined unless the triangles are the whole surface of a solid. */
  #enclose(surfaces: Primitive[], isReversed = false): Manifold | undefined {
    const vertProperties = new Float32Array(surfaces.reduce((sum, each) => sum + each.positions.length, 0));
    const triVerts = new Uint32Array(surfaces.reduce((sum, each) => sum + each.indices.length, 0));
    let [numbers, corners] = [0, 0];
    for (const { positions, indices } of surfaces) {
      vertProperties.set(positions, numbers);
      for (const index of indices) triVerts[corners++] = index + numbers / 3;
      numbers += positions.length;
    }
    const mesh = new this.#library.Mesh({
      numProp: 3,
      vertProperties,
      triVerts: isReversed ? triVerts.reverse() : triVerts,
    });
    // Each face has vertices of its own until they are merged.
    mesh.merge();
    let body: Manifold;
    try {
      body = new this.#library.Manifold(mesh);
    } catch (error) {
      if (error instanceof Error && error.name === 'ManifoldError') return undefined;
      throw error;
    }
    if (body.volume() > 0) return body;
    return isReversed ? undefined : this.#enclose(surfaces, true);
  }
}

function boxOf(body: Manifold): Bounds {
  const { min, max } = body.boundingBox();
  return [min, max];
}
