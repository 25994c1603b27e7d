/** Clause 9, written. Every instance stands at the top, as `id-N`, and is referred to by href. */
import { type Domain, domainOf } from '../express/domain.ts';
import type { Schema } from '../express/schema.ts';
import type { Shape } from '../express/shape.ts';
import { Failure } from '../failure.ts';
import { HEADER_ORDER, schemaPopulation, schemas } from '../p21/header.ts';
import {
  type Entity,
  type ExchangeStructure,
  type Instance,
  is,
  partsOf,
  typeNameOf,
  type Value,
} from '../p21/value.ts';
import { writeInterface, writeValue } from '../p21/write.ts';
import { withoutFragment } from '../sources/address.ts';
import { applicationObject } from './arm.ts';
import { ARM, EXTENSION, elementName, HEADER, HEADER_ENTITIES, hrefOf, keyword } from './names.ts';
import { spell } from './part21-text.ts';

/** Annex C gives the draft version 3. */
const VERSION = 3;
const DATA_ELEMENTS = { AIM: 'aim', ARM: 'arm' };
const LOGICALS = new Map([
  ['T', 'true'],
  ['F', 'false'],
  ['U', 'unknown'],
]);
const XML_TEXT = /^[\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u;

function escaped(text: string): string {
  return text.replace(
    /[&<>"\r]/g,
    (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' })[character] ?? '&#13;',
  );
}

function element(name: string, content: string, attributes = ''): string {
  return content === '' ? `<${name}${attributes}/>` : `<${name}${attributes}>${content}</${name}>`;
}

function literal(name: string, value: Value): string {
  return element(name, '', ` p21:value="${escaped(spell(value))}"`);
}

function textElement(name: string, value: Value | undefined): string {
  return typeof value === 'string' && XML_TEXT.test(value)
    ? element(name, escaped(value))
    : literal(name, value ?? '');
}

function block(name: string, lines: string[], attributes = ''): string[] {
  return [`<${name}${attributes}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];
}

/** `file` is in the published form. `importedTypes` has the types of its references' targets, where they are known. */
export function* writeXml(
  file: ExchangeStructure,
  schema: Schema,
  importedTypes = new Map<string, string>(),
): Iterable<string> {
  const writer = new InstanceWriter(file, schema, importedTypes);
  const objects = file.header.flatMap((entity) => applicationObject(entity) ?? []);
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<exchange_structure xmlns:p21="${EXTENSION}">\n`;
  yield `${header(file, objects.length > 0).join('\n')}\n<AIM id="${DATA_ELEMENTS.AIM}">\n`;
  for (const { instances } of file.data)
    for (const instance of instances) yield `${writer.instance(instance).join('\n')}\n`;
  yield '</AIM>\n';
  const lines = objects.flatMap(({ name, paths }) =>
    block(
      checkedName(name),
      paths.flatMap(({ attribute, steps }) =>
        block(
          checkedName(attribute),
          steps.map((step) =>
            'id' in step
              ? element(checkedName(step.type), '', writer.href(step.id))
              : element(checkedName(step.attribute), ''),
          ),
        ),
      ),
    ),
  );
  if (lines.length > 0) yield `${block('ARM', lines, ` id="${DATA_ELEMENTS.ARM}"`).join('\n')}\n`;
  yield '</exchange_structure>\n';
}

function checkedName(name: string): string {
  if (/^[A-Za-z_][\w.-]*$/.test(name)) return name;
  throw new Failure(
    'invalid-value',
    `${JSON.stringify(name)}, in an ${ARM} entity, cannot be the name of an element. Correct it.`,
  );
}

function header(file: ExchangeStructure, hasArm: boolean): string[] {
  const list = (name: string, member: string, values: Value[]): string =>
    element(name, values.map((value) => textElement(member, value)).join(''));
  const members = schemaPopulation(file).map(({ uri }) => uri);
  const included = members.filter((uri) => /\.xml$/i.test(uri));
  const linked = file.references.flatMap(({ item }) => (is(item, 'uri') ? withoutFragment(item.uri) : []));
  const resources = [...new Set([...members, ...linked])].filter(
    (uri) => uri !== '' && !included.includes(uri),
  );
  const level = `${VERSION};${included.length + resources.length > 0 ? 3 : 1}`;
  const required = HEADER_ENTITIES.flatMap(([type, name, attributes]) => {
    const { parameters } = file.header.find((entity) => entity.type === type) as Entity;
    const values = type === 'FILE_DESCRIPTION' ? [parameters[0], level] : parameters;
    return block(
      keyword(name),
      attributes.map((attribute, at) =>
        attribute.startsWith('*')
          ? list(attribute.slice(1), 'String', values[at] as Value[])
          : textElement(attribute, values[at]),
      ),
    );
  });
  const [name = '', second] = schemas(file);
  if (second !== undefined)
    throw new Failure(
      'unsupported',
      'A Part 29 document has one schema, and this file names several. Keep one in FILE_SCHEMA.',
    );
  const rest = { ...file, header: file.header.filter(({ type }) => type !== ARM) };
  const hasMore =
    file.anchors.length + file.references.length > 0 ||
    rest.header.some(({ type }) => !HEADER_ORDER.slice(0, 3).includes(type));
  const own = [`#${DATA_ELEMENTS.AIM}`, ...(hasArm ? [`#${DATA_ELEMENTS.ARM}`] : [])];
  return block(HEADER, [
    ...required,
    ...block('Exchange_schema', [
      textElement(
        'schema_identifier',
        name.replace(/^[^{]*/, (bare) => bare.toUpperCase()),
      ),
    ]),
    ...block('Exchange_population', [
      list('included_exchange_locations', 'Url', [...own, ...included]),
      list('resource_exchange_locations', 'Url', resources),
    ]),
    ...block('Exchange_space', [element('urn_identifiers', '')]),
    ...(hasMore ? [element('p21:interface', `\n${escaped(writeInterface(rest))}`)] : []),
  ]);
}

class InstanceWriter {
  readonly #schema: Schema;
  readonly #types: Map<string, string>;
  readonly #addresses = new Map<string, string>();
  readonly #names = new Map<Shape, { own: string; attributes: string[][] }>();

  constructor({ data, references }: ExchangeStructure, schema: Schema, importedTypes: Map<string, string>) {
    this.#schema = schema;
    this.#types = new Map(importedTypes);
    for (const { instances } of data)
      for (const instance of instances) this.#types.set(instance.id, typeNameOf(instance));
    for (const { id, item } of references) if (is(item, 'uri')) this.#addresses.set(id, hrefOf(item.uri));
  }

  href(id: string): string {
    return ` href="${escaped(this.#addresses.get(id) ?? `#id-${id.slice(1)}`)}"`;
  }

  instance(instance: Instance): string[] {
    const [parts, shape] = [
      partsOf(instance),
      this.#schema.shapeOf(typeNameOf(instance), 'parts' in instance),
    ];
    const isWhole = shape && (!shape.isComplex || shape.parts.length === shape.entities.size);
    if (!isWhole || shape.records.some((record, at) => record.length !== parts[at]?.parameters.length))
      throw new Failure(
        'not-in-schema',
        `${instance.id} (${typeNameOf(instance)}) does not have the entities and attributes that ${this.#schema.name} gives it, so it has no XML form. Run anchorage check.`,
      );
    const { own, attributes } = this.#namesOf(shape);
    const lines = shape.records.flatMap((record, part) =>
      record.flatMap((slot, at) => {
        const [name, value] = [attributes[part]?.[at] as string, parts[part]?.parameters[at] as Value];
        const isDerived = slot.effective.declaration.kind === 'derived';
        if (isDerived ? is(value, 'derived') : value === null) return [];
        const declared =
          slot.declarations.findLast(({ declaration }) => declaration.kind === 'explicit') ?? slot.origin;
        return this.#element(name, value, domainOf(declared), domainOf(slot.origin));
      }),
    );
    const id = ` id="id-${instance.id.slice(1)}"`;
    return lines.length > 0 ? block(own, lines, id) : [element(own, '', id)];
  }

  /** With a single leaf all entities are named, so that the instance comes back as a complex one. */
  #namesOf(shape: Shape): { own: string; attributes: string[][] } {
    let names = this.#names.get(shape);
    if (!names) {
      const named = shape.isComplex && shape.leaves().length > 1 ? shape.leaves() : shape.parts;
      const own = named
        .map(({ name }) => name)
        .sort()
        .map(keyword)
        .join('-');
      names = {
        own,
        attributes: shape.records.map((record) => record.map((slot) => elementName(slot, shape))),
      };
      this.#names.set(shape, names);
    }
    return names;
  }

  /** `written` is the type of the attribute's first declaration, by which Part 21 goes. */
  #element(name: string, value: Value, domain: Domain, written: Domain, attributes = ''): string {
    if (value === null) return element(name, '', ' unset="true"');
    if (isInstance(value) && domain.kind === 'entity') return element(name, '', this.href(value.ref));
    const content = this.#content(value, domain, written);
    return content === undefined ? literal(name, value) : element(name, content, attributes);
  }

  /** The XML content of a value, or undefined if the type has no such value. */
  #content(value: Value, domain: Domain, written: Domain): string | undefined {
    const { kind } = domain;
    if (kind === 'SELECT') return this.#choice(value, domain);
    if (written.kind === 'SELECT')
      return is(value, 'type') && value.type === domain.chain[0]?.name
        ? this.#content(value.value, domain, domain)
        : undefined;
    if (Array.isArray(value))
      return (
        domain.aggregate &&
        value
          .map((member) =>
            this.#member(member, domain.member, written.aggregate ? written.member : domain.member),
          )
          .join('')
      );
    if (typeof value === 'string')
      return kind === 'STRING' && XML_TEXT.test(value) ? escaped(value) : undefined;
    if (typeof value === 'bigint')
      return kind === 'REAL'
        ? `${value}.0`
        : kind === 'INTEGER' || kind === 'NUMBER'
          ? String(value)
          : undefined;
    if (typeof value === 'number')
      return kind === 'REAL' || kind === 'NUMBER'
        ? writeValue(value, 'record').replace(/\.(?!\d)/, '.0')
        : undefined;
    if (is(value, 'enum'))
      return kind === 'ENUMERATION'
        ? /^[A-Z]/.test(value.enum)
          ? value.enum
          : undefined
        : kind === 'BOOLEAN' || kind === 'LOGICAL'
          ? LOGICALS.get(value.enum)
          : undefined;
    return is(value, 'binary') && kind === 'BINARY' && /^[0-3]/.test(value.binary) ? value.binary : undefined;
  }

  #member(value: Value, domain: Domain, written: Domain): string {
    const name = keyword(
      (domain.chain[0] ?? domain.entity)?.name ?? (domain.aggregate ? 'aggregate' : domain.kind),
    );
    return (
      (domain.kind === 'SELECT' ? this.#choice(value, domain) : undefined) ??
      this.#element(name, value, domain, written)
    );
  }

  #choice(value: Value, domain: Domain, path: string[] = []): string | undefined {
    if (isInstance(value) && path.length === 0) {
      const shape = this.#schema.shapeOf(this.#types.get(value.ref) ?? '');
      const [fallback] = domain.options.entities;
      const name = shape ? this.#namesOf(shape).own : fallback && keyword(fallback.name);
      return name && element(name, '', this.href(value.ref));
    }
    const type = is(value, 'type') ? this.#schema.type(value.type) : undefined;
    if (!is(value, 'type') || type?.kind !== 'type' || type.declaration.underlying.kind === 'SELECT')
      return undefined;
    const [named, name] = [domainOf(type), keyword(value.type)];
    if (named.kind === 'SELECT') return this.#choice(value.value, named, [...path, name]);
    const content = this.#content(value.value, named, named);
    return content === undefined
      ? content
      : element(name, content, path.length > 0 ? ` path="${path.join(' ')}"` : '');
  }
}

function isInstance(value: Value): value is { ref: string } {
  return is(value, 'ref') && value.ref.startsWith('#');
}
