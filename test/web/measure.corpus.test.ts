import { pathToFileURL } from 'node:url';
import { BufferAttribute, BufferGeometry, Matrix4 } from 'three';
import { expect, test } from 'vitest';
import { geometryOf } from '../../model/scene/mesh.ts';
import { buildScene } from '../../model/scene/scene.ts';
import { edgeFeature, statedCylinder } from '../../web/viewer/measure/features.ts';
import { edgesIn } from '../../web/viewer/topology.ts';
import { CORPUS } from '../support/corpus.ts';
import { resolver } from '../support/exports.ts';
import { askDraw } from '../support/opencascade.ts';

/** Each cylinder and edge of a file's one part, as the measuring tool takes it. */
async function featuresOf(path) {
  const excerpts = new Map();
  const { nodes } = await buildScene(
    resolver(),
    pathToFileURL(path).href,
    async (key, excerpt) => void excerpts.set(key, excerpt),
  );
  const { placed } = await geometryOf(excerpts.get(nodes.find(({ mesh }) => mesh).mesh));
  return placed
    .flatMap(({ piece }) => piece.primitives)
    .flatMap(({ positions, indices, faces = [], cylinders, isEdges }) => {
      const geometry = Object.assign(new BufferGeometry(), { userData: { cylinders } });
      geometry
        .setAttribute('position', new BufferAttribute(positions, 3))
        .setIndex(new BufferAttribute(indices, 1));
      const noise = 2e-7 * positions.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
      if (isEdges) return edgesIn(geometry).map((points) => edgeFeature(points, points[0], noise));
      return faces.flatMap(([face]) => statedCylinder(geometry, face, new Matrix4()) ?? []);
    });
}

test.each(['nist_ctc_01_asme1_ap242-e1.stp', 'nist_ctc_04_asme1_ap242-e1.stp'])(
  'the cylinders of %s are those that OpenCASCADE has, and its exact circles have their radii',
  async (name) => {
    const path = `${CORPUS}step/nist/${name}`;
    // The radii of circles are given as negative numbers.
    const radii = await askDraw(
      path,
      `foreach face [explode s f] { mksurface made $face; if {[regexp {CylindricalSurface.*Radius :(\\S+)} [dump made] -> radius]} { answer $radius } }
      foreach face [explode s f] { foreach edge [explode $face e] { if {![catch {mkcurve made $edge}] && [regexp {Circle.*Radius :(\\S+)} [dump made] -> radius]} { answer -$radius } } }`,
    );
    const features = await featuresOf(path);
    const found = (wanted) =>
      features
        .flatMap(({ kind, radius, isRough }) => (kind === wanted && !isRough ? radius : []))
        .sort((a, b) => a - b);
    const cylinders = radii.filter((radius) => radius > 0).sort((a, b) => a - b);
    expect(found('cylinder')).toEqual(cylinders.map((radius) => expect.closeTo(radius, 6)));
    const circles = radii.flatMap((radius) => (radius < 0 ? -radius : []));
    const lacking = (some, others) =>
      some.filter((radius) => !others.some((other) => Math.abs(other - radius) < 5e-4));
    expect([lacking(found('circle'), circles), lacking(circles, found('circle'))]).toEqual([[], []]);
  },
);
