import { Failure } from '../failure.ts';
import { type Diagnostic, error, type Fault, FaultLog, locate, warning } from '../p21/diagnostics.ts';
import { schemaPopulation } from '../p21/header.ts';
import { type SignatureState, signatureState } from '../p21/signature.ts';
import { is, type Value } from '../p21/value.ts';
import type { Fragment } from './fragment.ts';
import { digestState, mismatchMessage, stampState } from './integrity.ts';
import type { Resolver } from './resolver.ts';
import { reasonOf, trace } from './trace.ts';

export interface PopulationFile {
  uri: string;
  instances: number;
  digest: 'match' | 'mismatch' | 'none';
  stamp: 'fresh' | 'stale' | 'none';
  signature: SignatureState;
}

export interface Population {
  /** Every file was read without an error, and every link that is not an open slot resolves. */
  complete: boolean;
  instances: number;
  diagnostics: Diagnostic[];
  files: PopulationFile[];
}

/** A file and, transitively, all that its references, forwarding anchors and SCHEMA_POPULATION name. */
export async function population(resolver: Resolver, uri: string): Promise<Population> {
  const files = new Map<Fragment, PopulationFile>();
  const enrol = (fragment: Fragment): PopulationFile => {
    const file = files.get(fragment) ?? {
      uri: fragment.uri,
      instances: 0,
      digest: 'none',
      stamp: 'none',
      signature: 'none',
    };
    files.set(fragment, file);
    return file;
  };
  enrol(await resolver.open(uri));
  const diagnostics: Diagnostic[] = [];
  // A map's iterator also visits what is added on the way.
  for (const [fragment, file] of files) {
    const log = new FaultLog(resolver.limits.diagnosticsPerCode);
    const links = new LinkCheck(resolver, fragment, log, enrol);
    await links.populationEntries();
    await links.interfaceEntries();
    let findings = await locate(fragment.text, log.faults());
    try {
      const data = await fragment.data();
      file.instances = data.instances;
      file.signature = await signatureState(fragment.text, data.signatures);
      findings = [...data.findings, ...findings];
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      findings.push({
        severity: 'error',
        code: thrown.code,
        message: thrown.message,
        line: 1,
        column: 1,
        excerpt: '',
      });
    }
    for (const finding of findings) diagnostics.push({ ...finding, uri: fragment.uri });
  }
  return {
    complete: diagnostics.every(({ severity }) => severity !== 'error'),
    instances: [...files.values()].reduce((sum, { instances }) => sum + instances, 0),
    diagnostics,
    files: [...files.values()],
  };
}

/** Checks the links of one file, and enrols the files that they name. */
class LinkCheck {
  readonly #resolver: Resolver;
  readonly #holder: Fragment;
  readonly #log: FaultLog;
  readonly #enrol: (fragment: Fragment) => PopulationFile;

  constructor(
    resolver: Resolver,
    holder: Fragment,
    log: FaultLog,
    enrol: (fragment: Fragment) => PopulationFile,
  ) {
    this.#resolver = resolver;
    this.#holder = holder;
    this.#log = log;
    this.#enrol = enrol;
  }

  async populationEntries(): Promise<void> {
    const { header, layout } = this.#holder.interface;
    const offset =
      layout.header.entries[header.findIndex(({ type }) => type === 'SCHEMA_POPULATION')]?.start ?? 0;
    for (const entry of schemaPopulation({ header })) {
      const target = await this.#open(entry.uri, offset);
      if (!target) continue;
      const file = this.#enrol(target);
      const [digest, stamp] = [
        await digestState(this.#resolver, this.#resolver.target(this.#holder, entry.uri), entry.digest),
        stampState(entry.stamp, target),
      ];
      // Where several entries name one file, the worst verdict stands.
      if (digest !== 'none' && file.digest !== 'mismatch') file.digest = digest;
      if (stamp !== 'none' && file.stamp !== 'stale') file.stamp = stamp;
      for (const fault of this.#integrityFaults(target, entry.digest !== null, digest, stamp, offset))
        this.#log.add(fault);
    }
  }

  *#integrityFaults(
    target: Fragment,
    pinned: boolean,
    digest: string,
    stamp: string,
    offset: number,
  ): Iterable<Fault> {
    if (digest === 'mismatch') yield error('digest-mismatch', mismatchMessage(this.#holder, target), offset);
    if (digest === 'none' && pinned) {
      yield warning(
        'digest-form',
        `The digest of ${target.uri} is in no known form, so it is not checked. Write SHA-256 in Base64.`,
        offset,
      );
    }
    if (stamp === 'stale') {
      yield warning(
        'stale-stamp',
        `${target.uri} was written after it was last visited. Review it and renew the stamp.`,
        offset,
      );
    }
  }

  async interfaceEntries(): Promise<void> {
    const { anchors, references, layout } = this.#holder.interface;
    for (const [at, { id, item }] of references.entries()) {
      await this.#check(item, { ref: id }, layout.references.entries[at]?.start ?? 0);
    }
    for (const [at, { item }] of anchors.entries()) {
      // A URI without a fragment names a picture or a document, not an instance.
      if (is(item, 'uri') && item.uri.includes('#'))
        await this.#check(item, item, layout.anchors.entries[at]?.start ?? 0);
    }
  }

  async #check(item: Value, link: Value, offset: number): Promise<void> {
    if (is(item, 'uri')) {
      const target = await this.#open(item.uri, offset);
      if (!target) return;
      this.#enrol(target);
    }
    const ending = await trace(this.#resolver, link, this.#holder);
    if ('reason' in ending)
      this.#log.add((ending.reason === 'open' ? warning : error)(ending.reason, ending.message, offset));
  }

  async #open(address: string, offset: number): Promise<Fragment | undefined> {
    try {
      return await this.#resolver.open(this.#resolver.target(this.#holder, address));
    } catch (thrown) {
      if (!(thrown instanceof Failure)) throw thrown;
      this.#log.add(error(reasonOf(thrown), thrown.message, offset));
      return undefined;
    }
  }
}
