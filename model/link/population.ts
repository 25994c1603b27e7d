import { type Diagnostic, isError } from '../p21/diagnostics.ts';
import { type SignatureState, signatureState } from '../p21/signature.ts';
import type { DigestState, StampState } from './integrity.ts';
import type { Resolver } from './resolver.ts';
import { survey } from './survey.ts';

export interface PopulationFile {
  uri: string;
  instances: number;
  digest: DigestState;
  stamp: StampState;
  signature: SignatureState;
}

export interface Population {
  /** Every file was read without an error, and every link that is not an open slot resolves. */
  complete: boolean;
  instances: number;
  diagnostics: Diagnostic[];
  files: PopulationFile[];
}

/** A file and, transitively, all that its links and its SCHEMA_POPULATION name. */
export async function population(resolver: Resolver, uri: string): Promise<Population> {
  const members = await survey(resolver, uri);
  const files: PopulationFile[] = [];
  for (const { fragment, data, digest, stamp } of members) {
    const signature = await signatureState(fragment.text, data?.signatures ?? []);
    files.push({ uri: fragment.uri, instances: data?.instances ?? 0, digest, stamp, signature });
  }
  const diagnostics = members.flatMap((member) => member.diagnostics);
  return {
    complete: !diagnostics.some(isError),
    instances: files.reduce((sum, { instances }) => sum + instances, 0),
    diagnostics,
    files,
  };
}
