/** Brings the instances of indexed files into one graph. */
import { borrowChunks, type Content } from '../content/content.ts';
import { byteClass } from '../p21/cursor.ts';
import { LONGEST_NUMBER, NO_TYPE } from '../p21/index-rows.ts';
import type { InstanceTable } from '../p21/indexed-file.ts';
import { encodeString } from '../p21/strings.ts';
import { type Instance, is, type Value } from '../p21/value.ts';
import { closeWindow, slideWindow, type Window } from '../p21/window.ts';
import { writeValue } from '../p21/write.ts';
import { DECLINED, NumberCopier } from './canonical-number.ts';
import { InstanceGraph, LINK } from './graph.ts';

export interface GraphFile {
  text: Content;
  table: InstanceTable;
  /** The node of the file's first row. Its other rows have the nodes that follow, in order. */
  first: number;
  /** What its imports stand for, by row. Here an instance is `{ref}` with a node's number, and no sigil. */
  imports: Map<number, Value>;
  /** The node of each name that the file uses and never defines. Loading fills it in. */
  undefinedNames?: Map<string, number>;
}

export interface LoadOptions {
  /** What to write for a value that a plain file cannot hold. */
  replace(value: { constant: string } | { uri: string }, file: GraphFile): Value;
}

const HASH = 0x23;
const QUOTE = 0x27;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const SEMICOLON = 0x3b;
const EQUALS = 0x3d;
const SPACE = byteClass(/[ \t\r\n]/);
const PUNCTUATION = byteClass(/[(),$*]/);
const NUMBER_START = byteClass(/[\d+-]/);
const WORD_START = byteClass(/[A-Z_.]/);
const WORD = byteClass(/[A-Z_.\d]/);
const PLAIN = byteClass(/[ -&(-[\]-~]/);
const HEX = byteClass(/[\dA-F]/);
const OPENS_X2 = Buffer.from('\\X2\\').readUInt32BE();
const CLOSES_X2 = Buffer.from('\\X0\\').readUInt32BE();
/** The most by which canonical spelling can multiply a text's length: `1.E20,` becomes 23 bytes. */
const LARGEST_GROWTH = 4;

export async function loadGraph(files: GraphFile[], options: LoadOptions): Promise<InstanceGraph> {
  const graph = new InstanceGraph();
  const rows = files.reduce((sum, { table }) => sum + table.count, 0);
  const bytes = files.reduce((sum, { table }) => sum + table.end, 0);
  graph.reserve(rows, bytes, bytes / 8);
  const dangling = { first: rows, count: 0 };
  for (const file of files) await new FileLoader(graph, file, dangling, options).load();
  for (let made = 0; made < dangling.count; made++) graph.add(NO_TYPE);
  return graph;
}

class FileLoader {
  readonly #graph: InstanceGraph;
  readonly #file: GraphFile;
  readonly #options: LoadOptions;
  readonly #numbers = new NumberCopier();
  /** Nodes for names that are never defined, which follow all the rows. */
  readonly #dangling: { first: number; count: number };
  readonly #undefinedNames = new Map<string, number>();

  constructor(
    graph: InstanceGraph,
    file: GraphFile,
    dangling: { first: number; count: number },
    options: LoadOptions,
  ) {
    this.#graph = graph;
    this.#file = file;
    this.#dangling = dangling;
    this.#options = options;
  }

  async load(): Promise<void> {
    const { text, table } = this.#file;
    const types = table.typeNames.map((name) => this.#graph.typeNumber(name));
    const window = { bytes: Buffer.alloc(0), position: 0, end: 0, base: 0 };
    let row = 0;
    for await (const chunk of borrowChunks(text)) {
      slideWindow(window, chunk);
      row = this.#loadRows(row, window, types);
      if (row === table.count) break;
      window.position = Math.min(table.rows.start(row) - window.base, window.end);
    }
    closeWindow(window);
    this.#file.undefinedNames = this.#undefinedNames;
  }

  /** Loads rows from `first` on, and returns the first row that the window does not hold whole. */
  #loadRows(first: number, window: Window, types: number[]): number {
    const graph = this.#graph;
    const { table } = this.#file;
    const { bytes, base } = window;
    let row = first;
    for (; row < table.count; row++) {
      const start = table.rows.start(row) - base;
      const end = table.rows.end(row) - base;
      if (end > window.end) break;
      const type = types[table.rows.type(row)] as number;
      graph.reserve(1, (end - start) * LARGEST_GROWTH, (end - start) >> 1);
      if (type === NO_TYPE)
        graph.close(type, graph.textStarts[graph.size] as number, graph.linkStarts[graph.size] as number);
      else if (!this.#copy(bytes, start, type))
        this.#rewrite(table.decode(bytes.subarray(start, end)) as Instance, type);
    }
    return row;
  }

  /**
   * The fast path, for a statement that the reader has accepted. It declines anything unusual, and must
   * give what `#rewrite` would, which a property test checks.
   */
  #copy(bytes: Buffer, start: number, type: number): boolean {
    const graph = this.#graph;
    const { text, links } = graph;
    const numbers = this.#numbers;
    let to = graph.textStarts[graph.size] as number;
    let link = graph.linkStarts[graph.size] as number;
    let at = parametersStart(bytes, start, (graph.typeNames[type] as string).length);
    if (at === DECLINED) return false;
    const complex = bytes[at] !== OPEN;
    for (let byte = bytes[at] as number; byte !== SEMICOLON; byte = bytes[at] as number) {
      if (PUNCTUATION[byte] === 1) {
        text[to++] = byte;
        at++;
      } else if (byte === HASH) {
        const first = ++at;
        let key = 0;
        for (; (bytes[at] as number) >= 0x30 && (bytes[at] as number) <= 0x39; at++)
          key = key * 10 + (bytes[at] as number) - 0x30;
        const node = at === first || at - first > LONGEST_NUMBER ? DECLINED : this.#plainNode(key);
        if (node === DECLINED || !endsValue(bytes, at)) return false;
        links[link++] = node;
        text[to++] = LINK;
      } else if (NUMBER_START[byte] === 1) {
        if (text[to - 1] !== OPEN && text[to - 1] !== COMMA) return false;
        to = numbers.copy(bytes, at, text, to);
        at = numbers.read;
        if (to === DECLINED || !endsValue(bytes, at)) return false;
      } else if (byte === QUOTE) {
        text[to++] = QUOTE;
        let pastDirective = 0;
        for (byte = bytes[++at] as number; byte !== QUOTE; byte = bytes[++at] as number) {
          if (PLAIN[byte] === 1) text[to++] = byte;
          else if (byte !== 0x0a && byte !== 0x0d) {
            // The writer would join two directives in a row.
            const end = to === pastDirective ? DECLINED : canonicalDirectiveEnd(bytes, at);
            if (end === DECLINED) return false;
            while (at < end) text[to++] = bytes[at++] as number;
            pastDirective = to;
            at--;
          }
        }
        text[to++] = QUOTE;
        at++;
      } else if (WORD_START[byte] === 1) {
        // A dot before a digit starts a real, as in `.5`, and not an enumeration.
        if (byte === 0x2e && NUMBER_START[bytes[at + 1] as number] === 1) return false;
        while (WORD[bytes[at] as number] === 1) text[to++] = bytes[at++] as number;
      } else if (SPACE[byte] === 1) at++;
      else return false;
    }
    graph.close(type, complex ? to - 1 : to, link);
    return true;
  }

  #plainNode(key: number): number {
    const { table, first, imports } = this.#file;
    const row = table.find(key);
    if (row < 0) return DECLINED;
    if (table.rows.type(row) !== NO_TYPE) return first + row;
    const imported = imports.get(row);
    return is(imported, 'ref') ? Number(imported.ref) : DECLINED;
  }

  #rewrite(instance: Instance, type: number): void {
    const links: number[] = [];
    const text =
      'parts' in instance
        ? instance.parts.map((part) => part.type + this.#spell(part.parameters, links)).join('')
        : this.#spell(instance.parameters, links);
    this.#graph.add(type, text, links);
  }

  /** Spells a value as the writer would. What the writer refuses is kept as it came, so that nothing is lost. */
  #spell(value: Value, links: number[]): string {
    if (Array.isArray(value)) return `(${value.map((member) => this.#spell(member, links)).join(',')})`;
    if (typeof value === 'string') return encodeString(value);

    if (is(value, 'type')) return `${value.type}(${this.#spell(value.value, links)})`;
    if (is(value, 'number')) return value.number;
    if (is(value, 'binary')) return `"${value.binary}"`;
    if (is(value, 'constant') || is(value, 'uri'))
      return this.#spell(this.#options.replace(value, this.#file), links);
    if (!is(value, 'ref')) return writeValue(value, 'record');
    if (/^[#@]/.test(value.ref)) return this.#spell(this.#named(value.ref), links);
    links.push(Number(value.ref));
    return String.fromCharCode(LINK);
  }

  #named(id: string): Value {
    const { table, first, imports } = this.#file;
    const row = table.rowOf(id);
    if (row >= 0) return imports.has(row) ? (imports.get(row) as Value) : { ref: String(first + row) };
    const node = this.#undefinedNames.get(id) ?? this.#dangling.first + this.#dangling.count++;
    this.#undefinedNames.set(id, node);
    return { ref: String(node) };
  }
}

/** Skips a simple instance's type, or a complex instance's first parenthesis. */
function parametersStart(bytes: Buffer, start: number, typeLength: number): number {
  let at = start + 1;
  while (WORD[bytes[at] as number] === 1) at++;
  at = pastSpaces(bytes, at);
  if (bytes[at] !== EQUALS) return DECLINED;
  at = pastSpaces(bytes, at + 1);
  if (bytes[at] === OPEN) return at + 1;
  if (WORD_START[bytes[at] as number] !== 1) return DECLINED;
  at = pastSpaces(bytes, at + typeLength);
  return bytes[at] === OPEN ? at : DECLINED;
}

/** Passes a directive such as `\X2\00E4\X0\`, if the writer would spell its characters just so. */
function canonicalDirectiveEnd(bytes: Buffer, start: number): number {
  const first = start + 4;
  if (first > bytes.length || bytes.readUInt32BE(start) !== OPENS_X2) return DECLINED;
  let at = first;
  for (; HEX[bytes[at] as number] === 1; at += 4) {
    let unit = 0;
    for (let place = at; place < at + 4; place++) {
      const byte = bytes[place] as number;
      if (HEX[byte] !== 1) return DECLINED;
      unit = unit * 16 + (byte < 0x41 ? byte - 0x30 : byte - 0x37);
    }
    if (unit < 0x80 || (unit >= 0xd800 && unit <= 0xdfff)) return DECLINED;
  }
  return at > first && at + 4 <= bytes.length && bytes.readUInt32BE(at) === CLOSES_X2 ? at + 4 : DECLINED;
}

function pastSpaces(bytes: Buffer, from: number): number {
  let at = from;
  while (SPACE[bytes[at] as number] === 1) at++;
  return at;
}

/** Whether the value really ends here. After a line break, the same token may go on. */
function endsValue(bytes: Buffer, from: number): boolean {
  const byte = bytes[pastSpaces(bytes, from)];
  return byte === COMMA || byte === CLOSE;
}
