/**
 * Describes each product once, however often it is used: its mesh, and where its components stand. A product
 * gets a second outline only where a colour or a tolerance is set on one of its occurrences.
 */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import type { Limits } from '../../limits.ts';
import type { Assembly, Definition, Usage } from '../../product/assembly.ts';
import { Bodies, type Body, constructionItems, type OwnGeometry } from '../../product/bodies.ts';
import { itemTopologyReader } from '../../product/brep.ts';
import type { Matrix } from '../../product/motion.ts';
import { occurrencePlacement } from '../../product/placement.ts';
import type { Feature } from '../../product/pmi/features.ts';
import { mainOf, type Product } from '../../product/products.ts';
import { extentOf } from '../../product/size.ts';
import { over, readStyles, type Style, type Styles } from '../../product/styles.ts';
import type { ProductAnnotations } from '../annotations/cut.ts';
import { movedBounds } from '../bounds.ts';
import type { Excerpts } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import { type Outline, tooDeep, tooMany } from '../outline.ts';
import { type Boxed, boxAround, UNMEASURED, withComponents } from '../product-box.ts';
import { type Cut, cutPart } from './plan.ts';

/** A tolerance or a datum, in words. */
type Flag = { text: string; on: Feature };

/** What an outline was made from. Geometry that belongs to no product has no definition. */
export interface OutlineSource {
  definition: Definition | undefined;
  bodies: Body[];
  cut: Cut | undefined;
}

export interface Products {
  assembly: Assembly;
  products: Product[];
  tolerances: Flag[];
  annotations: Map<Product, ProductAnnotations>;
}

/** Something that is set on an occurrence. `chain` has the usages that are still to be passed on the way there. */
interface Setting {
  id: number;
  chain: number[];
  tolerance?: Flag;
  style?: Style;
  item?: number;
}

export class Outliner {
  readonly omissions = new Map<string, Omission>();
  readonly sources = new Map<Outline, OutlineSource>();
  /** Whether an assembly says more of a component than where it stands, or does not say that clearly. */
  reachesIntoComponents = false;
  readonly #graph: InstanceGraph;
  readonly #annotations: Products['annotations'];
  readonly #topologyOf: ReturnType<typeof itemTopologyReader>;
  readonly #excerpts: Excerpts;
  readonly #limits: Limits;
  readonly #bodies: Bodies;
  readonly #styles: Styles;
  readonly #products = new Map<Definition, Product>();
  readonly #usageNames = new Map<Usage, string>();
  readonly #ownTolerances: Map<number, Flag[]>;
  /** By the first usage of their chains. */
  readonly #settings: Map<number | undefined, Setting[]>;
  readonly #made = new Map<string, Outline>();
  readonly #geometries = new Map<Definition, OwnGeometry>();
  readonly #above = new Set<Definition>();

  constructor(
    graph: InstanceGraph,
    { assembly, products, tolerances, annotations }: Products,
    excerpts: Excerpts,
    limits: Limits,
  ) {
    this.#annotations = annotations;
    this.#topologyOf = itemTopologyReader(graph);
    this.#graph = graph;
    this.#excerpts = excerpts;
    this.#limits = limits;
    this.#bodies = new Bodies(graph, assembly, limits.sceneNodes);
    this.#styles = readStyles(graph, assembly);
    for (const product of products) {
      for (const definition of product.definitions) this.#products.set(definition, product);
      for (const { usage, name } of product.occurrences)
        this.#usageNames.set(usage, `${product.name}.${name}`);
    }
    this.#ownTolerances = Map.groupBy(tolerances, ({ on }) => on.definition);
    const settings = [
      ...tolerances.map((tolerance) => ({ chain: tolerance.on.chain, tolerance })),
      ...this.#styles.ofOccurrences.map(({ chain, ...rest }) => ({
        chain: chain.map(({ node }) => node),
        ...rest,
      })),
    ];
    this.#settings = Map.groupBy(
      settings.map((setting, id) => ({ id, ...setting })),
      ({ chain }) => chain[0],
    );
  }

  /** The outlines of all that is no other's component. */
  async roots(): Promise<Outline[]> {
    const roots: Outline[] = [];
    const all = [...this.#products];
    for (const [definition, { definitions, parents }] of all) {
      const isTop = definitions[0] === definition && parents.size === 0;
      const hasContent = (): boolean =>
        definition.components.length > 0 || this.#geometryOf(definition).bodies.length > 0;
      if (definition.uses.length === 0 && (isTop || hasContent()))
        roots.push(await this.#outline(definition, [], {}));
    }
    // Products that only contain each other have no top.
    for (const [definition] of all.toReversed())
      if (definition.uses.length > 0 && !this.#geometries.has(definition))
        roots.push(await this.#outline(definition, [], {}));
    if (constructionItems(this.#graph).length > 0)
      this.#omit(
        'construction-geometry',
        "The model has construction geometry, such as a designer's planes and axes. That is no part of a product's shape, and is not drawn.",
      );
    return [...roots, ...(await this.#loose())];
  }

  async #outline(definition: Definition, settings: Setting[], inherited: Style): Promise<Outline> {
    const key = JSON.stringify([
      definition.node,
      settings.map(({ id, chain }) => [id, chain.length]),
      inherited,
    ]);
    const known = this.#made.get(key);
    if (known) return known;
    const { sceneDepth, sceneNodes } = this.#limits;
    if (this.#above.size >= sceneDepth) throw tooDeep(sceneDepth);
    if (this.#made.size >= sceneNodes) throw tooMany(sceneNodes);
    const product = this.#products.get(definition) as Product;
    const { name, occurrences } = product;
    const title = product.title || name;
    const arrived = settings.filter(({ chain }) => chain.length === 0);
    const geometry = this.#geometryOf(definition);
    const cut = await this.#cut({ name, title }, geometry, arrived, inherited);
    const tolerances = [
      ...(this.#ownTolerances.get(definition.node) ?? []),
      ...arrived.flatMap(({ tolerance }) => tolerance ?? []),
    ];
    const pmi = mainOf(product) === definition && this.#annotations.get(product);
    const inMesh = meshNumbering(pmi || tolerances.length > 0 ? cut : undefined);
    const outline: Outline = {
      node: {
        title,
        name,
        type: 'PRODUCT',
        ...(cut && { mesh: cut.mesh }),
        ...(tolerances.length > 0 && {
          tolerances: tolerances.map(({ text }) => text),
          toleranceFaces: tolerances.map(({ on }) => inMesh(on.faces)),
        }),
      },
      children: [],
    };
    if (pmi)
      outline.pmi = {
        ...pmi,
        annotations: pmi.annotations.map((each) => ({ ...each, faces: inMesh(each.faces) })),
      };
    this.sources.set(outline, { definition, bodies: geometry.bodies, cut });

    const handedDown = definition.representations.reduce(
      (style, node) => over(this.#styles.byItem.get(node), style),
      inherited,
    );
    this.#above.add(definition);
    for (const { usage } of occurrences.filter((each) => each.usage.parent === definition)) {
      const usageName = this.#usageNames.get(usage) as string;
      if (this.#above.has(usage.child)) {
        this.#omit(
          'assembly-loop',
          `The occurrence ${usageName} is not drawn, because it makes an assembly contain itself.`,
          name,
        );
        continue;
      }
      const below = [
        ...arrived.filter(({ style }) => style),
        ...[...settings, ...(this.#settings.get(usage.node) ?? [])]
          .filter(({ chain }) => chain[0] === usage.node)
          .map((setting) => ({ ...setting, chain: setting.chain.slice(1) })),
      ];
      const component = await this.#outline(usage.child, below, handedDown);
      const { matrix, fault } = occurrencePlacement(this.#graph, usage);
      if (fault && (component.node.mesh || component.children.length > 0))
        this.#omit(
          'not-placed',
          `The occurrence ${usageName} may be drawn in the wrong place, because ${fault}.`,
          name,
        );
      this.reachesIntoComponents ||=
        below.length > 0 || fault !== undefined || Object.values(handedDown).some(Boolean);
      outline.children.push({ usage: usageName, matrix, outline: component });
    }
    const components = outline.children.map(({ outline: component, matrix }): [Boxed, Matrix] => [
      (component as Outline).node,
      matrix as Matrix,
    ]);
    Object.assign(outline.node, withComponents(this.#boxOf(geometry.bodies), components));
    this.#above.delete(definition);
    this.#made.set(key, outline);
    return outline;
  }

  #boxOf(bodies: Body[]): Boxed {
    const extents = [...Map.groupBy(bodies, ({ matrix }) => matrix)].map(([matrix, together]) => {
      const extent = extentOf(
        this.#graph,
        this.#topologyOf(together.map(({ item, representation }) => [item, representation])),
      );
      return extent && movedBounds(extent, matrix);
    });
    const known = extents.filter((extent) => extent !== undefined);
    return { ...boxAround(known), ...(known.length < extents.length && UNMEASURED) };
  }

  #geometryOf(definition: Definition): OwnGeometry {
    if (!this.#geometries.has(definition)) this.#geometries.set(definition, this.#bodies.of(definition));
    return this.#geometries.get(definition) as OwnGeometry;
  }

  /** A setting from higher up wins over one from below. */
  async #cut(
    { name, title }: Pick<Product, 'name' | 'title'>,
    { bodies, faults }: OwnGeometry,
    settings: Setting[],
    inherited: Style,
  ): Promise<Cut | undefined> {
    const setOn = (item: number): Style | undefined =>
      settings.reduce<Style | undefined>(
        (style, setting) => (setting.item === item ? over(style, setting.style) : style),
        undefined,
      );
    const styleOf = (item: number): Style => over(setOn(item), this.#styles.byItem.get(item));
    const whole = { inherited, imposed: setOn(NO_NODE) ?? {} };
    const cut =
      bodies.length > 0 ? await cutPart(this.#graph, this.#excerpts, bodies, styleOf, whole) : undefined;
    for (const fault of [...faults, ...(cut?.faults ?? [])])
      this.#omit('not-drawn', `The geometry of ${title} may be incomplete or misplaced: ${fault}.`, name);
    return cut;
  }

  /** Shapes that no product has are drawn only if there is nothing else, since nothing says where they stand. */
  async #loose(): Promise<Outline[]> {
    const reached = new Set(
      [...this.#geometries.values()].flatMap(({ bodies }) => bodies.map(({ item }) => item)),
    );
    const { count, representations } = this.#bodies.loose(reached);
    if (count === 0) return [];
    const isDrawn = reached.size === 0 && representations.length > 0;
    const subject = count === 1 ? '1 shape belongs' : `${count} shapes belong`;
    const outcome = !isDrawn
      ? 'What has no product has no place in the model, and is not drawn'
      : 'What has no product is drawn under the title "Shapes"';
    this.#omit(
      'no-product',
      `${subject} to no product. ${outcome}. Export the model again with its product structure.`,
    );
    if (!isDrawn) return [];
    const geometry = this.#bodies.inRepresentations(representations);
    const cut = (await this.#cut({ name: 'shapes', title: 'the shapes' }, geometry, [], {})) as Cut;
    const outline = {
      node: { title: 'Shapes', name: 'shapes', type: 'PRODUCT', mesh: cut.mesh },
      children: [],
    };
    this.sources.set(outline, { definition: undefined, bodies: geometry.bodies, cut });
    return [outline];
  }

  #omit(code: string, message: string, object?: string): void {
    this.omissions.set(`${object} ${message}`, { code, message, ...(object && { object }) });
  }
}

/** Returns a function that gives faces the numbers that they have in a mesh. */
function meshNumbering(cut: Cut | undefined): (faces: number[]) => number[] {
  const numbers = new Map(cut?.nodes.map((node, at) => [node, at + 1]));
  return (faces) => faces.flatMap((face) => numbers.get(face) ?? []);
}
