/** Says in a picture's corner how many components it leaves out, such as `+4000`. */

/** Each sign is five rows of three dots, and each row is an octal digit. */
const SIGNS = '75557 26227 71747 71717 55711 74717 74757 71111 75757 75717 02720'.split(' ');
const PLUS = 10;
const [ADVANCE, ROWS, PADDING] = [4, 5, 2];
const [INK, PAPER] = [
  [255, 255, 255, 255],
  [51, 65, 72, 255],
];

/** `pixels` are red, green, blue and alpha in turn, row by row from the top. */
export function stampCount(pixels: Uint8Array, width: number, count: number): void {
  const signs = [PLUS, ...Array.from(String(count), Number)].map((sign) => SIGNS[sign] as string);
  const dot = Math.max(2, Math.round(width / 120));
  const [across, down] = [signs.length * ADVANCE - 1 + 2 * PADDING, ROWS + 2 * PADDING];
  const [left, top] = [width - across * dot, pixels.length / 4 / width - down * dot];
  for (let y = 0; y < down * dot; y++)
    for (let x = 0; x < across * dot; x++) {
      const [column, row] = [Math.floor(x / dot) - PADDING, Math.floor(y / dot) - PADDING];
      const dots = Number(signs[Math.floor(column / ADVANCE)]?.[row] ?? 0);
      pixels.set(dots & (4 >> (column % ADVANCE)) ? INK : PAPER, ((top + y) * width + left + x) * 4);
    }
}
