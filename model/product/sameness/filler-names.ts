/** What exporters write as the name of a geometric item where no person gave it one. */

const ANY_ITEM = 'none|unnamed|unknown|n/a|placement|origin| *';
/** By type, the further words that only say what the item is. On a face or a placement they would be a person's. */
const FILLERS: [type: RegExp, words?: string][] = [
  [/^CARTESIAN_POINT$/, 'ctrl pts|control point'],
  [/^DIRECTION$/, 'axis|refdir|ref_axis|center_axis'],
  [/^(OVER_RIDING_)?STYLED_ITEM$/, '(overriding )?color'],
  [
    /^(AXIS\d_PLACEMENT\w*|VECTOR|LINE|CIRCLE|ELLIPSE|PLANE|\w+_(CURVE|SURFACE)|B_SPLINE_\w+|SURFACE_OF_\w+)$/,
  ],
  [/^(VERTEX_(POINT|LOOP)|ORIENTED_EDGE|EDGE_LOOP|FACE_(OUTER_)?BOUND|ADVANCED_FACE|(CLOSED|OPEN)_SHELL)$/],
  [/^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|SHELL_BASED_SURFACE_MODEL)$|\+GEOMETRIC_REPRESENTATION_ITEM\+/],
];
const FILLER = new RegExp(`^(${ANY_ITEM})$`, 'i');

/** For a face or a placement. */
export function isFillerName(name: string): boolean {
  return FILLER.test(name);
}

/** Blanks such a name in the text of an instance of this type. Undefined for a type that has none. */
export function fillerRemover(type: string): ((text: string) => string) | undefined {
  const found = FILLERS.find(([types]) => types.test(type));
  if (!found) return undefined;
  const firstString = new RegExp(`^([^']*)'(?:${found[1] ?? ''}|${ANY_ITEM})'(?!')`, 'i');
  return (text) => (text.startsWith("('',") ? text : text.replace(firstString, "$1''"));
}
