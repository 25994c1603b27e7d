/** Turns a Part 29 document into Part 21 text, so that all the rest of the product can work on it. */
import { LRUCache } from 'lru-cache';
import { type Content, memoryContent } from '../content/content.ts';
import { saysPart29 } from '../content/sniff-xml.ts';
import type { Schema } from '../express/schema.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import type { Finding, Severity } from '../p21/diagnostics.ts';
import { HEADER_ORDER, schemaPopulation, withLevel, withPopulation } from '../p21/header.ts';
import { requiredLevel } from '../p21/levels.ts';
import { type Entity, is } from '../p21/value.ts';
import { FILE_END, writeAnchor, writeReference } from '../p21/write.ts';
import { withoutFragment } from '../sources/address.ts';
import { armEntity } from './arm.ts';
import { type Element, partsOf, XmlError, type XmlPosition } from './elements.ts';
import { readHeader } from './header.ts';
import { Numbering } from './numbering.ts';
import { spell } from './part21-text.ts';
import { InstanceReader } from './read-instances.ts';
import { surveyXml, type XmlSurvey } from './survey.ts';

export interface Translation {
  original: Content;
  text: Content;
  findings: Finding[];
  fatal?: Finding;
  /** False if there was no schema, so that attributes have neither their order nor their types. */
  isTyped: boolean;
  /** One header, one AIM element, and only ids of the form `id-N`, as classes 1 and 2 ask. */
  isRestricted: boolean;
  hasHeader: boolean;
  /** The addresses of the included documents, with the ids of data elements where only those are meant. */
  included: string[];
  /** The instances of each AIM element that has an id. */
  dataElements: Map<string, string[]>;
  /** By instance, the entities that reference elements have called it, each with the first place. */
  claims: Map<string, Map<string, XmlPosition>>;
}

const surveys = new LRUCache<string, XmlSurvey>({
  maxSize: 1_000_000,
  sizeCalculation: ({ ids }) => ids.size + 100,
});
const translations = new LRUCache<string, Translation & { schema: Schema | undefined }>({
  maxSize: 64 * 2 ** 20,
  sizeCalculation: ({ text }) => 3 * (text.size as number),
});

/** Undefined for XML that has nothing of Part 29. `inherited` names the schema of a document that has no header. */
export async function translate(
  original: Content,
  limits: Limits,
  inherited: string[],
  schemaNamed: (names: string[]) => Promise<Schema | undefined>,
): Promise<Translation | undefined> {
  const key = original.key && `${original.key} ${Object.values(limits)}`;
  try {
    const survey = (key && surveys.get(key)) || (await surveyXml(original, limits));
    if (key) surveys.set(key, survey);
    if (Object.values(survey.counts).every((count) => count === 0)) return undefined;
    const names = survey.counts.header > 0 ? survey.header.schemas : inherited;
    const [schema, fullKey] = [await schemaNamed(names), `${key} ${names}`];
    const known = key ? translations.get(fullKey) : undefined;
    if (known && known.schema === schema) return { ...known, original };
    const made = await new Translator(survey, names, schema, limits).translate(original);
    if (!made) return undefined;
    if (key) translations.set(fullKey, { ...made, schema });
    return made;
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    if (!(await saysPart29(original))) return undefined;
    const fatal: Finding = {
      severity: 'error',
      code: error.code,
      message: error.message,
      line: error.place.line,
      column: error.place.column,
      excerpt: '',
    };
    const header = await readHeader(undefined, limits);
    const nothing = {
      header,
      belongs: () => false,
      counts: { header: 0, AIM: 0, ARM: 0, loose: 0 },
      ids: new Map(),
      greatest: 0,
    };
    return { ...new Translator(nothing, [], undefined, limits).finish(original), findings: [fatal], fatal };
  }
}

type Line = [text: string, place: XmlPosition, excerpt: string];

class Translator {
  readonly #survey: XmlSurvey;
  readonly #names: string[];
  readonly #schema: Schema | undefined;
  readonly #limits: Limits;
  readonly #numbering: Numbering;
  readonly #findings: Finding[] = [];
  readonly #counts = new Map<string, number>();
  readonly #instances: Line[] = [];
  readonly #objects: [Entity, XmlPosition][] = [];
  readonly #dataElements: Translation['dataElements'] = new Map();
  readonly #claims: Translation['claims'] = new Map();

  constructor(survey: XmlSurvey, names: string[], schema: Schema | undefined, limits: Limits) {
    this.#survey = survey;
    this.#names = names;
    this.#schema = schema;
    this.#limits = limits;
    this.#numbering = new Numbering(survey, (element, code, message) => this.#add(element, code, message));
  }

  async translate(original: Content): Promise<Translation | undefined> {
    const { belongs, counts } = this.#survey;
    let members: string[] | undefined;
    const reader = new InstanceReader(
      this.#schema,
      this.#numbering,
      {
        addFault: (element, code, message) => this.#add(element, code, message),
        instance: (id, parts, isComplex, element) => {
          const records = parts.map(({ type, parameters }) => type + spell(parameters)).join('');
          this.#instances.push([
            `${id}=${isComplex ? `(${records})` : records};`,
            { line: element.line, column: element.column },
            excerptOf(element),
          ]);
          members?.push(id);
        },
        claim: (id, { name, line, column }) => {
          const claims = this.#claims.get(id) ?? new Map<string, XmlPosition>();
          if (!claims.has(name)) this.#claims.set(id, claims.set(name, { line, column }));
        },
      },
      this.#limits,
    );
    for await (const part of partsOf(original, this.#limits, belongs)) {
      const { element } = part;
      const within = part.kind === 'AIM' ? part.within.attributes.get('id') : undefined;
      if (within !== undefined && !this.#dataElements.has(within)) this.#dataElements.set(within, []);
      members = within === undefined ? undefined : this.#dataElements.get(within);
      if (part.kind === 'AIM') reader.instance(element);
      if (part.kind === 'loose' && counts.header + counts.AIM === 0) reader.loose(element);
      if (part.kind === 'ARM')
        this.#objects.push([
          armEntity(element, (step) => this.#numbering.refer(step)),
          { line: element.line, column: element.column },
        ]);
    }
    // Any XML may have elements with ids. If none of them is an instance either, it is not an empty model.
    if (counts.header + counts.AIM + counts.ARM + this.#instances.length === 0) return undefined;
    this.#judgeHeader();
    return this.finish(original);
  }

  finish(original: Content): Translation {
    const [{ header: xml, counts, ids }, { anchors, references }] = [this.#survey, this.#numbering];
    const others = xml.extension.header.filter(({ type }) => !HEADER_ORDER.slice(0, 3).includes(type));
    const listed = schemaPopulation({ header: others });
    const included = [...new Set(xml.included.map(withoutFragment))].filter(
      (uri) => uri !== '' && !listed.some((entry) => entry.uri === uri),
    );
    const header = withPopulation(
      [
        ...xml.entities,
        { type: 'FILE_SCHEMA', parameters: [this.#names.length > 0 ? this.#names : ['']] },
        ...others,
      ],
      [...listed, ...included.map((uri) => ({ uri, stamp: null, digest: null }))],
    );
    const level = requiredLevel({
      header,
      anchors: anchors.map(([anchor]) => anchor),
      references: references.map(([reference]) => reference),
    });
    const plain = (text: string, place = xml.place): Line => [text, place, ''];
    const section = (name: string, lines: Line[]): Line[] =>
      lines.length > 0 ? [plain(`${name};`), ...lines, plain('ENDSEC;')] : [];
    const entities = [
      ...withLevel(header, level).map((entity) => [entity, xml.place] as const),
      ...this.#objects,
    ];
    const lines = [
      plain('ISO-10303-21;'),
      ...section(
        'HEADER',
        entities.map(([{ type, parameters }, place]) => plain(`${type}${spell(parameters)};`, place)),
      ),
      ...section(
        'ANCHOR',
        anchors.map(([anchor, place]) => plain(writeAnchor(anchor), place)),
      ),
      ...section(
        'REFERENCE',
        references.map(([reference, place]) => plain(writeReference(reference), place)),
      ),
      plain('DATA;'),
      ...this.#instances,
      plain('ENDSEC;'),
      plain(FILE_END),
    ];
    const origins = lines.map(([, { line, column }, excerpt]) => ({ line, column, excerpt }));
    return {
      original,
      text: {
        ...memoryContent(lines.map(([text]) => text).join('\n')),
        originOf: (line) => origins[line - 1] ?? { ...xml.place, excerpt: '' },
      },
      findings: this.#findings,
      isTyped: this.#schema !== undefined,
      isRestricted:
        counts.header === 1 && counts.AIM === 1 && [...ids.keys()].every((id) => /^id-\d+$/.test(id)),
      hasHeader: counts.header > 0,
      included: xml.included,
      dataElements: this.#dataElements,
      claims: this.#claims,
    };
  }

  #judgeHeader(): void {
    const [{ header, counts }, names] = [this.#survey, this.#names];
    const warn = (code: string, message: string, place = header.place): void =>
      this.#add(place, code, message, 'warning');
    if (!this.#schema && this.#instances.length > 0)
      warn(
        'xml-without-schema',
        `${names.join(' and ') || 'Its schema'} is not to be had, so the order and the types of attributes are not known. Supply its .exp file.`,
      );
    if (header.missing.length > 0)
      warn('header', `The header has no ${header.missing.join(', ')}. Add what is missing.`);
    if (counts.header > 1)
      warn(
        'xml-headers',
        'The document has several headers, and only the first is read. Give each its own document.',
      );
    if (
      counts.header > 0 &&
      counts.AIM + counts.ARM === 0 &&
      header.included.every((uri) => withoutFragment(uri) === '')
    )
      warn(
        'xml-no-data',
        'No AIM or ARM element is in a namespace that exchange_space names. Check the namespaces.',
      );
    const listed = new Set(['', ...header.included, ...header.resources].map(withoutFragment));
    for (const [{ item }, place] of counts.header > 0 ? this.#numbering.references : []) {
      const file = is(item, 'uri') ? withoutFragment(item.uri) : '';
      if (listed.size < listed.add(file).size)
        warn(
          'unlisted-location',
          `${file} is referred to, but exchange_population does not list it. Add it there.`,
          place,
        );
    }
  }

  #add(place: XmlPosition | Element, code: string, message: string, severity: Severity = 'error'): void {
    const [count, { diagnosticsPerCode }] = [(this.#counts.get(code) ?? 0) + 1, this.#limits];
    this.#counts.set(code, count);
    if (count > diagnosticsPerCode + 1) return;
    const said =
      count > diagnosticsPerCode
        ? `More of this kind are not listed. ${raiseLimit('diagnosticsPerCode')}`
        : message;
    this.#findings.push({
      severity,
      code,
      message: said,
      line: place.line,
      column: place.column,
      excerpt: 'name' in place ? excerptOf(place) : '',
    });
  }
}

function excerptOf({ name, attributes }: Element): string {
  return `<${name}${attributes.has('id') ? ` id="${attributes.get('id')}"` : ''}>`
    .replace(/\p{Cc}/gu, ' ')
    .slice(0, 80);
}
