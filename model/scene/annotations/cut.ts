/** Finds each product's drawn annotations and saved views, and cuts the annotations into a file of their own. */
import type { Analysis } from '../../graph/analysis.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodesAt } from '../../graph/records.ts';
import { type UsersOf, usersBy } from '../../graph/users.ts';
import { itemsOf, mappedRepresentation } from '../../product/assembly.ts';
import { IDENTITY } from '../../product/motion.ts';
import { compareNames } from '../../product/names.ts';
import { contextOf, mappedPlacement } from '../../product/placement.ts';
import type { Callout, Meaning } from '../../product/pmi/callouts.ts';
import { productOwners } from '../../product/product-owners.ts';
import type { Product } from '../../product/products.ts';
import type { Excerpts } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import { CAMERA, type Camera, cameraOf } from './cameras.ts';
import type { AnnotationPlan } from './plan.ts';

export interface Annotation {
  /** It is unique within the product, and is the `object` of the annotation's piece in the mesh. */
  id: string;
  name: string;
  /** It is `drawn` if the file does not say what the annotation stands for. */
  kind: Meaning['kind'] | 'drawn';
  /** What it stands for, with a line for each tolerance, dimension, datum or note. */
  text?: string;
  /** The nodes of the faces that it is about. */
  faces: number[];
  /** The file hides it, except in the saved views that list it. */
  isHidden?: true;
}

export interface SavedView extends Camera {
  /** The ids of the annotations that it shows. */
  annotations: string[];
}

export interface ProductAnnotations {
  /** The key of the annotations' file. A product that has only views has none. */
  mesh?: string;
  annotations: Annotation[];
  views: SavedView[];
}

/** A callout, and the draughting model whose coordinates it is in. */
interface Held {
  callout: Callout;
  model: number;
}

const DRAUGHTING_MODEL = /^DRAUGHTING_MODEL$/;

/** Products that have neither annotations nor views are left out of `byProduct`. */
export async function cutAnnotations(
  analysis: Analysis,
  products: Product[],
  callouts: Callout[],
  excerpts: Excerpts,
): Promise<{ byProduct: Map<Product, ProductAnnotations>; omissions: Omission[] }> {
  const { graph, hashes } = analysis;
  // The order gives the ids, so it must not depend on how the file is numbered.
  const drawn = callouts
    .filter(({ occurrences }) => occurrences.length > 0)
    .sort((a, b) => compareNames(a.name, b.name) || hashes.compare(a.node, b.node));
  const viewModels = new Set(
    graph.nodesOf(DRAUGHTING_MODEL).filter((model) => camerasIn(graph, model).length > 0),
  );
  const byProduct = new Map<Product, ProductAnnotations>();
  const omissions = placeholderOmissions(callouts, drawn);
  if (drawn.length + viewModels.size === 0) return { byProduct, omissions };

  const productOf = modelOwners(analysis, products);
  const holders = new Holders(graph);
  const held = Map.groupBy(
    drawn.map((callout): Held => {
      const models = holders.of(callout).filter(productOf);
      return { callout, model: models.find((model) => !viewModels.has(model)) ?? models[0] ?? NO_NODE };
    }),
    ({ model }) => productOf(model),
  );
  const viewed = Map.groupBy(viewModels, productOf);
  const isHidden = hiddenIn(graph);
  for (const product of new Set([...held.keys(), ...viewed.keys()])) {
    const [own, models] = [held.get(product) ?? [], viewed.get(product) ?? []];
    if (!product) {
      omissions.push({
        code: 'undrawn-annotation',
        message: `The file does not say which product ${own.length + models.length} of its annotations and saved views belong to, so they are not shown. Look at them in a CAD system.`,
      });
      continue;
    }
    if ([...new Set(own.map(({ model }) => model))].some((model) => movesShape(graph, model, product)))
      omissions.push({
        code: 'misplaced-annotation',
        message: `The annotations of ${product.name} are drawn around a moved copy of it. Anchorage does not follow that, so they may stand apart from it.`,
      });
    const views = models.flatMap((model) => {
      const annotations = holders.shownBy(model, own).map(idOf);
      return camerasIn(graph, model).flatMap((node) => {
        const camera = cameraOf(graph, node, model, omissions);
        return camera ? { ...camera, annotations } : [];
      });
    });
    byProduct.set(product, {
      ...(own.length > 0 && { mesh: await excerptOf(graph, own, excerpts) }),
      annotations: own.map(({ callout }, place) => annotationOf(callout, idOf(place), isHidden(callout))),
      views: views.sort(
        (a, b) => compareNames(a.name, b.name) || b.annotations.length - a.annotations.length,
      ),
    });
  }
  return { byProduct, omissions };
}

function idOf(place: number): string {
  return `annotation-${place + 1}`;
}

function excerptOf(graph: InstanceGraph, held: Held[], excerpts: Excerpts): Promise<string> {
  const annotations = held.map(({ callout: { occurrences }, model }, place) => {
    const context = contextOf(graph, model);
    excerpts.add([...occurrences, context]);
    return {
      id: idOf(place),
      occurrences: occurrences.map((node) => excerpts.numberOf(node)),
      context: excerpts.numberOf(context),
    };
  });
  return excerpts.finish({ annotations } satisfies AnnotationPlan);
}

function annotationOf({ name, meanings, faces }: Callout, id: string, isHidden: boolean): Annotation {
  const text = [...new Set(meanings.map((meaning) => meaning.text))].join('\n');
  return {
    id,
    name,
    kind: meanings[0]?.kind ?? 'drawn',
    ...(text && { text }),
    faces,
    ...(isHidden && { isHidden }),
  };
}

/** A draughting model lists an annotation either itself or by the plane that it lies in. */
class Holders {
  readonly #modelsOf: UsersOf;
  readonly #planesOf: UsersOf;

  constructor(graph: InstanceGraph) {
    this.#modelsOf = usersBy(graph, DRAUGHTING_MODEL, 'REPRESENTATION.items');
    this.#planesOf = usersBy(graph, /^ANNOTATION_PLANE$/, 'ANNOTATION_PLANE.elements');
  }

  of({ node, occurrences }: Callout): number[] {
    const own = [node, ...occurrences];
    return this.#modelsOf([...own, ...this.#planesOf(own)]);
  }

  /**
   * The places of the annotations that a view shows. A plane may hold those of several views, so it counts only if
   * the view names none itself.
   */
  shownBy(view: number, held: Held[]): number[] {
    const placesIn = (modelsOf: (callout: Callout) => number[]): number[] =>
      held.flatMap(({ callout }, place) => (modelsOf(callout).includes(view) ? place : []));
    const named = placesIn(({ node, occurrences }) => this.#modelsOf([node, ...occurrences]));
    return named.length > 0 ? named : placesIn((callout) => this.of(callout));
  }
}

/** A draughting model belongs to the product whose instances it uses or explains, or else whose context it has. */
function modelOwners({ graph, walk }: Analysis, products: Product[]): (model: number) => Product | undefined {
  const owners = productOwners(graph, walk, products);
  const byContext = Map.groupBy(products, ({ representations }) =>
    contextOf(graph, representations[0] ?? NO_NODE),
  );
  return (model) => {
    const context = contextOf(graph, model);
    if (!graph.isInstance(context)) return undefined;
    const candidates = byContext.get(context) ?? products;
    return products[owners[model] as number] ?? (candidates.length === 1 ? candidates[0] : undefined);
  };
}

function camerasIn(graph: InstanceGraph, model: number): number[] {
  return itemsOf(graph, model).filter((item) => graph.is(item, CAMERA));
}

function hiddenIn(graph: InstanceGraph): (callout: Callout) => boolean {
  const hidden = new Set(
    graph
      .nodesOf(/^INVISIBILITY$/)
      .flatMap((node) => nodesAt(graph, node, 'INVISIBILITY.invisible_items'))
      .flatMap((item) =>
        graph.is(item, /^PRESENTATION_LAYER_ASSIGNMENT$/)
          ? nodesAt(graph, item, 'PRESENTATION_LAYER_ASSIGNMENT.assigned_items')
          : item,
      ),
  );
  return ({ node, occurrences }) => hidden.has(node) || occurrences.every((item) => hidden.has(item));
}

/** Whether a draughting model shows the product's shape elsewhere than at its own origin. */
function movesShape(graph: InstanceGraph, model: number, { representations }: Product): boolean {
  return itemsOf(graph, model)
    .filter(
      (item) =>
        graph.is(item, /^MAPPED_ITEM$/) && representations.includes(mappedRepresentation(graph, item)),
    )
    .flatMap((item) => mappedPlacement(graph, item, model).matrix)
    .some((value, at) => Math.abs(value - (IDENTITY[at % 16] as number)) > 1e-6);
}

/** A placeholder leaves the drawing to the reader. Most files draw the same annotation as well. */
function placeholderOmissions(callouts: Callout[], drawn: Callout[]): Omission[] {
  const shown = new Set<Meaning | string>(drawn.flatMap(({ name, meanings }) => [name, ...meanings]));
  const { length } = callouts.filter(
    ({ name, meanings }) => ![name, ...meanings].some((each) => shown.has(each)),
  );
  const message = `The file keeps only a place for ${length} of its annotations, and Anchorage does not draw those. Export them as polylines or tessellated.`;
  return length > 0 ? [{ code: 'undrawn-annotation', message }] : [];
}
