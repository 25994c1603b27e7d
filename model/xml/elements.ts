/** Reads XML as a stream, and gives the parts that Part 29 cares about as small trees. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SaxesParser, type SaxesTagNS } from 'saxes';
import type { Content } from '../content/content.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { EXTENSION, HEADER } from './names.ts';

/** XML is parsed in slices of this size, and other work gets a turn after each. */
const SLICE_BYTES = 128 * 1024;

export interface XmlPosition {
  line: number;
  column: number;
}

export interface Element extends XmlPosition {
  /** The element's name, without its namespace prefix. */
  name: string;
  namespace: string;
  /** Those in no namespace, and this product's own with `p21:` in front. */
  attributes: Map<string, string>;
  children: Element[];
  text: string;
}

/** A header; a data element, without its children; one such child; or an element with an id, outside all of those. */
export type Part =
  | { kind: 'header' | 'data' | 'loose'; element: Element }
  | { kind: 'AIM' | 'ARM'; element: Element; within: Element };

/** Thrown when the document cannot be read at all. */
export class XmlError extends Error {
  readonly code: string;
  readonly place: XmlPosition;

  constructor(code: string, message: string, place: XmlPosition) {
    super(message);
    this.code = code;
    this.place = place;
  }
}

/** Says whether an element belongs to the exchange structure. */
export type Space = (tag: { uri: string; prefix: string }) => boolean;

/** Entities are never expanded, and nothing is fetched: a document with a DTD is refused. */
export async function* partsOf(text: Content, limits: Limits, belongs: Space): AsyncIterable<Part> {
  const parser = new SaxesParser({ xmlns: true });
  const here = (): XmlPosition => ({ line: parser.line, column: Math.max(parser.column, 1) });
  const fail = (code: string, message: string): never => {
    throw new XmlError(code, message, here());
  };
  const parts: Part[] = [];
  /** Per open element: the tree that it is building, the data element that it is, or whether it is foreign inside one of those. */
  const open: { element?: Element; data?: Element; isForeign?: true; part?: Part }[] = [];
  let start = here();

  function opened(tag: SaxesTagNS): (typeof open)[number] {
    const { element: parent, data, isForeign } = open.at(-1) ?? {};
    const isHeader = tag.local === HEADER && !parent && !data;
    const inHeader = open.some(({ part }) => part?.kind === 'header');
    // The header says which namespaces count, so it is read whatever its own is.
    if (
      isForeign ||
      !(isHeader || belongs(tag) || (inHeader && (tag.uri === EXTENSION || tag.uri === parent?.namespace)))
    )
      return isForeign || parent || data ? { isForeign: true } : {};
    const element = elementOf(tag, start);
    if ((tag.local === 'AIM' || tag.local === 'ARM') && !data && (!parent || parent.name === HEADER)) {
      parts.push({ kind: 'data', element });
      return { data: element };
    }
    parent?.children.push(element);
    if (parent) return { element };
    if (data) return { element, part: { kind: data.name as 'AIM' | 'ARM', element, within: data } };
    return isHeader || (element.attributes.has('id') && /^[A-Z][a-z\d_]/.test(tag.local.padEnd(2, '_')))
      ? { element, part: { kind: isHeader ? 'header' : 'loose', element } }
      : {};
  }

  parser.on('doctype', () =>
    fail(
      'xml-dtd',
      'The document has a DTD, which is never processed. Remove the DOCTYPE, and write out its entities.',
    ),
  );
  parser.on('error', ({ message }) =>
    fail(
      'xml-syntax',
      `The XML is not well formed: ${message.replace(/^\d+:\d+: |\.$/g, '')}. Correct it, or export it again.`,
    ),
  );
  parser.on('opentagstart', ({ name }) => {
    start = {
      line: parser.line - Number(parser.column === 0),
      column: Math.max(parser.column - name.length - 1, 1),
    };
  });
  parser.on('opentag', (tag) => {
    if (open.push(opened(tag)) > limits.xmlNesting)
      fail('limit', `Elements are nested more than ${limits.xmlNesting} deep. ${raiseLimit('xmlNesting')}`);
  });
  parser.on('closetag', () => {
    const part = open.pop()?.part;
    if (part) parts.push(part);
  });
  for (const event of ['text', 'cdata'] as const)
    parser.on(event, (characters) => {
      const element = open.at(-1)?.element;
      if (element) element.text += characters;
    });

  const label = await encodingOf(text);
  const decoder =
    decoderFor(label) ?? fail('xml-syntax', `The encoding ${label} is not known. Save the file as UTF-8.`);
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      return fail(
        'xml-syntax',
        `Text after this place is not ${label}. Name the right encoding in the XML declaration.`,
      );
    }
  };
  let bytes = 0;
  for await (const chunk of text.chunks()) {
    bytes += chunk.length;
    if ((text.size ?? bytes) > limits.xmlBytes)
      fail('limit', `The XML is larger than ${limits.xmlBytes} bytes. ${raiseLimit('xmlBytes')}`);
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      parser.write(decode(chunk.subarray(at, at + SLICE_BYTES)));
      yield* parts.splice(0);
      await nextTurn();
    }
  }
  parser.write(decode()).close();
  yield* parts;
}

function elementOf(tag: SaxesTagNS, place: XmlPosition): Element {
  const attributes = new Map<string, string>();
  for (const { uri, local, value } of Object.values(tag.attributes))
    if (uri === '' || uri === EXTENSION) attributes.set(uri === '' ? local : `p21:${local}`, value);
  return { name: tag.local, namespace: tag.uri, attributes, children: [], text: '', ...place };
}

/** A byte order mark outranks the declaration. UTF-16 has become UTF-8, with one, by now. */
async function encodingOf(text: Content): Promise<string> {
  const label =
    /^<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec((await text.read(0, 200)).toString('latin1'))?.[1] ??
    'UTF-8';
  return /^utf-16/i.test(label) ? 'UTF-8' : label;
}

function decoderFor(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    return undefined;
  }
}
