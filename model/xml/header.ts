/** Clause 7. The draft has no full example of a header, so its names are read in any case. */
import { memoryContent } from '../content/content.ts';
import type { Limits } from '../limits.ts';
import { describeFinding, isError } from '../p21/diagnostics.ts';
import { readInterface } from '../p21/read.ts';
import type { Entity, Interface, Value } from '../p21/value.ts';
import { FILE_END } from '../p21/write.ts';
import { type Element, XmlError, type XmlPosition } from './elements.ts';
import { EXTENSION, HEADER_ENTITIES } from './names.ts';
import { literalIn } from './part21-text.ts';

export interface XmlHeader {
  place: XmlPosition;
  /** FILE_DESCRIPTION and FILE_NAME. */
  entities: Entity[];
  schemas: string[];
  included: string[];
  resources: string[];
  namespaces: string[];
  /** The names of required entities that it lacks. */
  missing: string[];
  /** What the original Part 21 file had that Part 29 has no elements for. */
  extension: Interface;
}

const REQUIRED = [
  'exchange_description',
  'exchange_name',
  'exchange_schema',
  'exchange_population',
  'exchange_space',
];

function child(parent: Element | undefined, name: string): Element | undefined {
  return parent?.children.find((each) => each.name.toLowerCase() === name);
}

export async function readHeader(header: Element | undefined, limits: Limits): Promise<XmlHeader> {
  const textOf = (element: Element | undefined): Value =>
    (element && literalIn(element, limits)) ?? element?.text ?? '';
  const members = (element: Element | undefined): Element[] =>
    element?.children.length === 0 && element.text.trim() ? [element] : (element?.children ?? []);
  const texts = (entity: string, attribute: string): string[] =>
    members(child(child(header, entity), attribute)).map(({ text }) => text.trim());
  const entities = HEADER_ENTITIES.map(([type, name, attributes]) => ({
    type,
    parameters: attributes.map((attribute) => {
      const element = child(child(header, name), attribute.replace('*', ''));
      if (!attribute.startsWith('*')) return textOf(element);
      return members(element).length > 0 ? members(element).map(textOf) : [''];
    }),
  }));
  return {
    place: { line: header?.line ?? 1, column: header?.column ?? 1 },
    entities,
    schemas: texts('exchange_schema', 'schema_identifier'),
    included: texts('exchange_population', 'included_exchange_locations'),
    resources: texts('exchange_population', 'resource_exchange_locations'),
    namespaces: texts('exchange_space', 'urn_identifiers'),
    missing: header ? REQUIRED.filter((name) => !child(header, name)) : [],
    extension: await extensionIn(
      header?.children.find(({ namespace }) => namespace === EXTENSION),
      limits,
    ),
  };
}

async function extensionIn(element: Element | undefined, limits: Limits): Promise<Interface> {
  if (!element) return { header: [], anchors: [], references: [] };
  const { findings, header, anchors, references } = await readInterface(
    memoryContent(element.text + FILE_END),
    { limits },
  );
  const fault = findings.find(isError);
  if (fault)
    throw new XmlError(
      'xml-syntax',
      `The Part 21 text in this element has a fault on its ${describeFinding(fault)}`,
      element,
    );
  return { header, anchors, references };
}
