/** A sheet has all that a model states of one product or IFC object. It is plain data, which can be stored. */
import { analyse } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import { containers, isBuilding, objectName, SPATIAL_STRUCTURE } from '../../product/building.ts';
import { type Components, componentsOf } from '../../product/components.ts';
import { type Inventory, inventoryOf } from '../../product/identity/inventory.ts';
import { type MapReference, mapReferenceOf } from '../../product/map-reference.ts';
import type { KnownNames } from '../../product/names.ts';
import { mainOf, productAnchors } from '../../product/products.ts';
import type { PropertyGroup } from '../../product/properties/groups.ts';
import { ObjectProperties } from '../../product/properties/objects.ts';
import { PartProperties } from '../../product/properties/parts.ts';
import { Shapes } from '../../scene/building/shapes.ts';

/** Raise it when sheets come to say something else. */
export const SHEETS_VERSION = 3;
export const PRODUCT = 'PRODUCT';

export interface Sheet extends Partial<Components> {
  /** These three are as a scene node has them. */
  name: string;
  title: string;
  type: string;
  groups: PropertyGroup[];
  /** The address of the file that holds it. A stored sheet has a relative one. */
  file: string;
  /** The instance names of a product's PRODUCT_DEFINITION_SHAPEs in `file`. */
  shapes?: string[];
  /** The name of the IFC object that holds this one. */
  holder?: string | undefined;
  /** Whether it is an IFC object with a shape that is no place, and so belongs on a parts list. */
  isElement?: boolean;
}

export interface Sheets {
  byName: Map<string, Sheet>;
  /** By anchor or by the `usage` of a scene node, the name of the sheet that it stands for. */
  aliases: Map<string, string>;
  mapReference: MapReference | undefined;
}

export interface SheetSource {
  graph: InstanceGraph;
  schemas: string[];
  names: KnownNames;
  /** Where an instance is written. A thing for which it gives nothing gets no sheet. */
  locate(node: number): { file: string; id: string } | undefined;
}

export function sheetsOf({ graph, schemas, names, locate }: SheetSource): Sheets & { inventory: Inventory } {
  const inventory = inventoryOf(analyse(graph), isBuilding(schemas), names);
  const sheets = (isBuilding(schemas) ? objectSheets : productSheets)(inventory, locate);
  const aliases = new Map(
    inventory.products.flatMap((product): [string, string][] => [
      ...productAnchors(graph, product).map(([anchor]): [string, string] => [anchor, product.name]),
      ...product.occurrences.map((each): [string, string] => [
        `${product.name}.${each.name}`,
        each.product.name,
      ]),
    ]),
  );
  const [project, rival] = graph.nodesOf(/^IFCPROJECT$/);
  return {
    inventory,
    byName: new Map(sheets.map((sheet) => [sheet.name, sheet])),
    aliases,
    mapReference:
      project === undefined || rival !== undefined
        ? undefined
        : mapReferenceOf(graph, project, graph.nodesOf(/^IFCSITE$/)),
  };
}

function productSheets({ analysis: { graph }, products }: Inventory, locate: SheetSource['locate']): Sheet[] {
  const properties = new PartProperties(graph);
  return [...componentsOf(graph, products)].flatMap(([product, components]) => {
    const { name, title, definitions } = product;
    const place = locate(mainOf(product).node);
    if (!place) return [];
    return {
      name,
      title: title || name,
      type: PRODUCT,
      groups: properties.of(product),
      file: place.file,
      ...components,
      shapes: definitions.flatMap(({ shapes }) => shapes.flatMap((shape) => locate(shape)?.id ?? [])),
    };
  });
}

function objectSheets(
  { analysis: { graph, hashes }, objects }: Inventory,
  locate: SheetSource['locate'],
): Sheet[] {
  const holders = containers(graph, hashes);
  const [properties, shapes] = [new ObjectProperties(graph, holders), new Shapes(graph)];
  return [...objects].flatMap(([node, name]) => {
    const [place, type] = [locate(node), graph.typeOf(node)];
    if (!place) return [];
    return {
      name,
      title: objectName(graph, node) || type,
      type,
      groups: properties.of(node),
      file: place.file,
      holder: objects.get(holders.get(node) ?? -1),
      isElement: shapes.isDrawn(node) && !SPATIAL_STRUCTURE.test(type),
    };
  });
}

/** How often a product has each component, or that an IFC object holds another once. */
export function timesIn({ components }: Sheet, { name }: Sheet): number {
  return components?.get(name) ?? 1;
}

export function quantityWarnings(uri: string, sheets: Sheet[]): Diagnostic[] {
  return sheets.flatMap(({ title, amounts = [] }) =>
    amounts.map((amount) =>
      wholeFileWarning(
        uri,
        'quantity-not-counted',
        `${title} takes ${amount}. That is no number of pieces, so it counts as one.`,
      ),
    ),
  );
}
