import type { X509Certificate } from 'node:crypto';
import { Failure } from '../failure.ts';
import { type Diagnostic, isError, locate, wholeFileError } from '../p21/diagnostics.ts';
import { pace } from '../pace.ts';
import { releaseFaults } from '../release/audit.ts';
import type { DigestState, StampState } from '../resolve/integrity.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { type Member, survey } from '../resolve/survey.ts';
import { scriptFaults } from '../script/load.ts';
import { type SignatureState, verifySignatures } from '../signature/verify.ts';

export interface PopulationFile {
  uri: string;
  instances: number;
  digest: DigestState;
  stamp: StampState;
  signature: SignatureState;
  /** The subjects of its intact signatures, if it has any. */
  signers?: string[];
  /** On request: the files that it names, by their places in the list. */
  uses?: number[];
}

export interface Population {
  /** Every file was read without an error, and every link that is not an open slot resolves. */
  complete: boolean;
  instances: number;
  diagnostics: Diagnostic[];
  files: PopulationFile[];
}

export interface Trust {
  /** The roots that signatures must lead to. */
  trust?: X509Certificate[] | undefined;
}

/** A file and, transitively, all that its links and its SCHEMA_POPULATION name. */
export async function population(
  resolver: Resolver,
  uri: string,
  { trust = [], withUses }: Trust & { withUses?: boolean } = {},
): Promise<Population> {
  const members = await survey(resolver, uri);
  const found = (await describe(resolver, members, trust)).population;
  if (!withUses) return found;
  const places = new Map(members.map((member, place) => [member, place]));
  const usesOf = (at: number): number[] =>
    [...new Set(members[at]?.named.values())]
      .map((used) => places.get(used) as number)
      .filter((used) => used !== at);
  return { ...found, files: found.files.map((file, at) => ({ ...file, uses: usesOf(at) })) };
}

/** The population, with what is wrong with its signatures, referenced scripts and releases among the diagnostics. `ok` if none is an error. */
export async function audit(
  resolver: Resolver,
  uri: string,
  { trust = [] }: Trust = {},
): Promise<Population & { ok: boolean }> {
  return auditMembers(resolver, await survey(resolver, uri), trust);
}

export async function auditMembers(
  resolver: Resolver,
  members: Member[],
  trust: X509Certificate[],
): Promise<Population & { ok: boolean }> {
  const { population, ofSignatures } = await describe(resolver, members, trust);
  const diagnostics = [...population.diagnostics, ...ofSignatures];
  for (const { fragment } of members) {
    diagnostics.push(
      ...(await scriptFaults(resolver, fragment)),
      ...(await releaseFaults(resolver, fragment)),
    );
    await pace();
  }
  return { ok: !diagnostics.some(isError), ...population, diagnostics };
}

async function describe(
  resolver: Resolver,
  members: Member[],
  trust: X509Certificate[],
): Promise<{ population: Population; ofSignatures: Diagnostic[] }> {
  const files: PopulationFile[] = [];
  const ofSignatures: Diagnostic[] = [];
  for (const {
    fragment: { uri, text },
    data,
    digest,
    stamp,
  } of members) {
    const file: PopulationFile = { uri, instances: data?.instances ?? 0, digest, stamp, signature: 'none' };
    files.push(file);
    await pace();
    try {
      const { state, signers, faults } = await verifySignatures(
        text,
        data?.signatures ?? [],
        trust,
        resolver.limits,
      );
      Object.assign(file, { signature: state, ...(signers.length > 0 && { signers }) });
      for (const finding of await locate(text, faults)) ofSignatures.push({ ...finding, uri });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      file.signature = 'unsupported';
      ofSignatures.push(wholeFileError(uri, error.code, error.message));
    }
  }
  const diagnostics = members.flatMap((member) => member.diagnostics);
  const instances = files.reduce((sum, file) => sum + file.instances, 0);
  return {
    population: { complete: !diagnostics.some(isError), instances, diagnostics, files },
    ofSignatures,
  };
}
