import { CLOSE, COMMA, CONSTANT, DOT, OPEN, QUOTE, RecordCursor, UNSET } from '../../graph/record-cursor.ts';
import { decodeDirectives } from '../../p21/strings.ts';
import type { Attribute, EntityType } from '../dictionary.ts';
import { type Bound, type Domain, domainOf } from '../domain.ts';
import type { Instances } from '../instances.ts';
import { bitsOf } from '../run/read.ts';
import type { Report } from './report.ts';

const [DOUBLE_QUOTE, MINUS, ZERO, NINE, EXPONENT, PLUS] = [0x22, 0x2d, 0x30, 0x39, 0x45, 0x2b];
/** Up to this, comparing every pair of members is quicker than a set. */
const FEW = 12;

/** Checks the value at the cursor against a type, and moves past it. It works on bytes, since it sees every value of a model. */
export class ValueCheck extends RecordCursor {
  node = 0;
  attribute: Attribute | undefined;
  /** Works out a bound that is an expression. Undefined leaves it unchecked. */
  workOut: (bound: Bound, domain: Domain) => number | undefined = () => undefined;
  /** For a second pass: only what rests on such a bound is reported. */
  onlyExpressions = false;
  /** Counts the errors. */
  errorCount = 0;
  readonly #instances: Instances;
  readonly #report: Report;
  /** Per type, by type number: 1 if an instance of that type fits. */
  readonly #fitting = new Map<Domain, Uint8Array>();

  constructor(instances: Instances, report: Report) {
    super(instances.graph);
    this.#instances = instances;
    this.#report = report;
  }

  addFault(code: string, message: () => string, severity?: 'warning', isWorkedOut = false): void {
    if (!severity) this.errorCount++;
    if (this.onlyExpressions !== isWorkedOut) return;
    const [node, { owner, declaration }] = [this.node, this.attribute as Attribute];
    const text = (): string =>
      `${this.#report.describe(node, node)}, attribute ${declaration.spelling}: ${message()}`;
    this.#report.add(node, code, `${owner.spelling}.${declaration.spelling}`, text, severity);
  }

  /** A value of a redeclared attribute is still written as the first declaration asks, so it may be `typed` where that is no longer needed. */
  value(domain: Domain, typed = false): void {
    const [start, link, byte, { kind }] = [this.at, this.link, this.byte, domain];
    if (this.atLink()) this.#instance(domain);
    else if (
      !(byte === MINUS || (byte >= ZERO && byte <= NINE) ? this.#number(domain) : this.#other(domain, typed))
    ) {
      [this.at, this.link] = [start, link];
      const found = this.takeValue().replaceAll('\x01', '#…');
      const remedy =
        kind === 'SELECT' && !/^[A-Z]/.test(found) ? 'Name its type, as in TYPE(value).' : 'Correct it.';
      this.addFault(
        'attribute-type',
        () =>
          `${domain} is needed, and ${found.length > 60 ? `${found.slice(0, 60)}…` : found} is not one. ${remedy}`,
      );
    }
  }

  #other(domain: Domain, typed: boolean): boolean {
    const [byte, { kind }] = [this.byte, domain];
    if (this.atTyped()) return this.#typed(domain, typed);
    if (byte === OPEN && domain.aggregate) return this.#aggregate(domain, typed);
    const start = this.at;
    this.skipValue();
    if (byte === QUOTE ? kind === 'STRING' : byte === DOUBLE_QUOTE && kind === 'BINARY')
      return this.#width(domain, start);
    if (byte !== DOT) return kind === 'GENERIC';
    if (kind === 'ENUMERATION') return domain.items.includes(this.textFrom(start).slice(1, -1));
    const letter = this.at - start === 3 ? String.fromCharCode(this.text[start + 1] as number) : '?';
    return (
      kind === 'GENERIC' || (kind === 'LOGICAL' ? 'TFU' : kind === 'BOOLEAN' ? 'TF' : '').includes(letter)
    );
  }

  #number({ kind }: Domain): boolean {
    const { text } = this;
    let [at, isReal] = [this.at, false];
    for (let byte = text[at] as number; byte !== COMMA && byte !== CLOSE; byte = text[++at] as number) {
      if (byte >= ZERO && byte <= NINE) continue;
      if (byte === DOT || byte === EXPONENT) isReal = true;
      else if (byte !== MINUS && byte !== PLUS) return false;
    }
    this.at = at;
    if (kind === 'REAL' && !isReal)
      this.addFault('integer-for-real', () => 'a REAL is written with a point. Add one.', 'warning');
    return kind === 'REAL' || kind === 'NUMBER' || kind === 'GENERIC' || (kind === 'INTEGER' && !isReal);
  }

  #width(domain: Domain, start: number): true {
    // The text is at least as long as the string that it spells.
    if (
      domain.low === 0 &&
      typeof domain.high === 'number' &&
      (this.at - start) * (domain.kind === 'STRING' ? 1 : 4) <= domain.high
    )
      return true;
    const text = this.textFrom(start);
    if (domain.kind === 'BINARY') this.#count(bitsOf(text).length, 'bits', domain);
    else
      this.#count(
        [...decodeDirectives(text.slice(1, -1).replaceAll("''", "'")).value].length,
        'characters',
        domain,
      );
    return true;
  }

  #count(count: number, what: string, domain: Domain): void {
    let low = typeof domain.low === 'number' ? domain.low : this.workOut(domain.low, domain);
    let high = typeof domain.high === 'number' ? domain.high : this.workOut(domain.high, domain);
    if (domain.kind === 'ARRAY') {
      high = low === undefined || high === undefined || !Number.isFinite(high) ? undefined : high - low + 1;
      low = high;
    }
    if (!(count < (low ?? 0) || count > (high ?? count))) return;
    const broken =
      domain.kind === 'ARRAY' ? [domain.low, domain.high] : [count < (low ?? 0) ? domain.low : domain.high];
    const isFixed = broken.every((bound) => typeof bound === 'number');
    const allowed = low === high ? low : count < (low ?? 0) ? `at least ${low}` : `at most ${high}`;
    this.addFault(
      'bounds',
      () => `${domain} has ${allowed} ${what}, and this has ${count}. Correct it.`,
      undefined,
      !isFixed,
    );
  }

  #typed(domain: Domain, isAllowed: boolean): boolean {
    const [name, { schema }] = [this.takeKeyword(), this.#instances];
    if (name === CONSTANT) {
      const constant = this.takeValue().slice(1, -1);
      if (schema.scope.find(constant)?.kind !== 'constant')
        this.addFault(
          'attribute-type',
          () => `${schema.name} has no constant ${constant}. Correct the name.`,
        );
    } else {
      const type = schema.type(name);
      const named = type?.kind === 'type' && domainOf(type);
      if (!named) return false;
      const fits =
        domain.kind === 'SELECT'
          ? named.chain.some((each) => domain.options.types.has(each))
          : domain.kind === 'GENERIC' ||
            (isAllowed &&
              (domain.chain.length === 0 || named.chain.includes(domain.chain[0] as typeof type)));
      if (!fits) return false;
      this.value(domain.kind === 'SELECT' || domain.chain.length > 0 ? named : domain);
    }
    this.at++;
    return true;
  }

  #aggregate(domain: Domain, typed: boolean): true {
    const { member, aggregate, kind } = domain;
    const [start, link] = [this.at, this.link];
    let count = 0;
    for (this.at++; this.byte !== CLOSE; this.pastComma(), count++) {
      if (this.byte !== UNSET) this.value(member, typed);
      else {
        this.at++;
        if (!aggregate?.optional)
          this.addFault('missing-value', () => `a member of ${domain} is $. Give it a value.`);
      }
    }
    this.at++;
    this.#count(count, 'members', domain);
    if (count > 1 && (kind === 'SET' || aggregate?.unique) && this.#hasRepeat(start, link, count, member))
      this.addFault(
        'repeated-member',
        () => `the members of ${domain} must differ, and one is there twice. Remove it.`,
      );
    return true;
  }

  #hasRepeat(start: number, firstLink: number, count: number, member: Domain): boolean {
    const { links } = this.graph;
    if (this.at - start === 2 * count + 1 && this.link - firstLink === count) {
      if (count > FEW) return new Set(links.subarray(firstLink, this.link)).size < count;
      for (let a = firstLink; a < this.link; a++)
        for (let b = firstLink; b < a; b++) if (links[a] === links[b]) return true;
      return false;
    }
    const [again, seen] = [new RecordCursor(this.graph), new Set<string>()];
    for (again.at = start + 1, again.link = firstLink; again.byte !== CLOSE; again.pastComma()) {
      const key = this.#keyOf(again, member);
      if (key !== '$' && seen.size === seen.add(key).size) return true;
    }
    return false;
  }

  /** The same for equal values: `1` and `1.`, `0.` and `-0.`, and sets in any order. */
  #keyOf(cursor: RecordCursor, domain: Domain): string {
    if (domain.aggregate && cursor.byte === OPEN) {
      const keys: string[] = [];
      for (cursor.at++; (cursor.byte as number) !== CLOSE; cursor.pastComma())
        keys.push(this.#keyOf(cursor, domain.member));
      cursor.at++;
      return `(${domain.kind === 'SET' || domain.kind === 'BAG' ? keys.sort() : keys})`;
    }
    const from = cursor.link;
    const text = cursor
      .takeValue()
      .replace(/^(-?\d+)\.$/, '$1')
      .replace(/^-0$/, '0');
    return text + this.graph.links.subarray(from, cursor.link);
  }

  #instance(domain: Domain): void {
    const [node, target, { types, typeNames }, report] = [
      this.node,
      this.takeLink(),
      this.graph,
      this.#report,
    ];
    const type = types[target] as number;
    let fitting = this.#fitting.get(domain);
    // An instance that does not exist has been reported already, so its type is not reported too.
    if (type === 0 || fitting?.[type] === 1 || domain.kind === 'GENERIC') return;
    const wanted: EntityType[] =
      domain.kind === 'SELECT' ? [...domain.options.entities] : domain.entity ? [domain.entity] : [];
    const shape = this.#instances.namedShapeOf(target);
    if (shape && wanted.some((entity) => shape.entities.has(entity))) {
      fitting ??= new Uint8Array(typeNames.length);
      fitting[type] = 1;
      this.#fitting.set(domain, fitting);
      return;
    }
    const isOwn = report.isOwn(target);
    const foreign = isOwn ? undefined : report.foreignEntities(target);
    if (wanted.some(({ name }) => foreign?.has(name)) || (isOwn && !shape && report.isSameFile(node, target)))
      return;
    if (!shape && !foreign && !isOwn && wanted.length > 0)
      this.addFault(
        'link-unchecked',
        () =>
          `whether ${report.describe(target, node)} is a ${domain} is not known. Supply the schema of its file.`,
        'warning',
      );
    else
      this.addFault(
        report.isSameFile(node, target) ? 'attribute-type' : 'link-type',
        () => `${domain} is needed, and ${report.describe(target, node)} is not one. Refer to one that is.`,
      );
  }
}
