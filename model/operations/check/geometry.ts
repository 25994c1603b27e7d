/** Compares the volumes, areas and centroids that an export states with those of its geometry. */
import { type Diagnostic, error, locate, wholeFileWarning } from '../../p21/diagnostics.ts';
import { readAssembly } from '../../product/assembly.ts';
import { distance, IDENTITY, type Matrix, multiply, type Vector } from '../../product/motion.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import { readValidationProperties, type StatedValue } from '../../product/validation-properties.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type LaidOut, layOut } from '../../scene/drawing.ts';
import type { Geometry, Measures } from '../../scene/geometry.ts';
import { movedMeasures, totalMeasures } from '../../scene/measures.ts';
import { geometryOf } from '../../scene/mesh.ts';
import type { Outline } from '../../scene/outline.ts';

export interface GeometryCheck {
  /** The stated values that were compared, and those among them that differ. */
  compared: number;
  differing: number;
  /** The stated values of other kinds, and those about shapes that could not be measured whole. */
  notCompared: number;
}

/** A volume or an area may differ by this share of itself, and a centroid by this share of the shape's diagonal. */
const ALLOWED = { volume: 0.005, area: 0.005, centroid: 0.001 };
/** Small parts are exported with too few digits for that, so a centroid may always be off by this many millimetres. */
const ALLOWED_MILLIMETRES = 0.02;

export async function checkGeometry(
  resolver: Resolver,
  uri: string,
): Promise<{ diagnostics: Diagnostic[]; geometry: GeometryCheck }> {
  const excerpts = new Map<string, Buffer>();
  const keep = async (key: string, excerpt: Buffer): Promise<void> => void excerpts.set(key, excerpt);
  const { model, sources } = await layOut(resolver, uri, keep, {});
  const { graph } = model;
  const { stated, others } = readValidationProperties(graph);
  const byDefinition = new Map([...sources].map(([outline, { definition }]) => [definition?.node, outline]));
  const usages = new Map(readAssembly(graph).usages.map((usage) => [usage.node, usage]));
  const measurer = new Measurer(excerpts, sources);

  const geometry = { compared: 0, differing: 0, notCompared: others };
  const faults: { fragment: Fragment; offset: number; message: string }[] = [];
  for (const value of stated) {
    const usage = usages.get(value.subject);
    const outline = byDefinition.get(usage?.child.node ?? value.subject);
    const pieces =
      outline &&
      (await measurer.piecesOf(outline, usage ? occurrenceMatrix(graph, usage) : IDENTITY, value.items));
    const measures = pieces && relevantTo(value, pieces);
    if (!outline || !measures) {
      geometry.notCompared++;
      continue;
    }
    geometry.compared++;
    const difference = differenceOf(value, measures);
    if (!difference) continue;
    // Creo states a whole part's values on one of its solids.
    const ofPart = value.items && relevantTo(value, (await measurer.piecesOf(outline, IDENTITY)) ?? []);
    if (ofPart && !differenceOf(value, ofPart)) continue;
    geometry.differing++;
    const message = `The file states that ${usage ? 'an occurrence of ' : value.items ? 'a shape of ' : ''}${outline.node.title} has ${difference}. The geometry has changed since the export, or is read otherwise than it was meant. Compare it in the CAD system that wrote it.`;
    faults.push({ ...model.locationOf(value.node), message });
  }
  const diagnostics = [...measurer.gaps].map((message) =>
    wholeFileWarning(model.root.uri, 'not-measured', message),
  );
  for (const [fragment, own] of Map.groupBy(faults, (fault) => fault.fragment)) {
    const findings = await locate(
      fragment.text,
      own.map(({ message, offset }) => error('validation-property', message, offset)),
    );
    for (const finding of findings) diagnostics.push({ ...finding, uri: fragment.uri });
  }
  return { diagnostics, geometry };
}

/** Meshes a product only when a value is stated about it. */
class Measurer {
  readonly gaps = new Set<string>();
  readonly #excerpts: Map<string, Buffer>;
  readonly #geometries = new Map<string, Geometry>();

  readonly #sources: LaidOut['sources'];

  constructor(excerpts: Map<string, Buffer>, sources: LaidOut['sources']) {
    this.#sources = sources;
    this.#excerpts = excerpts;
  }

  /** The measures of each piece in and below an outline, or only of some of its own. Nothing if any is not known. */
  async piecesOf(outline: Outline, matrix: Matrix, items?: number[]): Promise<Measures[] | undefined> {
    const { placed, omissions } = await this.#geometryAt(outline.node.mesh);
    for (const { message } of omissions)
      this.gaps.add(
        `The values that are stated for ${outline.node.title} and its assemblies were not compared. ${message}`,
      );
    if (omissions.length > 0) return undefined;
    const pieces = placed.flatMap(({ body = -1, measures }) => {
      const { item = -1, holders = [] } = this.#sources.get(outline)?.bodies[body] ?? {};
      const isMeant = !items || [item, ...holders].some((node) => items.includes(node));
      return measures && isMeant ? movedMeasures(measures, matrix) : [];
    });
    for (const occurrence of items ? [] : outline.children) {
      const below = await this.piecesOf(
        occurrence.outline as Outline,
        multiply(matrix, occurrence.matrix as Matrix),
      );
      if (!below) return undefined;
      for (const piece of below) pieces.push(piece);
    }
    return pieces;
  }

  async #geometryAt(key: string | undefined): Promise<Geometry> {
    if (key === undefined) return { placed: [], omissions: [] };
    if (!this.#geometries.has(key)) {
      const { placed, omissions } = await geometryOf(this.#excerpts.get(key) as Buffer);
      // The triangles are not needed, and would fill the memory.
      this.#geometries.set(key, {
        placed: placed.map((each) => ({ ...each, piece: { primitives: [] } })),
        omissions,
      });
    }
    return this.#geometries.get(key) as Geometry;
  }
}

/** A value is about the solids, unless it says otherwise or there is none. */
function relevantTo({ ofSheets, quantity }: StatedValue, pieces: Measures[]): Measures | undefined {
  const solids = pieces.filter(({ volume }) => volume > 0);
  const sheets = pieces.filter(({ volume, area }) => volume <= 0 && area > 0);
  const meant = ofSheets || (solids.length === 0 && quantity !== 'volume') ? sheets : solids;
  return meant.length > 0 ? totalMeasures(meant) : undefined;
}

function differenceOf({ quantity, numbers }: StatedValue, measures: Measures): string | undefined {
  const spell = (values: number[]): string => values.map((value) => Number(value.toPrecision(7))).join(', ');
  if (quantity === 'centroid') {
    const allowed = Math.max(ALLOWED.centroid * distance(...measures.bounds), ALLOWED_MILLIMETRES);
    return distance(numbers as Vector, measures.centroid) <= allowed
      ? undefined
      : `its centroid at (${spell(numbers)}) mm, and the geometry has it at (${spell(measures.centroid)})`;
  }
  const [stated = 0] = numbers;
  const [what, unit] = quantity === 'volume' ? ['a volume', 'mm³'] : ['an area', 'mm²'];
  return Math.abs(stated - measures[quantity]) <= ALLOWED[quantity] * Math.abs(stated)
    ? undefined
    : `${what} of ${spell(numbers)} ${unit}, and the geometry has ${spell([measures[quantity]])}`;
}
