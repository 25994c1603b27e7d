import type { Vector } from '../model/product/motion.ts';
import type { Prism } from './prism.ts';

const SEATS = 4;

/** A face mill's body, with a seat on every other side. */
export const CUTTER: Prism = {
  name: 'cutter',
  corners: 2 * SEATS,
  radius: 25,
  height: 40,
  placements: {
    PCS: [
      [0, 0, 0],
      [0, 0, 1],
      [1, 0, 0],
    ],
    MCS: [
      [0, 0, 40],
      [0, 0, 1],
      [1, 0, 0],
    ],
    ...Object.fromEntries(
      Array.from({ length: SEATS }, (_, at) => {
        const outwards: Vector = [
          Math.cos((2 * Math.PI * at) / SEATS),
          Math.sin((2 * Math.PI * at) / SEATS),
          0,
        ];
        const side = 25 * Math.cos(Math.PI / (2 * SEATS));
        return [`CSW1_${at + 1}`, [[side * outwards[0], side * outwards[1], 4], outwards, [0, 0, 1]]];
      }),
    ),
  },
};

/** A square insert, in inches. */
export const INSERT: Prism = {
  name: 'insert',
  corners: 4,
  radius: 0.35,
  height: 0.1875,
  inInches: true,
  placements: {
    MCS: [
      [0, 0, 0.1875],
      [0, 0, -1],
      [1, 0, 0],
    ],
  },
};
