/** Meshes the excerpt of one STEP product. */
import { messageOf } from '../../failure.ts';
import { distance, isIdentity, multiply, translation } from '../../product/motion.ts';
import { type Bounds, joinBounds } from '../bounds.ts';
import { graphOf } from '../excerpts.ts';
import type { Geometry, Measures, PlacedPiece } from '../geometry.ts';
import { meshExactShape } from './exact-shape.ts';
import { discardOpenCascade, openCascade } from './opencascade.ts';
import type { PartPlan, PlannedShape } from './plan.ts';
import type { MeshedShape } from './surface.ts';
import { meshTessellatedShape } from './tessellated-shape.ts';

const FILE_NAME = '/part.stp';
/** The corners of twins' boxes are closer than this share of the diagonal. */
const TWIN_SHARE = 0.01;

/** A shape's mesh, or why there is none. */
type Outcome = MeshedShape | string;

export async function meshPart(file: Buffer, { shapes }: PartPlan): Promise<Geometry> {
  const outcomes = await meshExactly(
    file,
    shapes.filter((shape) => shape.tessellatedIn === undefined),
  );
  const graph = outcomes.size < shapes.length ? await graphOf(file) : undefined;
  const geometry: Geometry = { placed: [], omissions: [] };
  const faults = new Set<string>();
  for (const planned of shapes) {
    const outcome =
      outcomes.get(planned) ?? meshTessellatedShape(graph as NonNullable<typeof graph>, planned);
    for (const fault of typeof outcome === 'string' ? [outcome] : outcome.faults) faults.add(fault);
    if (typeof outcome === 'string' || outcome.primitives.length === 0) continue;
    const { primitives, origin, solids, measures } = outcome;
    const piece = { primitives };
    for (const [at, { body, matrix: place }] of planned.places.entries()) {
      const matrix = multiply(place, translation(origin));
      geometry.placed.push({
        piece,
        ...(!isIdentity(matrix) && { matrix }),
        body,
        solids,
        measures: measures[at],
      });
    }
  }
  geometry.placed = withoutTwins(geometry.placed, shapes);
  geometry.omissions = [...faults].map((fault) => ({ code: 'not-drawn', message: `${fault}.` }));
  return geometry;
}

/**
 * Exporters give a shape both exactly and as triangles without saying that the two are one. Triangles that fill
 * the box of an exact piece, or of all the exact solids, are taken for such a twin.
 */
function withoutTwins(placed: PlacedPiece[], shapes: PlannedShape[]): PlacedPiece[] {
  const tessellated = new Set(
    shapes.flatMap(({ tessellatedIn, places }) => (tessellatedIn ? places.map(({ body }) => body) : [])),
  );
  if (tessellated.size === 0) return placed;
  const boxOf = ({ measures }: PlacedPiece): Bounds => (measures as Measures).bounds;
  const exact = placed.filter(({ body = -1 }) => !tessellated.has(body));
  const boxes = [...exact.map(boxOf), joinBounds(exact.filter(({ solids }) => solids).map(boxOf))];
  const isTwin = ([least, greatest]: Bounds): boolean =>
    boxes.some(
      ([low, high]) =>
        Math.max(distance(low, least), distance(high, greatest)) < TWIN_SHARE * distance(least, greatest),
    );
  return placed.filter((piece) => !tessellated.has(piece.body ?? -1) || !isTwin(boxOf(piece)));
}

/** If OpenCASCADE crashes on one shape, it is started again for the rest. */
async function meshExactly(file: Buffer, shapes: PlannedShape[]): Promise<Map<PlannedShape, Outcome>> {
  const outcomes = new Map<PlannedShape, Outcome>();
  while (outcomes.size < shapes.length) {
    const outer = await openCascade();
    let current: PlannedShape[] = shapes.slice(outcomes.size);
    try {
      outer.within((scope) => {
        const { FS, STEPControl_Reader } = scope.library;
        const reader = scope.own(new STEPControl_Reader());
        FS.writeFile(FILE_NAME, file);
        const status = reader.ReadFile(FILE_NAME);
        FS.unlink(FILE_NAME);
        if (status !== 'IFSelect_RetDone') throw new Error('it did not read the part');
        for (const planned of shapes.slice(outcomes.size)) {
          current = [planned];
          const meshed = scope.within((inner) => meshExactShape(inner, reader, planned));
          outcomes.set(planned, meshed ?? `OpenCASCADE made no shape of a ${planned.type}`);
        }
      });
    } catch (error) {
      const cause =
        error instanceof Error
          ? messageOf(error)
          : outer.library.getExceptionMessage(error as never).join(': ');
      discardOpenCascade();
      for (const planned of current)
        outcomes.set(
          planned,
          `OpenCASCADE failed on a ${planned.type} (${cause}), which does not mean that the file is at fault`,
        );
    }
  }
  return outcomes;
}
