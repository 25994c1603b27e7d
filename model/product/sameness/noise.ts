/** What changes from one export to the next although nobody changed the model. */
import { type InstanceGraph, LINK } from '../../graph/graph.ts';
import type { Hasher } from '../../graph/hash.ts';
import { COMMA, OPEN, QUOTE } from '../../graph/record-cursor.ts';
import { encodeString } from '../../p21/strings.ts';
import { MADE_UP } from '../products.ts';
import { fillerRemover } from './filler-names.ts';
import { Precision, withoutNumbers } from './precision.ts';
import { type LinkGroup, linkGroups, linksIn, typesWithSets } from './sets.ts';

/** The instances in one or more neighbouring parameters. */
export interface Members {
  links: number[];
  isSet: boolean;
}

export type LinkRange = Pick<LinkGroup, 'first' | 'end' | 'isSet'>;

export interface NoiseOptions {
  precision: Precision;
  /** Nothing is noise. */
  exact?: boolean | undefined;
  /** Names that have changed. Where other instances merely repeat them, that is no further change. */
  echoes?: string[];
  /** Whether a DATE_AND_TIME is merely when its file was exported. */
  isExportTime?(node: number): boolean;
}

const LINK_TEXT = String.fromCharCode(LINK);
/** OpenCASCADE's name for a shape that has none, with its own version and a count. */
export const TRANSLATOR_NAME = /Open CASCADE STEP translator [\d.]+( [\d.]+)?/g;
/** They have a GlobalId, which exporters make up anew each time. */
export const HAS_PASSING_ID = /^IFC(REL[A-Z]+|PROPERTYSET|ELEMENTQUANTITY|\w+(LINING|PANEL)PROPERTIES)$/;

const STRING = "(?:'[^']*')+";
const ID_AND_HISTORY = new RegExp(`^\\((${STRING}),[$${LINK_TEXT}],`);
const ID_AND_NAME = new RegExp(`^\\((${STRING}),(${STRING}),`);
const LAST_STRING = new RegExp(`${STRING}\\)$`);

const unlessMadeUp = (quoted: string): string => (MADE_UP.test(quoted.slice(1, -1).trim()) ? '' : quoted);

/** By type, how to take the noise out of an instance's text. */
const CLEANERS: [type: RegExp, clean: (text: string) => string][] = [
  [/^IFCOWNERHISTORY$/, () => ''],
  [/^IFCAPPLICATION$/, (text) => LAST_STRING.exec(text)?.[0] ?? text],
  [HAS_PASSING_ID, (text) => text.replace(ID_AND_HISTORY, '(,,')],
  [
    /^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/,
    (text) =>
      text
        .replace(ID_AND_NAME, (_, id: string, name: string) => `(${unlessMadeUp(id)},${unlessMadeUp(name)},`)
        .replace(TRANSLATOR_NAME, ''),
  ],
  [/^PRODUCT$/, (text) => text.replace(TRANSLATOR_NAME, '')],
  // Creo counts the contexts of a file, and the placements of an assembly.
  [/REPRESENTATION_CONTEXT$/, (text) => text.replace(/'ID\d+'/, "'ID'")],
  [/^PRODUCT_DEFINITION_SHAPE$/, (text) => text.replace(/^\('Placement #\d+'/, "('Placement'")],
];

const MAY_ECHO =
  /^(PRODUCT|PROPERTY_DEFINITION$|NEXT_ASSEMBLY|ITEM_DEFINED|ID_ATTRIBUTE)|REPRESENTATION(_CONTEXT)?$|BREP|_MODEL$|_SHELL$/;

/** Blanks each string that is one of the names, perhaps with a count after it or a few words around it. */
function echoRemover(names: string[]): (text: string) => string {
  const spellings = new Set(names.map((name) => encodeString(name).slice(1, -1)));
  const longestFirst = [...spellings].sort((a, b) => b.length - a.length).slice(0, 500);
  const within = new RegExp(longestFirst.map((name) => name.replace(/[^\w ]/g, '\\$&')).join('|'), 'g');
  return (text) =>
    text.replace(new RegExp(STRING, 'g'), (quoted) =>
      spellings.has(quoted.slice(1, -1)) ? "'*'" : quoted.replace(within, '*'),
    );
}

/** Shows the instances of a graph with their noise taken out. */
export class Noise {
  readonly precision: Precision;
  readonly #graph: InstanceGraph;
  readonly #options: NoiseOptions;
  readonly #isExportTime: (node: number) => boolean;
  /** These five are by type. */
  readonly #fillerRemovers: (((text: string) => string) | undefined)[];
  readonly #cleaners: (((text: string) => string) | undefined)[];
  readonly #mayEcho: boolean[];
  readonly #hasSets: boolean[];
  readonly #isOpaque: boolean[];
  readonly #historyType: number;
  readonly #dateType: number;

  constructor(graph: InstanceGraph, options: NoiseOptions) {
    const { precision, exact, echoes = [], isExportTime = () => false } = options;
    this.#options = options;
    const names = exact ? [] : graph.typeNames;
    this.precision = precision;
    this.#graph = graph;
    this.#isExportTime = isExportTime;
    const withoutEchoes = echoes.length > 0 ? echoRemover(echoes) : undefined;
    this.#mayEcho = names.map((name) => echoes.length > 0 && MAY_ECHO.test(name));
    this.#cleaners = names.map((name, type) => {
      const clean = CLEANERS.find(([types]) => types.test(name))?.[1];
      return withoutEchoes && this.#mayEcho[type] ? (text) => withoutEchoes(clean?.(text) ?? text) : clean;
    });
    this.#fillerRemovers = names.map(fillerRemover);
    this.#hasSets = exact ? [] : typesWithSets(graph);
    this.#isOpaque = names.map((name) => name === 'IFCOWNERHISTORY' || name === 'IFCAPPLICATION');
    this.#historyType = names.indexOf('IFCOWNERHISTORY');
    this.#dateType = names.indexOf('DATE_AND_TIME');
  }

  withEchoes(echoes: string[]): Noise {
    return echoes.length === 0 ? this : new Noise(this.#graph, { ...this.#options, echoes });
  }

  /** The same, but numbers must be this many times nearer. */
  finer(times: number): Noise {
    const { length, ratio } = this.precision.allowance;
    const precision = new Precision(this.#graph, { length: length / times, ratio: ratio / times });
    return new Noise(this.#graph, { ...this.#options, precision });
  }

  /** Whether there is nothing to take out, apart from a filler name and the last digits of its numbers. */
  isPlain(node: number): boolean {
    const type = this.#graph.types[node] as number;
    return type === 0 || !(this.#cleaners[type] || this.#hasSets[type] || this.historyOf(node) !== undefined);
  }

  mayEcho(node: number): boolean {
    return this.#mayEcho[this.#graph.types[node] as number] === true;
  }

  mayHaveSets(node: number): boolean {
    return this.#hasSets[this.#graph.types[node] as number] === true;
  }

  /** The owner history of an IFC instance that has one. It is always its first link. */
  historyOf(node: number): number | undefined {
    if (this.#historyType < 0) return undefined;
    const { links, linkStarts, types } = this.#graph;
    const first =
      (linkStarts[node] as number) < (linkStarts[node + 1] as number)
        ? links[linkStarts[node] as number]
        : undefined;
    return first !== undefined && types[first] === this.#historyType ? first : undefined;
  }

  /** `given` stands in for the node's own. */
  textOf(node: number, given = this.#graph.textOf(node)): string {
    const text = this.#fillerRemovers[this.#graph.types[node] as number]?.(given) ?? given;
    const clean = this.#cleaners[this.#graph.types[node] as number];
    if (clean) return clean(text);
    return this.historyOf(node) === undefined ? text : text.replace(LINK_TEXT, '$');
  }

  /** Adds what `textOf` gives to a hash. Most instances have nothing to take out, and need no string. */
  addText(node: number, hasher: Hasher): Hasher {
    const { types, text, textStarts } = this.#graph;
    const [type, start] = [types[node] as number, textStarts[node] as number];
    const isUnnamed =
      text[start] === OPEN &&
      text[start + 1] === QUOTE &&
      text[start + 2] === QUOTE &&
      text[start + 3] === COMMA;
    if (
      this.#cleaners[type] ||
      (this.#fillerRemovers[type] && !isUnnamed) ||
      this.historyOf(node) !== undefined
    )
      return hasher.addText(this.textOf(node));
    for (let at = start; at < (textStarts[node + 1] as number); at++) hasher.add(text[at] as number);
    return hasher;
  }

  /** The links that mean something. Only an instance that may have sets has a group for each parameter. */
  groupsOf(node: number): Members[] {
    return this.#membersIn(this.rangesOf(node));
  }

  /** The same as ranges of `graph.links`, for work on every instance. */
  rangesOf(node: number): LinkRange[] {
    const graph = this.#graph;
    if (!graph.isInstance(node) || this.#isOpaque[graph.types[node] as number]) return [];
    if (this.mayHaveSets(node)) return this.parameterRangesOf(node);
    const first = (graph.linkStarts[node] as number) + (this.historyOf(node) === undefined ? 0 : 1);
    return [{ first, end: graph.linkStarts[node + 1] as number, isSet: false }];
  }

  /** The links that mean something, in a group for each parameter. */
  parametersOf(node: number): Members[] {
    return this.#membersIn(this.parameterRangesOf(node));
  }

  parameterRangesOf(node: number): LinkRange[] {
    const history = this.historyOf(node) === undefined ? -1 : this.#graph.linkStarts[node];
    const groups = linkGroups(this.#graph, node);
    for (const group of groups) {
      if (group.first === history) group.first = Math.min(group.first + 1, group.end);
      group.isSet &&= this.mayHaveSets(node);
    }
    return groups;
  }

  #membersIn(ranges: LinkRange[]): Members[] {
    return ranges.map((range) => ({ links: linksIn(this.#graph, range), isSet: range.isSet }));
  }

  /** Whether two instances of one type say the same, leaving aside what they use. */
  sameText(a: number, b: number, ours = this.textOf(a), theirs = this.textOf(b)): boolean {
    if (ours === theirs) return true;
    const [before, after] = [withoutNumbers(ours), withoutNumbers(theirs)];
    return (
      before.skeleton === after.skeleton &&
      before.numbers.every((number, at) =>
        this.precision.sameNumber(number, after.numbers[at] as string, a, at, before.skeleton),
      )
    );
  }

  mayBeStamp(node: number): boolean {
    return this.#graph.types[node] === this.#dateType;
  }

  /** Whether two dates are the same in that one of them only says when its file was exported. */
  areStamps(a: number, b: number): boolean {
    return this.mayBeStamp(a) && (this.#isExportTime(a) || this.#isExportTime(b));
  }
}
