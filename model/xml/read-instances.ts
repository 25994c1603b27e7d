/** Turns XML elements into Part 21 records, as clause 9 of Part 29 maps them. */
import { type Domain, domainOf } from '../express/domain.ts';
import type { Schema } from '../express/schema.ts';
import type { Shape, Slot } from '../express/shape.ts';
import type { Limits } from '../limits.ts';
import type { Entity, Value } from '../p21/value.ts';
import type { Element } from './elements.ts';
import { keyword } from './names.ts';
import type { AddFault, Numbering } from './numbering.ts';
import { literalIn } from './part21-text.ts';

const LOGICALS = new Map([
  ['true', 'T'],
  ['false', 'F'],
  ['unknown', 'U'],
]);

export interface InstanceSink {
  addFault: AddFault;
  instance(id: string, parts: Entity[], isComplex: boolean, element: Element): void;
  /** Records the entity that a reference element says its target is of. */
  claim(id: string, element: Element): void;
}

const asKeyword = (name: string): string =>
  name
    .toUpperCase()
    .replace(/\W/g, '_')
    .replace(/^(?=\d|$)/, '_');
const isAttributeName = ({ name }: Element): boolean => /^[a-z]|\./.test(name) && name !== 'aggregate';

export class InstanceReader {
  readonly #schema: Schema | undefined;
  readonly #numbering: Numbering;
  readonly #sink: InstanceSink;
  readonly #limits: Limits;
  readonly #shapes = new Map<string, Shape | undefined>();
  readonly #slots = new Map<Shape, Map<string, Slot | undefined>>();

  constructor(schema: Schema | undefined, numbering: Numbering, sink: InstanceSink, limits: Limits) {
    this.#schema = schema;
    this.#numbering = numbering;
    this.#sink = sink;
    this.#limits = limits;
  }

  /** In a resource document, instances may be wrapped in anything. */
  loose(element: Element): void {
    const isInstance =
      element.attributes.has('id') &&
      (this.#schema ? this.#shapeOf(element.name) : element.children.every(isAttributeName));
    if (isInstance) this.instance(element);
    else for (const child of element.children) this.loose(child);
  }

  /** Reads an instance, and returns its name. */
  instance(element: Element): string {
    const [id, shape] = [this.#numbering.define(element), this.#shapeOf(element.name)];
    if (!shape) {
      if (this.#schema)
        this.#sink.addFault(
          element,
          'unknown-entity',
          `${this.#schema.name} has no entity ${element.name}. Check the name, and the schema's edition.`,
        );
      const parameters = element.children.map((child) => ({
        type: asKeyword(child.name),
        value: this.#untyped(child),
      }));
      const parts = element.name
        .split('-')
        .map((name, at) => ({ type: asKeyword(name), parameters: at === 0 ? parameters : [] }));
      this.#sink.instance(id, parts, parts.length > 1, element);
      return id;
    }
    const values = new Map<Slot, Value>();
    for (const child of element.children) {
      const slot = this.#slotNamed(shape, child.name.toUpperCase());
      if (!slot)
        this.#sink.addFault(
          child,
          'xml-element',
          `${element.name} has no attribute ${child.name}, or has two. Correct the name, or write Entity.${child.name}.`,
        );
      else if (values.has(slot))
        this.#sink.addFault(child, 'xml-element', `${child.name} is given twice. Keep one.`);
      else
        values.set(
          slot,
          this.#content(
            child,
            domainOf(slot.declarations.findLast(isExplicit) ?? slot.origin),
            domainOf(slot.origin),
          ),
        );
    }
    this.#requireNoText(element);
    const valueIn = (slot: Slot): Value =>
      values.has(slot) ? (values.get(slot) as Value) : isExplicit(slot.effective) ? null : { derived: true };
    const names = shape.isComplex ? shape.parts.map(({ name }) => name) : [element.name.toUpperCase()];
    this.#sink.instance(
      id,
      shape.records.map((record, at) => ({ type: names[at] as string, parameters: record.map(valueIn) })),
      shape.isComplex,
      element,
    );
    return id;
  }

  /** A name with hyphens lists leaves, and Part 21 wants every supertype too. */
  #shapeOf(name: string): Shape | undefined {
    if (!this.#shapes.has(name)) {
      const named = this.#schema?.shapeOf(name.toUpperCase().replaceAll('-', '+'));
      const all = named?.isComplex && [...named.entities].map((entity) => entity.name).sort();
      this.#shapes.set(name, all ? this.#schema?.shapeOf(all.join('+'), true) : named);
    }
    return this.#shapes.get(name);
  }

  #slotNamed(shape: Shape, name: string): Slot | undefined {
    let slots = this.#slots.get(shape);
    if (!slots) {
      slots = new Map();
      for (const slot of shape.records.flat())
        for (const each of new Set(
          slot.declarations.flatMap(({ owner, declaration }) => [
            declaration.name,
            `${owner.name}.${declaration.name}`,
          ]),
        ))
          slots.set(each, slots.has(each) ? undefined : slot);
      this.#slots.set(shape, slots);
    }
    return slots.get(name);
  }

  /** What an element says whatever its type: a literal, that it is unset, or a reference. */
  #marked(element: Element): Value | undefined {
    const { attributes } = element;
    if (attributes.size === 0) return undefined;
    if (attributes.get('unset') === 'true') return null;
    if (!attributes.has('href')) return literalIn(element, this.#limits);
    if (element.children.length > 0)
      this.#sink.addFault(
        element,
        'xml-element',
        'An element with an href has no content. Remove one or the other.',
      );
    return { ref: this.#numbering.refer(element) };
  }

  /** `written` is the type of the attribute's first declaration, by which Part 21 goes. */
  #content(element: Element, domain: Domain, written: Domain): Value {
    const marked = this.#marked(element);
    if (marked !== undefined) return marked;
    if (domain.kind === 'entity' || domain.kind === 'SELECT') {
      const [only, second] = element.children;
      if (second)
        this.#sink.addFault(second, 'xml-element', `${element.name} holds one value. Remove the others.`);
      this.#requireNoText(element);
      return only ? this.#choice(only, domain) : null;
    }
    const [named] = domain.chain;
    const value = domain.aggregate
      ? this.#members(element, domain, written.aggregate ? written : domain)
      : this.#simple(element, domain);
    return written.kind === 'SELECT' && named && value !== null ? { type: named.name, value } : value;
  }

  #members(element: Element, { member }: Domain, written: Domain): Value {
    this.#requireNoText(element);
    const isChoice = member.kind === 'entity' || member.kind === 'SELECT';
    const names = [...member.chain.map(({ name }) => name), member.aggregate ? 'AGGREGATE' : member.kind];
    // An integer is a real, and both are numbers.
    const allowed =
      member.kind === 'NUMBER' || member.kind === 'REAL' ? [...names, 'REAL', 'INTEGER'] : names;
    return element.children.map((child) => {
      if (isChoice) return this.#choice(child, member);
      if (!allowed.includes(child.name.toUpperCase()))
        this.#sink.addFault(
          child,
          'xml-element',
          `${element.name} has no member of type ${child.name}. Call it ${keyword(names[0] as string)}.`,
        );
      return this.#content(child, member, written.member);
    });
  }

  /** An element whose own name says what it is: an instance, a reference to one, or a value of a defined type. */
  #choice(element: Element, domain: Domain): Value {
    const marked = this.#marked(element);
    if (marked !== undefined) {
      if (element.attributes.has('href') && marked !== null)
        this.#sink.claim((marked as { ref: string }).ref, element);
      return marked;
    }
    const type = this.#schema?.type(element.name.toUpperCase());
    if (type?.kind !== 'type') return { ref: this.instance(element) };
    const value = this.#content(element, domainOf(type), domainOf(type));
    if (
      type.declaration.underlying.kind === 'SELECT' ||
      value === null ||
      (domain.kind === 'entity' && domainOf(type).entity)
    )
      return value;
    const path = (element.attributes.get('path') ?? '').split(/\s+/).filter((name) => {
      const step = this.#schema?.type(name.toUpperCase());
      return name !== '' && !(step?.kind === 'type' && step.declaration.underlying.kind === 'SELECT');
    });
    return [...path, type.name].reduceRight<Value>(
      (inner, name) => ({ type: asKeyword(name), value: inner }),
      value,
    );
  }

  #simple(element: Element, { kind }: Domain): Value {
    const [[child], text] = [element.children, element.text.trim()];
    if (child)
      this.#sink.addFault(child, 'xml-element', `${element.name} holds text, not elements. Remove this one.`);
    if (kind === 'STRING') return element.text;
    if (text === '') return null;
    const logical = (kind === 'BOOLEAN' || kind === 'LOGICAL') && LOGICALS.get(text.toLowerCase());
    if (logical) return { enum: logical };
    if (kind === 'ENUMERATION' && /^[A-Za-z]\w*$/.test(text)) return { enum: text.toUpperCase() };
    if (kind === 'BINARY' && /^[0-3][\dA-F]*$/i.test(text)) return { binary: text.toUpperCase() };
    if ((kind === 'INTEGER' || kind === 'NUMBER') && /^[+-]?\d+$/.test(text)) return { number: text };
    const [, sign, whole, fraction = '', exponent = ''] =
      (kind === 'REAL' || kind === 'NUMBER'
        ? /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(E[+-]?\d+)?$/i.exec(text)
        : null) ?? [];
    if (whole !== undefined) return { number: `${sign}${whole || 0}.${fraction}${exponent.toUpperCase()}` };
    this.#sink.addFault(
      element,
      'xml-value',
      `${JSON.stringify(text.slice(0, 40))} is not a value of ${kind}. Correct it.`,
    );
    return text;
  }

  /** Without a schema, all text is a string, and every element a typed value or, by its look, an instance. */
  #untyped(element: Element): Value {
    const marked = this.#marked(element);
    if (marked !== undefined) return marked;
    if (element.children.length === 0) return element.text;
    return element.children.map((child) => {
      if (child.attributes.has('id') || child.children.some(isAttributeName))
        return { ref: this.instance(child) };
      return child.attributes.has('href')
        ? this.#untyped(child)
        : { type: asKeyword(child.name), value: this.#untyped(child) };
    });
  }

  #requireNoText(element: Element): void {
    if (element.text.trim() !== '')
      this.#sink.addFault(
        element,
        'xml-element',
        `${element.name} holds elements, not text. Put the text in an element that names its type.`,
      );
  }
}

function isExplicit({ declaration }: { declaration: { kind: string } }): boolean {
  return declaration.kind === 'explicit';
}
