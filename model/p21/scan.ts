import { type Limits, raiseLimit } from '../limits.ts';
import { Abandon, Cursor, END, NEEDS_MORE } from './cursor.ts';
import { error, type Fault, FaultLog, warning } from './diagnostics.ts';
import { ForwardUses } from './forward-uses.ts';
import { anchor, definedName, entityInstance, headerEntity, list, reference, statement } from './grammar.ts';
import { NO_TYPE } from './index-rows.ts';
import { InstanceIndex } from './instance-index.ts';
import type { Layout, Span } from './layout.ts';
import { CONFLICT_MESSAGE, opening, SNIFF_BYTES } from './opening.ts';
import { MOST_PACKED_BYTES, SectionPacker } from './packed-entries.ts';
import { restartPosition } from './recovery.ts';
import { Skimmer } from './skim.ts';
import type { TextOptions } from './strings.ts';
import { readKeyword, startsKeyword } from './tokens.ts';
import { type SignatureSection, trailer } from './trailer.ts';
import { type Anchor, type Interface, type Reference, typeNameOf, type Value } from './value.ts';
import { closeWindow, slideWindow } from './window.ts';

const SECTIONS = ['HEADER', 'ANCHOR', 'REFERENCE', 'DATA'] as const;
type Section = (typeof SECTIONS)[number];
const PARTS = { HEADER: 'header', ANCHOR: 'anchors', REFERENCE: 'references' } as const;

/** After these, nothing that the file seems to hold can be relied on. */
const FATAL = new Set([
  'truncated',
  'conflict-markers',
  'section-order',
  'too-large',
  'joined-files',
  'edition-1-scope',
]);

/** Anchors and references beyond either of these are packed, and not kept as objects. */
const [MOST_LISTED, MOST_LISTED_BYTES] = [2000, 2 ** 20];

export type Packers = Record<'anchors' | 'references', SectionPacker>;

/** Applies a statement once it is known to be whole. Reading it changes nothing, so it can be read again. */
type Commit = () => void;

/** Takes a file in chunks of any size, and collects its interface, its index and its faults. */
export class Scanner {
  readonly interface: Interface = { header: [], anchors: [], references: [] };
  readonly layout: Layout = {
    header: { entries: [], start: 0 },
    anchors: { entries: [], start: 0 },
    references: { entries: [], start: 0 },
  };
  readonly index = new InstanceIndex();
  readonly uses = new ForwardUses(this.index);
  readonly log: FaultLog;
  readonly dataSections: { parameters: Value[]; firstRow: number }[] = [];
  /** Once this is set, it has all anchors and references, and `interface` and `layout` have none. */
  packers: Packers | undefined;
  /** Where the first DATA section starts, once it has been reached. */
  dataStart = Number.POSITIVE_INFINITY;
  signatures: SignatureSection[] = [];
  fatal: Fault | undefined;
  utf8At = -1;
  sawLegacyText = false;
  done = false;

  readonly #cursor: Cursor;
  readonly #skimmer: Skimmer;
  readonly #wantsData: (scanner: Scanner) => boolean;
  #stage: 'opening' | 'between' | Section | 'trailer' = 'opening';
  #latestSection = -1;
  #instanceName: string | undefined;
  /** An unfinished statement is read again only when the window has doubled, which keeps the work linear. */
  #awaitedBytes = SNIFF_BYTES;

  /** `wantsData` is asked once, when the interface is complete. */
  constructor(limits: Limits, text: TextOptions, wantsData: (scanner: Scanner) => boolean) {
    this.#cursor = new Cursor(limits, text);
    this.#skimmer = new Skimmer(this.#cursor, this.index, this.uses);
    this.log = new FaultLog(limits.diagnosticsPerCode);
    this.#wantsData = wantsData;
  }

  get reachedEnd(): boolean {
    return this.#stage === 'trailer';
  }

  feed(chunk: Buffer): void {
    slideWindow(this.#cursor, chunk);
    if (this.#cursor.end >= this.#awaitedBytes) this.#run();
    this.uses.settleIfDue();
  }

  finish(): void {
    slideWindow(this.#cursor, Buffer.alloc(0));
    this.#cursor.final = true;
    this.#run();
    closeWindow(this.#cursor);
  }

  #run(): void {
    try {
      this.#readWindow();
    } finally {
      this.#skimmer.pause(this.done || this.reachedEnd);
    }
  }

  #readWindow(): void {
    const cursor = this.#cursor;
    while (!this.done) {
      if (this.#stage === 'DATA') this.#skimmer.instances();
      const start = cursor.position;
      try {
        // Most windows end inside an instance, which the careful reader need not begin.
        if (this.#stage === 'DATA' && !cursor.final && !cursor.holds(';')) throw NEEDS_MORE;
        this.#step();
      } catch (thrown) {
        if (thrown !== NEEDS_MORE) throw thrown;
        cursor.position = start;
        const { statementBytes } = cursor.limits;
        this.#awaitedBytes = Math.min(2 * (cursor.end - start), statementBytes + 1);
        if (cursor.end - start > statementBytes) {
          const message = `This statement is longer than ${statementBytes} bytes. ${raiseLimit('statementBytes')}`;
          this.#stop(error('too-large', message, cursor.offset));
        }
        return;
      }
    }
  }

  #step(): void {
    const cursor = this.#cursor;
    let start = cursor.position;
    this.#instanceName = undefined;
    try {
      if (this.#stage !== 'opening' && this.#stage !== 'trailer') {
        cursor.next();
        start = cursor.position;
      }
      const commit = statement(cursor, () => this.#read());
      for (const fault of cursor.faults) this.log.add(fault);
      if (this.utf8At < 0) this.utf8At = cursor.utf8At;
      this.sawLegacyText ||= cursor.sawLegacyText;
      commit();
      for (const [name, offset] of cursor.uses) this.uses.note(this.index.keyOf(name), offset);
    } catch (thrown) {
      if (!(thrown instanceof Abandon)) throw thrown;
      this.#recover(thrown.fault, start);
    }
    if (this.index.names.length + this.index.typeNames.length > cursor.limits.names) {
      this.#stopAtLimit('names', 'types and names that are not plain numbers');
    }
  }

  #recover(fault: Fault, start: number): void {
    const cursor = this.#cursor;
    const at = fault.offset - cursor.base;
    if (/^(<{7}|={7}|>{7})/.test(cursor.bytes.toString('latin1', at, Math.min(at + 7, cursor.end)))) {
      this.#stop(error('conflict-markers', CONFLICT_MESSAGE, fault.offset));
    } else if (FATAL.has(fault.code) || this.#stage === 'opening' || this.#stage === 'trailer') {
      this.#stop(fault);
    } else {
      cursor.position = restartPosition(cursor, start, this.#stage === 'DATA');
      this.log.add(fault);
      // The name keeps a row, so that its users are not reported as dangling too.
      const id = this.#instanceName;
      if (id !== undefined)
        this.#define(id, { start: cursor.base + start, end: cursor.base + start }, NO_TYPE);
    }
  }

  #stop(fault: Fault): void {
    this.fatal = fault;
    this.done = true;
  }

  #stopAtLimit(
    name: 'names' | 'interfaceEntries' | 'interfaceBytes',
    what: string,
    most = this.#cursor.limits[name],
  ): void {
    const { offset } = this.#cursor;
    // Nothing of such a file is used, so its refusal need not wait for a long interface to be packed and checked.
    this.packers = undefined;
    this.#stop(error('too-large', `The file has more than ${most} ${what}. ${raiseLimit(name)}`, offset));
  }

  #read(): Commit {
    const cursor: Cursor = this.#cursor;
    if (this.#stage === 'opening') {
      opening(cursor);
      return () => {
        this.#stage = 'between';
      };
    }
    if (this.#stage === 'trailer') {
      const signatures = trailer(cursor);
      return () => {
        this.signatures = signatures;
        this.done = true;
      };
    }
    const byte = cursor.peek();
    const start = cursor.offset;
    if (byte === END) cursor.unexpected('END-ISO-10303-21;');
    if (cursor.take(';'))
      return () => this.log.add(warning('stray-semicolon', 'Remove this extra semicolon.', start));
    if (cursor.takeLiteral('END-ISO-10303-21')) {
      cursor.expect(';');
      return () => this.#enter('trailer', start);
    }
    return startsKeyword(byte)
      ? this.#readKeywordStatement(start)
      : this.#readEntry(String.fromCharCode(byte), start);
  }

  #readKeywordStatement(start: number): Commit {
    const cursor: Cursor = this.#cursor;
    const keyword = readKeyword(cursor);
    if (keyword === 'ENDSEC') {
      cursor.expect(';');
      return () => this.#closeSection(start);
    }
    const section = SECTIONS.find((name) => name === keyword);
    if (section) {
      if (section !== 'DATA' && SECTIONS.indexOf(section) <= this.#latestSection) {
        const message = `${section} is out of place. The order is HEADER, ANCHOR, REFERENCE, each once, then DATA.`;
        cursor.fail('section-order', message, start);
      }
      const parameters = section === 'DATA' && cursor.next() === 0x28 ? list(cursor, 'data') : [];
      cursor.expect(';');
      return () => {
        if (section === 'DATA') this.dataSections.push({ parameters, firstRow: this.index.count });
        this.#enter(section, start);
      };
    }
    cursor.beginStatement(start - cursor.base);
    if (this.#latestSection > 0) cursor.unexpected(this.#expected());
    const [entity, spans] = headerEntity(cursor);
    return () => {
      if (this.#stage !== 'HEADER') {
        this.log.add(
          warning('section', 'This entity stands outside the header. Put HEADER; before it.', start),
        );
        this.#enter('HEADER', start);
      }
      this.#addEntry('header', entity, start, spans);
    };
  }

  #readEntry(first: string, start: number): Commit {
    const cursor: Cursor = this.#cursor;
    if (this.#stage === 'DATA' && first === '#') {
      const id = definedName(cursor);
      if (cursor.next() === 0x3d) this.#instanceName = id;
      const type = typeNameOf(entityInstance(cursor, id));
      return () => this.#define(id, { start, end: cursor.offset }, this.index.typeNumber(type));
    }
    if (this.#stage === 'ANCHOR' && first === '<') {
      const entry = anchor(cursor);
      return () => this.#addEntry('anchors', entry, start);
    }
    if (this.#stage !== 'REFERENCE') cursor.unexpected(this.#expected());
    const entry = reference(cursor);
    return () => {
      this.#addEntry('references', entry, start);
      this.#define(entry.id, { start, end: cursor.offset }, NO_TYPE);
    };
  }

  #expected(): string {
    if (this.#stage === 'between') return 'a section such as DATA;';
    const examples: Record<string, string> = {
      HEADER: 'FILE_NAME(…);',
      ANCHOR: '<name>=#1;',
      REFERENCE: '#1=<uri>;',
    };
    return `an entry such as ${examples[this.#stage] ?? '#1=NAME(…);'} or ENDSEC;`;
  }

  #addEntry<Part extends keyof Interface>(
    part: Part,
    entry: Interface[Part][number],
    start: number,
    parameters?: Span[],
  ): void {
    const { limits, offset: end } = this.#cursor;
    const packer = part === 'header' ? undefined : this.packers?.[part as keyof Packers];
    if (packer) packer.add(entry as Anchor | Reference, { start, end });
    else {
      (this.interface[part] as Interface[Part][number][]).push(entry);
      this.layout[part].entries.push({ start, end, parameters });
    }
    const count = packer?.count ?? this.interface[part].length;
    const bytes = part === 'header' ? 0 : end - this.layout.anchors.start;
    const mostBytes = Math.min(limits.interfaceBytes, MOST_PACKED_BYTES);
    if (count > limits.interfaceEntries) this.#stopAtLimit('interfaceEntries', `entries in its ${part}`);
    else if (bytes > mostBytes)
      this.#stopAtLimit('interfaceBytes', 'bytes of anchors and references', mostBytes);
    else if (!packer && part !== 'header' && (count > MOST_LISTED || bytes > MOST_LISTED_BYTES)) this.#pack();
  }

  #pack(): void {
    this.packers = { anchors: new SectionPacker(), references: new SectionPacker() };
    for (const part of ['anchors', 'references'] as const) {
      const spans = this.layout[part].entries.splice(0);
      for (const [at, entry] of this.interface[part].splice(0).entries())
        this.packers[part].add(entry, spans[at] as Span);
    }
  }

  #define(id: string, { start, end }: Span, type: number): void {
    this.index.define(this.index.keyOf(id), start, end - start, type);
  }

  #closeSection(offset: number): void {
    const stage = this.#stage;
    if (stage === 'between')
      this.log.add(warning('section', 'No section is open here. Remove this ENDSEC.', offset));
    if (stage === 'HEADER' || stage === 'ANCHOR' || stage === 'REFERENCE')
      this.layout[PARTS[stage]].close = offset;
    this.#stage = 'between';
  }

  #enter(stage: Section | 'trailer', offset: number): void {
    if (this.#stage !== 'between') {
      this.log.add(
        warning('section', `The ${this.#stage} section is not closed. Put ENDSEC; before this.`, offset),
      );
      this.#closeSection(offset);
    }
    const place = stage === 'trailer' ? SECTIONS.length : SECTIONS.indexOf(stage);
    for (const part of Object.values(PARTS).slice(this.#latestSection + 1, place + 1))
      this.layout[part].start = offset;
    if (stage === 'DATA' && this.#latestSection < place) {
      this.dataStart = offset;
      this.done = !this.#wantsData(this);
    }
    this.#latestSection = place;
    this.#stage = stage;
  }
}
