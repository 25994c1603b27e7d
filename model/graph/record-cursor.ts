import { type InstanceGraph, LINK } from './graph.ts';

export const [QUOTE, OPEN, CLOSE, COMMA, DOT, UNSET, DERIVED] = [0x27, 0x28, 0x29, 0x2c, 0x2e, 0x24, 0x2a];

/** The graph has `#NAME` and `@NAME` as the typed value `!CONSTANT('NAME')`. */
export const CONSTANT = '!CONSTANT';

/** Moves through the canonical text of a node, and its links with it. The reader has checked that text, so nothing here can fail. */
export class RecordCursor {
  readonly graph: InstanceGraph;
  readonly text: Buffer;
  at = 0;
  /** The index in `graph.links` of the next node that the text points to. */
  link = 0;

  constructor(graph: InstanceGraph) {
    this.graph = graph;
    this.text = graph.text;
  }

  get byte(): number {
    return this.text[this.at] as number;
  }

  start(node: number): void {
    this.at = this.graph.textStarts[node] as number;
    this.link = this.graph.linkStarts[node] as number;
  }

  /** Moves into the next record, past its entity's name, if there is one, and its opening parenthesis. */
  enterRecord(): void {
    while (this.text[this.at++] !== OPEN);
  }

  /** Moves to a parameter, counted through all the node's records. It returns false if there are too few. */
  seek(node: number, parameter: number): boolean {
    const end = this.graph.textStarts[node + 1] as number;
    this.start(node);
    for (let passed = 0; this.at < end; this.at++)
      for (this.enterRecord(); this.byte !== CLOSE; this.pastComma()) {
        if (passed++ === parameter) return true;
        this.skipValue();
      }
    return false;
  }

  /** Moves to a parameter of one of the node's records. It returns false if that record has too few. */
  seekInRecord(node: number, record: number, parameter: number): boolean {
    this.start(node);
    for (let passed = 0; passed < record; passed++) {
      for (this.enterRecord(); this.byte !== CLOSE; this.pastComma()) this.skipValue();
    }
    this.enterRecord();
    for (let passed = 0; passed < parameter && this.byte !== CLOSE; passed++) {
      this.skipValue();
      this.pastComma();
    }
    return this.byte !== CLOSE;
  }

  pastComma(): void {
    if (this.text[this.at] === COMMA) this.at++;
  }

  atLink(): boolean {
    return this.text[this.at] === LINK;
  }

  takeLink(): number {
    this.at++;
    return this.graph.links[this.link++] as number;
  }

  /** Whether a typed value comes next. A failed computation, such as `NAN(IND)`, looks like one but is not. */
  atTyped(): boolean {
    const { byte } = this;
    if (!((byte >= 0x41 && byte <= 0x5a) || byte === 0x5f || byte === 0x21)) return false;
    return (
      (byte !== 0x4e && byte !== 0x49) ||
      !/^(NANQ?|INF(INITY)?)([.0]*[,)]|\((IND|SNAN)\))/i.test(
        this.text.toString('latin1', this.at, this.at + 24),
      )
    );
  }

  /** Reads the name of a type, and moves past the parenthesis after it. */
  takeKeyword(): string {
    const start = this.at;
    this.enterRecord();
    return this.text.toString('latin1', start, this.at - 1);
  }

  takeValue(): string {
    const start = this.at;
    this.skipValue();
    return this.textFrom(start);
  }

  textFrom(start: number): string {
    return this.text.toString('latin1', start, this.at);
  }

  /** Moves to the comma or the parenthesis that follows the value. */
  skipValue(): void {
    const { text } = this;
    let at = this.at;
    for (let depth = 0; ; at++) {
      const byte = text[at] as number;
      if (byte > COMMA) continue;
      if (byte === QUOTE) while (text[++at] !== QUOTE);
      else if (byte === LINK) this.link++;
      else if (byte === OPEN) depth++;
      else if (byte === COMMA ? depth === 0 : byte === CLOSE && depth-- === 0) break;
    }
    this.at = at;
  }
}
