/** Finds the files of a population and checks their links. All that reads a whole model starts here. */

import { memoryContent } from '../content/content.ts';
import { Failure } from '../failure.ts';
import { type Diagnostic, error, FaultLog, type Finding, locate, warning } from '../p21/diagnostics.ts';
import { type PopulationEntry, schemaPopulation } from '../p21/header.ts';
import type { ExchangeFile } from '../p21/read.ts';
import { is, type Value } from '../p21/value.ts';
import { pace, pacedMap } from '../pace.ts';
import { semaphore } from '../semaphore.ts';
import { type External, Externals, unplacedProducts } from './externals.ts';
import type { Fragment } from './fragment.ts';
import { checkEntry, type DigestState, type StampState } from './integrity.ts';
import { forwardings } from './outbound.ts';
import { filePart } from './registry.ts';
import type { Resolver } from './resolver.ts';
import { type End, endOf, type KnownEnds, reasonOf } from './trace.ts';

export interface Member {
  fragment: Fragment;
  /** Absent if the file cannot be read at all. */
  data?: ExchangeFile;
  /** The worst verdicts among the entries that name it. */
  digest: DigestState;
  stamp: StampState;
  /** The files that it names, by the address as it is written. */
  named: Map<string, Member>;
  /** Where each of its references ends. */
  imports: Map<string, End>;
  /** Its stubs that lead to a real product. */
  externals: External[];
  diagnostics: Diagnostic[];
}

export interface SurveyOptions {
  /** Leaves the links alone, so that the file is the only member. */
  shallow?: boolean | undefined;
  /** Whether a file is known to have no fault, and to lead to none. It counts as a member, and is not looked into. */
  isSound?(uri: string): boolean;
}

const READS_AT_ONCE = 4;

/** The root comes first, then the others by their distance from it. Each counts once. */
export async function survey(
  resolver: Resolver,
  uri: string,
  options: SurveyOptions = {},
): Promise<Member[]> {
  return surveyFrom(resolver, [await resolver.open(uri)], options);
}

export async function surveyFrom(
  resolver: Resolver,
  roots: Fragment[],
  { shallow, isSound }: SurveyOptions = {},
): Promise<Member[]> {
  const surveys = new Map<Fragment, FileSurvey>();
  const underway: Promise<unknown>[] = [];
  const reading = semaphore(READS_AT_ONCE);
  const externals = new Externals(resolver, reading);
  const enrol = (fragment: Fragment): Member => {
    let visit = surveys.get(fragment);
    if (!visit) {
      const started = new FileSurvey(resolver, fragment, shallow ? undefined : enrol);
      surveys.set(fragment, started);
      if (isSound?.(fragment.uri)) return started.member;
      // Every file is opened as soon as it is known, so that a slow host holds up nothing else.
      const work = Promise.all([
        started.openNamedFiles(),
        reading(() => started.read()).then(() => started.openExternals(externals)),
      ]);
      underway.push(handled(work));
      visit = started;
    }
    return visit.member;
  };
  const members = new Set(await pacedMap(roots, enrol));
  for (const work of underway) await work;

  const known: KnownEnds = new Map();
  // A set's iterator also surveys what is added on the way.
  for (const { fragment, named } of members) {
    if (!isSound?.(fragment.uri)) await surveys.get(fragment)?.check(known);
    for (const target of named.values()) members.add(target);
  }
  const unplaced = unplacedProducts([...members].flatMap((member) => member.externals));
  for (const [fragment, diagnostic] of unplaced) surveys.get(fragment)?.member.diagnostics.push(diagnostic);
  return [...members];
}

/** Marks a promise as one that will be awaited later, so that its rejection does not end the process meanwhile. */
function handled<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => {});
  return promise;
}

/** Surveys one file of a population. */
class FileSurvey {
  readonly member: Member;
  readonly #resolver: Resolver;
  readonly #enrol: ((fragment: Fragment) => Member) | undefined;
  readonly #log: FaultLog;
  readonly #opened = new Map<string, Member | Failure>();
  #findings: Finding[] = [];

  constructor(resolver: Resolver, fragment: Fragment, enrol: ((fragment: Fragment) => Member) | undefined) {
    const links = { named: new Map(), imports: new Map(), externals: [] };
    this.member = { fragment, digest: 'none', stamp: 'none', diagnostics: [], ...links };
    this.#resolver = resolver;
    this.#enrol = enrol;
    this.#log = new FaultLog(resolver.limits.diagnosticsPerCode);
  }

  async read(): Promise<void> {
    await pace();
    try {
      this.member.data = await this.member.fragment.data();
      this.#findings = this.member.data.findings;
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      this.#log.add(error(thrown.code, thrown.message, 0));
    }
  }

  async openNamedFiles(): Promise<void> {
    const { entries, interface: file } = this.member.fragment;
    const addresses = new Set(schemaPopulation(file).map(({ uri }) => uri));
    for (const { entry } of entries.references.mayHave('uri')) {
      if (is(entry.item, 'uri')) addresses.add(filePart(entry.item.uri));
      await pace();
    }
    for (const { entry } of entries.anchors.mayHave('uri')) {
      for (const uri of forwardings(entry.item)) addresses.add(filePart(uri));
      await pace();
    }
    await Promise.all(await pacedMap(addresses, (address) => handled(this.#open(address))));
  }

  async openExternals(finder: Externals): Promise<void> {
    if (!this.member.data || !this.#enrol) return;
    const { externals, faults } = await finder.of(this.member.fragment);
    this.member.externals = externals;
    for (const { address, fragment } of externals) this.#opened.set(address, this.#enrol(fragment));
    for (const fault of faults) this.#log.add(fault);
  }

  /** Checks the file's links. Call it only once every file of the population is open. */
  async check(known: KnownEnds): Promise<void> {
    await pace();
    const { fragment, imports, externals } = this.member;
    const [{ header, layout }, { anchors, references }] = [fragment.interface, fragment.entries];
    if (this.#enrol) {
      const listed = layout.header.entries[header.findIndex(({ type }) => type === 'SCHEMA_POPULATION')];
      for (const entry of schemaPopulation({ header })) await this.#checkEntry(entry, listed?.start ?? 0);
      for (const { entry, start } of references.from(0))
        imports.set(entry.id, await this.#checkLink({ ref: entry.id }, entry.item, start, known));
      for (const { entry, start } of anchors.mayHave('uri'))
        for (const uri of forwardings(entry.item)) await this.#checkLink({ uri }, { uri }, start, known);
    }
    for (const { address } of externals) this.#named(address, 0);
    // If the host has gone meanwhile, the faults stand without their lines.
    const findings = [
      ...this.#findings,
      ...(await locate(fragment.text, this.#log.faults()).catch(() =>
        locate(memoryContent(''), this.#log.faults()),
      )),
    ];
    this.member.diagnostics = findings.map((finding) => ({ ...finding, uri: fragment.uri }));
  }

  async #checkEntry(entry: PopulationEntry, offset: number): Promise<void> {
    await pace();
    const target = this.#named(entry.uri, offset);
    if (!target) return;
    try {
      const { digest, stamp, faults } = await checkEntry(this.#resolver, this.member.fragment, entry, offset);
      if (digest !== 'none' && target.digest !== 'mismatch') target.digest = digest;
      if (stamp !== 'none' && target.stamp !== 'stale') target.stamp = stamp;
      for (const fault of faults) this.#log.add(fault);
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      this.#log.add(error(reasonOf(thrown), thrown.message, offset));
    }
  }

  async #checkLink(link: Value, item: Value | undefined, offset = 0, known?: KnownEnds): Promise<End> {
    const reported = is(item, 'uri') && !this.#named(filePart(item.uri), offset);
    const end = await endOf(this.#resolver, link, this.member.fragment, known);
    // A changed file is reported once, at the entry that pins it, and not at each link to it.
    if ('reason' in end && !reported && !end.tampered)
      this.#log.add((end.reason === 'open' ? warning : error)(end.reason, end.message, offset));
    return end;
  }

  /** Records that this file names another, or reports why the other cannot be opened. */
  #named(address: string, offset: number): Member | undefined {
    const found = this.#opened.get(address) as Member | Failure;
    if (found instanceof Failure) {
      this.#log.add(error(reasonOf(found), found.message, offset));
      return undefined;
    }
    this.member.named.set(address, found);
    return found;
  }

  async #open(address: string): Promise<Member | Failure> {
    if (!this.#enrol) return this.member;
    let found: Member | Failure;
    try {
      found = this.#enrol(await this.#resolver.follow(this.member.fragment, address));
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      found = thrown;
    }
    this.#opened.set(address, found);
    return found;
  }
}
