/** Moves and adds up the measures of pieces. */
import { type Matrix, moved, plus, scaleOf, type Vector } from '../product/motion.ts';
import { joinBounds, movedBounds } from './bounds.ts';
import type { Measures } from './geometry.ts';

export function movedMeasures({ volume, area, centroid, bounds }: Measures, matrix: Matrix): Measures {
  const scale = scaleOf(matrix);
  return {
    volume: volume * scale ** 3,
    area: area * scale ** 2,
    centroid: moved(matrix, centroid),
    bounds: movedBounds(bounds, matrix),
  };
}

/** The centroid is that of the volume, or of the area if there is no volume. */
export function totalMeasures(parts: Measures[]): Measures {
  const sum = (key: 'volume' | 'area'): number => parts.reduce((total, part) => total + part[key], 0);
  const [volume, area] = [sum('volume'), sum('area')];
  const shareOf = (part: Measures): number =>
    volume > 0 ? part.volume / volume : area > 0 ? part.area / area : 1 / parts.length;
  const centroid = parts.reduce<Vector>(
    (total, part) => plus(total, part.centroid, shareOf(part)),
    [0, 0, 0],
  );
  return { volume, area, centroid, bounds: joinBounds(parts.map(({ bounds }) => bounds)) };
}
