import { percentDecoded } from '../p21/tokens.ts';
import { type Anchor, is, type Reference } from '../p21/value.ts';
import type { Element, XmlPosition } from './elements.ts';
import { hrefOf } from './names.ts';
import { numberOf, type XmlSurvey } from './survey.ts';

export type AddFault = (place: Element, code: string, message: string) => void;

/** Gives ids and hrefs their Part 21 names. `id-N` is `#N`. Any other id gets a free number and an anchor, and another file's instance a reference. */
export class Numbering {
  readonly anchors: [Anchor, XmlPosition][];
  readonly references: [Reference, XmlPosition][];
  readonly #survey: XmlSurvey;
  readonly #addFault: AddFault;
  readonly #byId = new Map<string, string>();
  readonly #byHref = new Map<string, string>();
  readonly #defined = new Set<string>();
  #last: number;

  constructor(survey: XmlSurvey, addFault: AddFault) {
    const { extension, place } = survey.header;
    this.#survey = survey;
    this.#addFault = addFault;
    this.anchors = extension.anchors.map((anchor) => [anchor, place]);
    this.references = extension.references.map((reference) => [reference, place]);
    this.#last = extension.references.reduce(
      (most, { id }) => Math.max(most, numberOf(`id-${id.slice(1)}`) ?? 0),
      survey.greatest,
    );
    for (const { id, item } of extension.references)
      if (id.startsWith('#') && is(item, 'uri')) this.#byHref.set(hrefOf(item.uri), id);
  }

  /** The name of the instance that this element is. */
  define(element: Element): string {
    const id = element.attributes.get('id');
    if (id === undefined) return this.#fresh();
    if (this.#defined.has(id)) {
      this.#addFault(
        element,
        'xml-id',
        `The id ${id} is also given on line ${this.#survey.ids.get(id)?.line}. Rename one.`,
      );
      return this.#fresh();
    }
    this.#defined.add(id);
    const name = this.#nameOf(id);
    if (numberOf(id) !== undefined) return name;
    if (!/^[A-Za-z_][\w.-]*$/.test(id))
      this.#addFault(
        element,
        'xml-id',
        `${JSON.stringify(id)} cannot be an id. Start it with a letter, and use letters, digits, "_", "." and "-".`,
      );
    else
      this.anchors.push([
        { name: id, item: { ref: name }, tags: {} },
        { line: element.line, column: element.column },
      ]);
    return name;
  }

  /** The name of the instance that this element refers to. */
  refer(element: Element): string {
    const href = (element.attributes.get('href') as string).trim();
    const known = this.#byHref.get(href);
    if (known) return known;
    if (href.startsWith('#')) {
      const id = percentDecoded(href.slice(1));
      if (numberOf(id) === undefined && !this.#survey.ids.has(id))
        this.#addFault(element, 'xml-id', `No element has the id ${id}. Correct the href.`);
      return this.#nameOf(id);
    }
    const name = this.#fresh();
    this.#byHref.set(href, name);
    this.references.push([
      { id: name, item: { uri: href }, tags: {} },
      { line: element.line, column: element.column },
    ]);
    return name;
  }

  #nameOf(id: string): string {
    const number = numberOf(id);
    if (number !== undefined) return `#${number}`;
    const name = this.#byId.get(id) ?? this.#fresh();
    this.#byId.set(id, name);
    return name;
  }

  #fresh(): string {
    return `#${++this.#last}`;
  }
}
