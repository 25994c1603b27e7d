/** The volume, area and bounds of what a scene shows of a product or an IFC object, with all that it holds. */
import { type Diagnostic, isError, wholeFileWarning } from '../../p21/diagnostics.ts';
import { IDENTITY, type Matrix, multiply, plus, scaleOf, type Vector } from '../../product/motion.ts';
import { Resolver, settingsOf } from '../../resolve/resolver.ts';
import { type Bounds, joinBounds, movedBounds } from '../../scene/bounds.ts';
import type { Measures, Omission } from '../../scene/geometry.ts';
import { type Child, type Outline, tooDeep } from '../../scene/outline.ts';
import type { Tree } from '../../scene/tree.ts';
import type { Gauge, Measured } from './gauge.ts';
import { exactBounds, type Solid } from './reach.ts';
import type { Register } from './register.ts';
import { PRODUCT, type Sheet } from './sheets.ts';

/** In millimetres. Each is null if there is nothing to measure. */
export interface Dimensions {
  /** It is also null if nothing is closed. */
  volume: number | null;
  area: number | null;
  bounds: Bounds | null;
  /** The lengths of `bounds` along x, y and z. */
  size: Vector | null;
}

export const NO_DIMENSIONS: Dimensions = { volume: null, area: null, bounds: null, size: null };
/** What a drawing has to say of these things does not bear on any shape. */
const BESIDE_SHAPES = /annotation$|^(undrawn-view|construction-geometry|no-geometry|no-map-position)$/;
const COMPONENTS_AT_ONCE = 64;
const NAMES_LISTED = 5;

/** By outline, its components and where they stand. */
type Structure = Map<Outline, { outline: Outline; matrix: Matrix }[]>;
type Total = Solid & Pick<Measures, 'volume' | 'area'>;

export async function measure(
  resolver: Resolver,
  register: Register,
  sheet: Sheet,
  gauge: Gauge,
  isAnew = false,
): Promise<Dimensions & { diagnostics: Diagnostic[] }> {
  // A room is not drawn, and the sum of its furniture would pass for its volume.
  if (sheet.type === 'IFCSPACE') return { ...NO_DIMENSIONS, diagnostics: [] };
  const { tree, outline } = await register.draw(sheet, resolver, gauge.keep);
  const structure = await structureOf(tree, outline);
  const nodes = [...structure.keys()].map(({ node }) => node);
  const keys = [...new Set(nodes.flatMap(({ mesh }) => mesh ?? []))];
  // The stored drawings have outlived their excerpts, which only drawing anew brings back.
  if (!isAnew && !keys.every(gauge.isKept))
    return measure(
      new Resolver({ ...settingsOf(resolver), summaries: undefined }),
      register,
      sheet,
      gauge,
      true,
    );

  const measured = new Map((await gauge.measure(keys)).map((each, at) => [keys[at], byObject(each)]));
  const [omissions, open] = [new Map<string, Omission>(), new Set<string>()];
  const ownOf = ({ mesh, type, title, name, globalId = name }: Outline['node']): Measures | undefined => {
    const [inMesh, id] = [measured.get(mesh), type === PRODUCT ? '' : globalId];
    for (const { code, message } of [...new Set(['', id])].flatMap(
      (each) => inMesh?.omissions.get(each) ?? [],
    ))
      omissions.set(`${name} ${message}`, {
        code,
        message: type === PRODUCT ? `${title}: ${message}` : message,
      });
    const [, measures, openCount = 0] = inMesh?.objects.get(id) ?? [];
    if (openCount > 0) open.add(title);
    return measures;
  };
  const [top] = structure.keys();
  const total = top && totalOf(top, structure, ownOf, resolver.limits.sceneDepth);
  if (open.size > 0) omissions.set('', openOmission([...open]));
  if (sheet.hasUnplaced)
    omissions.set('unplaced', {
      code: 'quantity-not-measured',
      message: `${sheet.title} states a quantity of some component. Only what it places is measured.`,
    });

  const subjects = new Set<string | undefined>([
    sheet.name,
    ...nodes.map(({ name, globalId = name }) => globalId),
  ]);
  const isTop = (await register.holdersOf(sheet)).length === 0;
  const concerns = (each: Diagnostic): boolean =>
    isError(each) ||
    (!BESIDE_SHAPES.test(each.code) &&
      (isTop || /^no-(unit|project)$/.test(each.code) || subjects.has(each.subject)));
  const messages = new Map([...omissions.values()].map(({ code, message }) => [message, code]));
  const diagnostics = [
    ...tree.diagnostics
      .filter(concerns)
      .map((each) => (isError(each) ? each : { ...each, uri: register.uri })),
    ...[...messages].map(([message, code]) => wholeFileWarning(register.uri, code, message)),
  ];
  if (!total) return { ...NO_DIMENSIONS, diagnostics };
  const bounds = await exactBounds(total, gauge);
  return {
    volume: total.volume || null,
    area: total.area,
    bounds,
    size: plus(bounds[1], bounds[0], -1),
    diagnostics,
  };
}

/** The first outline is the top. Each is listed once, however often it is used. */
async function structureOf(tree: Tree, top: Child['outline'] | undefined): Promise<Structure> {
  const open = async ({
    outline: own,
    matrix = IDENTITY,
  }: Child): Promise<{ outline: Outline; matrix: Matrix }> => {
    const { outline, toFrame } = 'file' in own ? await tree.open(own) : { outline: own, toFrame: undefined };
    return { outline, matrix: toFrame ? multiply(matrix, toFrame) : matrix };
  };
  const structure: Structure = new Map(top ? [[(await open({ outline: top })).outline, []]] : []);
  // A map's iterator also visits what is added on the way.
  for (const [{ children }, components] of structure) {
    for (let first = 0; first < children.length; first += COMPONENTS_AT_ONCE)
      components.push(...(await Promise.all(children.slice(first, first + COMPONENTS_AT_ONCE).map(open))));
    for (const { outline } of components) if (!structure.has(outline)) structure.set(outline, []);
  }
  return structure;
}

function totalOf(
  top: Outline,
  structure: Structure,
  ownOf: (node: Outline['node']) => Measures | undefined,
  mostLevels: number,
): Total | undefined {
  const totals = new Map<Outline, Total | undefined>();
  function sum(outline: Outline, level: number): Total | undefined {
    if (totals.has(outline)) return totals.get(outline);
    if (level > mostLevels) throw tooDeep(mostLevels);
    const own = ownOf(outline.node);
    const components = (structure.get(outline) ?? []).flatMap((each) => {
      const solid = sum(each.outline, level + 1);
      return solid ? { solid, matrix: each.matrix } : [];
    });
    const added = (key: 'volume' | 'area', power: number): number =>
      components.reduce(
        (all, { solid, matrix }) => all + solid[key] * Math.abs(scaleOf(matrix)) ** power,
        own?.[key] ?? 0,
      );
    const boxes = [
      ...(own ? [own.bounds] : []),
      ...components.map(({ solid, matrix }) => movedBounds(solid.box, matrix)),
    ];
    const total = {
      volume: added('volume', 3),
      area: added('area', 2),
      box: joinBounds(boxes),
      own: own && { key: outline.node.mesh as string, box: own.bounds },
      components,
    };
    return totals.set(outline, boxes.length > 0 ? total : undefined).get(outline);
  }
  return sum(top, 0);
}

function byObject({ objects, omissions }: Measured): {
  objects: Map<string, Measured['objects'][number]>;
  omissions: Map<string, Omission[]>;
} {
  return {
    objects: new Map(objects.map((each) => [each[0], each])),
    omissions: Map.groupBy(omissions, ({ object = '' }) => object),
  };
}

function openOmission(titles: string[]): Omission {
  const more = titles.length > NAMES_LISTED ? ` and ${titles.length - NAMES_LISTED} more` : '';
  return {
    code: 'not-closed',
    message: `The volume leaves out surfaces that enclose nothing, in ${titles.sort().slice(0, NAMES_LISTED).join(', ')}${more}.`,
  };
}
