import { Failure } from '../failure.ts';
import { raiseLimit } from '../limits.ts';
import type { NamedType } from './syntax.ts';

/** A fault in a schema. */
export class SchemaError extends Failure {
  readonly uri: string;
  readonly line: number;
  readonly detail: string;

  constructor(uri: string, line: number, detail: string) {
    super('bad-schema', `${uri}, line ${line}: ${detail}`);
    this.uri = uri;
    this.line = line;
    this.detail = detail;
  }
}

type Kind = 'word' | 'number' | 'string' | 'bits' | 'symbol' | 'end';

/** Its groups are the kinds, in the order of `KINDS`. A string is taken by hand, since it may be long. */
const TOKEN =
  /([A-Za-z_]\w*)|(\d+(?:\.\d*)?(?:[eE][+-]?\d+)?)|("[0-9A-Fa-f]*")|(%[01]+)|(:=:|:<>:|:=|<=|>=|<>|<\*|\*\*|\|\||[-+*/\\.,;:=<>()[\]{}|?])/y;
const KINDS: Kind[] = ['word', 'number', 'string', 'bits', 'symbol'];
const REMARK_EDGE = /\(\*|\*\)/g;

/** Words that end or join constructs, and so can never be a name. */
const RESERVED =
  /^(END_\w+|END|AND|ANDOR|OR|XOR|DIV|MOD|IN|LIKE|OF|THEN|ELSE|WHERE|DERIVE|INVERSE|UNIQUE|ENTITY|TYPE|FUNCTION|PROCEDURE|RULE|SCHEMA|LOCAL|OPTIONAL|OTHERWISE)$/;
const ENDINGS =
  /^END_(ALIAS|CASE|CONSTANT|ENTITY|FUNCTION|IF|LOCAL|PROCEDURE|REPEAT|RULE|SCHEMA|SUBTYPE_CONSTRAINT|TYPE)$/;

/** The tokens of an EXPRESS text, one at a time. */
export class Tokens {
  readonly uri: string;
  kind: Kind = 'end';
  /** A word in capitals or a symbol; otherwise empty, so that no string can pass for one. */
  key = '';
  /** The current token as it is written or, for a string, the text that it holds. */
  text = '';
  line = 1;
  start = 0;
  #end = 0;
  #previousEnd = 0;
  #depth = 0;
  readonly #source: string;
  readonly #deepest: number;

  constructor(source: string, uri: string, deepest: number) {
    this.#source = source.replace(/\r\n?/g, '\n');
    this.uri = uri;
    this.#deepest = deepest;
    this.advance();
  }

  /** Moves to the next token, and returns the text of the one before. */
  advance(): string {
    const [left, source] = [this.text, this.#source];
    this.#previousEnd = this.#end;
    this.#moveTo(this.#pastRemarks(this.#end));
    this.key = '';
    if (this.start === source.length) {
      [this.kind, this.text, this.#end] = ['end', '', this.start];
    } else if (source[this.start] === "'") {
      let close = source.indexOf("'", this.start + 1);
      while (close >= 0 && source[close + 1] === "'") close = source.indexOf("'", close + 2);
      if (close < 0) this.fail('This string never ends. Add its closing quote.');
      [this.kind, this.text, this.#end] = [
        'string',
        source.slice(this.start + 1, close).replaceAll("''", "'"),
        close + 1,
      ];
    } else {
      TOKEN.lastIndex = this.start;
      const match =
        TOKEN.exec(source) ??
        this.fail(`${JSON.stringify(source[this.start])} has no meaning in EXPRESS. Remove it.`);
      [this.kind, this.text, this.#end] = [
        KINDS[match.indexOf(match[0], 1) - 1] as Kind,
        match[0],
        TOKEN.lastIndex,
      ];
      if (this.kind === 'string') this.text = this.#decoded(this.text.slice(1, -1));
      else if (this.kind === 'word' || this.kind === 'symbol') this.key = this.text.toUpperCase();
    }
    return left;
  }

  at(key: string): boolean {
    return this.key === key;
  }

  take(key: string): boolean {
    if (this.key !== key) return false;
    this.advance();
    return true;
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.take(key)) this.unexpected(`"${key}"`);
  }

  atName(): boolean {
    return this.kind === 'word' && !(this.key.startsWith('END_') ? ENDINGS : RESERVED).test(this.key);
  }

  name(): string {
    return this.atName() ? this.advance().toUpperCase() : this.unexpected('a name');
  }

  named(): NamedType {
    return { kind: 'named', line: this.line, name: this.name() };
  }

  /** Reads `label :`, if that comes next. */
  label(): string | undefined {
    const next = this.#pastRemarks(this.#end);
    const isLabel =
      this.kind === 'word' && this.#source[next] === ':' && !'=<'.includes(this.#source[next + 1] ?? '=');
    if (!isLabel) return undefined;
    const label = this.advance();
    this.advance();
    return label;
  }

  /** Reads one or more elements, with commas between them. */
  list<Element>(item: () => Element): Element[] {
    const items = [item()];
    while (this.take(',')) items.push(item());
    return items;
  }

  bracketed<Element>(item: () => Element): Element[] {
    this.expect('(');
    const items = this.at(')') ? [] : this.list(item);
    this.expect(')');
    return items;
  }

  /** Limits the depth of recursion. Every production that can hold itself goes through this. */
  nested<Result>(read: () => Result): Result {
    if (++this.#depth > this.#deepest)
      this.fail(`This is nested more than ${this.#deepest} deep. ${raiseLimit('schemaNesting')}`);
    const result = read();
    this.#depth--;
    return result;
  }

  textSince(start: number): string {
    return this.#source.slice(start, this.#previousEnd).replace(/\s+/g, ' ');
  }

  unexpected(wanted: string): never {
    return this.fail(
      `Expected ${wanted}, but found ${this.kind === 'end' ? 'the end of the file' : JSON.stringify(this.text.slice(0, 40))}.`,
    );
  }

  fail(message: string): never {
    throw new SchemaError(this.uri, this.line, message);
  }

  #decoded(digits: string): string {
    const points = (digits.match(/.{1,8}/g) ?? []).map((point) => Number.parseInt(point, 16));
    if (digits.length % 8 !== 0 || points.some((point) => point > 0x10ffff))
      this.fail('An encoded string has eight hexadecimal digits per character. Correct it.');
    return points.map((point) => String.fromCodePoint(point)).join('');
  }

  #moveTo(position: number): void {
    for (let at = this.start; at < position; at++) if (this.#source.charCodeAt(at) === 0x0a) this.line++;
    this.start = position;
  }

  #pastRemarks(from: number): number {
    const source = this.#source;
    for (let at = from; ; ) {
      const code = source.charCodeAt(at);
      if (code <= 0x20 || code === 0xa0 || code === 0xfeff) at++;
      else if (source.startsWith('--', at)) at = source.indexOf('\n', at) + 1 || source.length;
      else if (source.startsWith('(*', at)) at = this.#pastEmbeddedRemark(at);
      else return at;
    }
  }

  /** Skips a `(* … *)` remark, which may have others nested in it. */
  #pastEmbeddedRemark(start: number): number {
    REMARK_EDGE.lastIndex = start + 2;
    for (let open = 1; open > 0; ) {
      const edge = REMARK_EDGE.exec(this.#source);
      if (!edge) {
        this.#moveTo(start);
        this.fail('This remark never ends. Close it with *).');
      }
      open += edge[0] === '(*' ? 1 : -1;
    }
    return REMARK_EDGE.lastIndex;
  }
}
