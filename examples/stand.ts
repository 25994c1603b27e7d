/** A stand, and the library of parts that it is put together from. Lengths are in millimetres. */
import type { Vector } from '../model/product/motion.ts';
import type { Prism } from './prism.ts';

const [PLATE, POST] = [8, 70];
const CORNERS = [
  [-38, -38],
  [38, -38],
  [38, 38],
  [-38, 38],
] as const;

export const LIBRARY: Prism[] = [
  {
    name: 'deck',
    corners: 8,
    radius: 75,
    height: PLATE,
    colour: [0.2, 0.55, 0.7],
    catalogue: { number: 'ST-100', revision: 'B', material: 'Aluminium 6082' },
    placements: {},
  },
  {
    name: 'post',
    corners: 6,
    radius: 7,
    height: POST,
    colour: [0.85, 0.68, 0.3],
    catalogue: { number: 'ST-210', revision: 'A', material: 'Brass CW614N' },
    placements: {},
  },
  {
    name: 'cap',
    corners: 6,
    radius: 9,
    height: 6,
    colour: [0.75, 0.77, 0.8],
    catalogue: { number: 'ST-220', revision: 'C', material: 'Stainless steel 1.4301' },
    placements: {},
  },
];

/** Each occurrence, with the library's part and the place of that part's origin. */
export const STAND: { name: string; part: string; at: Vector }[] = [
  { name: 'lower_deck', part: 'deck', at: [0, 0, 0] },
  { name: 'upper_deck', part: 'deck', at: [0, 0, PLATE + POST] },
  ...CORNERS.flatMap(([x, y], at) => [
    { name: `post_${at + 1}`, part: 'post', at: [x, y, PLATE] as Vector },
    { name: `cap_${at + 1}`, part: 'cap', at: [x, y, 2 * PLATE + POST] as Vector },
  ]),
];
