/** Turns a canvas into pixels. It lights the surfaces, darkens their edges, and averages the samples. */
import { unit } from '../../product/motion.ts';
import type { Canvas } from './canvas.ts';

/** The lamp stands above the viewer's left shoulder. */
const [LAMP_X, LAMP_Y, LAMP_Z] = unit([-0.35, -0.6, 0.72]);
const LIGHT = { ambient: 0.25, frontal: 0.25, lamp: 0.62 };
/** Every colour gets this much white, so that the shape of a black part can be seen. */
const SHEEN = 0.04;
/** The share of its light that an edge keeps. */
const EDGE_LIGHT = 0.22;
/** Two surfaces meet in an edge if the cosine of their angle is less than this. */
const CREASE = 0.85;
/** A sample lies on another surface if it is further than this from its neighbour's plane. */
const STEP = 1.5;

/** Each pixel is a square of `samples` by `samples`. Where nothing is drawn, it is transparent. */
export function shade(canvas: Canvas, samples: number): Uint8Array {
  const { width, height, normals, paintAt, paints } = canvas;
  turnNormalsToViewer(canvas);
  const edges = edgesOf(canvas);
  const columns = width / samples;
  const sums = new Float32Array((paintAt.length / samples ** 2) * 4);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const sample = y * width + x;
      if (paintAt[sample] === -1) continue;
      const { colour } = paints[paintAt[sample] as number] as Canvas['paints'][number];
      const facing = normals[sample * 3 + 2] as number;
      const lit =
        LAMP_X * (normals[sample * 3] as number) +
        LAMP_Y * (normals[sample * 3 + 1] as number) +
        LAMP_Z * facing;
      const light =
        (LIGHT.ambient + LIGHT.frontal * facing + LIGHT.lamp * Math.max(0, lit)) *
        (edges[sample] ? EDGE_LIGHT : 1);
      const pixel = (Math.floor(y / samples) * columns + Math.floor(x / samples)) * 4;
      for (let part = 0; part < 4; part++)
        (sums[pixel + part] as number) +=
          part === 3 ? 1 : light * (SHEEN + (1 - SHEEN) * (colour[part] as number));
    }
  const pixels = new Uint8ClampedArray(sums.length);
  for (let pixel = 0; pixel < sums.length; pixel += 4) {
    const covered = sums[pixel + 3] as number;
    if (covered === 0) continue;
    for (let part = 0; part < 3; part++)
      pixels[pixel + part] = 255 * srgb((sums[pixel + part] as number) / covered);
    pixels[pixel + 3] = (255 * covered) / samples ** 2;
  }
  return new Uint8Array(pixels.buffer);
}

function srgb(linear: number): number {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** Exporters do not agree on which side of a face is outside. This also gives each normal the length one. */
function turnNormalsToViewer({ normals }: Canvas): void {
  for (let at = 0; at < normals.length; at += 3) {
    const x = normals[at] as number;
    const y = normals[at + 1] as number;
    const z = normals[at + 2] as number;
    const length = Math.sqrt(x * x + y * y + z * z) * (z < 0 ? -1 : 1) || 1;
    normals[at] = x / length;
    normals[at + 1] = y / length;
    normals[at + 2] = z / length;
  }
}

/** Edges are found in the picture, so they include outlines, and models without edges of their own have them too. */
function edgesOf({ width, depths, normals, paintAt, paints }: Canvas): Uint8Array {
  const along = (sample: number, x: number, y: number, z: number): number =>
    x * (normals[sample * 3] as number) +
    y * (normals[sample * 3 + 1] as number) +
    z * (normals[sample * 3 + 2] as number);
  const isApart = (own: number, other: number, x: number, y: number): boolean => {
    const paint = paintAt[own] as number;
    const otherPaint = paintAt[other] as number;
    if (paint === -1 || otherPaint === -1) return paint !== otherPaint;
    const z = (depths[other] as number) - (depths[own] as number);
    const at = other * 3;
    return (
      paints[paint]?.thing !== paints[otherPaint]?.thing ||
      along(own, normals[at] as number, normals[at + 1] as number, normals[at + 2] as number) < CREASE ||
      Math.min(Math.abs(along(own, x, y, z)), Math.abs(along(other, x, y, z))) > STEP
    );
  };
  const edges = new Uint8Array(paintAt.length);
  for (let sample = 0; sample < edges.length - width; sample++) {
    if (isApart(sample, sample + 1, 1, 0)) edges[sample] = edges[sample + 1] = 1;
    if (isApart(sample, sample + width, 0, 1)) edges[sample] = edges[sample + width] = 1;
  }
  return edges;
}
