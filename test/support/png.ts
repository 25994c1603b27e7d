import { crc32, inflateSync } from 'node:zlib';
import { expect } from 'vitest';

/** Reads an unfiltered RGBA PNG, and checks each chunk's checksum. */
export function readPng(bytes) {
  const png = Buffer.from(bytes);
  expect(png.toString('latin1', 0, 8)).toBe('\x89PNG\r\n\x1a\n');
  const chunks = {};
  for (let at = 8; at < png.length; at += png.readUInt32BE(at) + 12) {
    const body = png.subarray(at + 4, at + 8 + png.readUInt32BE(at));
    expect(png.readUInt32BE(at + 4 + body.length)).toBe(crc32(body));
    chunks[body.toString('latin1', 0, 4)] = body.subarray(4);
  }
  const [width, height, rows] = [
    chunks.IHDR.readUInt32BE(0),
    chunks.IHDR.readUInt32BE(4),
    inflateSync(chunks.IDAT),
  ];
  const at = (x, y) => [...rows.subarray(y * (width * 4 + 1) + 1 + x * 4).subarray(0, 4)];
  return {
    width,
    height,
    at,
    /** The count and the bounds of the opaque pixels that pass a test of their red, green and blue. */
    where(passes = () => true) {
      const found = { count: 0, left: width, right: -1, top: height, bottom: -1 };
      for (let n = 0; n < width * height; n++) {
        const [x, y] = [n % width, Math.floor(n / width)];
        const start = n * 4 + y + 1;
        if (rows[start + 3] < 255 || !passes(rows[start], rows[start + 1], rows[start + 2])) continue;
        found.count++;
        [found.left, found.right] = [Math.min(found.left, x), Math.max(found.right, x)];
        [found.top, found.bottom] = [Math.min(found.top, y), Math.max(found.bottom, y)];
      }
      return found;
    },
  };
}

export const RED = (r, g, b) => r > 2 * g && r > 2 * b;
export const GREEN = (r, g, b) => g > 2 * r && g > 2 * b;
export const BLUE = (r, g, b) => b > 2 * r && b > 2 * g;
export const GREY = (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) < 25;
