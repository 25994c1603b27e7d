import type { X509Certificate } from 'node:crypto';
import { Failure } from '../../model/failure.ts';
import { auditMembers } from '../../model/operations/population.ts';
import { type Argument, linkArguments } from '../../model/p21/call-record.ts';
import { type Diagnostic, wholeFileError } from '../../model/p21/diagnostics.ts';
import { scriptEntries } from '../../model/p21/script-header.ts';
import { is } from '../../model/p21/value.ts';
import type { Fragment } from '../../model/resolve/fragment.ts';
import type { Resolver } from '../../model/resolve/resolver.ts';
import type { Member } from '../../model/resolve/survey.ts';
import { withoutFragment } from '../../model/sources/address.ts';
import type { Runner } from '../isolate/pool.ts';
import { judge } from './link.ts';

/** An audit that also asks the linker of each link file whether it would still make that link. */
export async function auditWithLinkers(
  sandbox: Runner,
  resolver: Resolver,
  members: Member[],
  trust: X509Certificate[],
): ReturnType<typeof auditMembers> {
  const audit = await auditMembers(resolver, members, trust);
  // A file that fails its digest is not run.
  const refusals = await recheckLinks(
    sandbox,
    resolver,
    members.filter(({ digest }) => digest !== 'mismatch').map(({ fragment }) => fragment),
  );
  return {
    ...audit,
    ok: audit.ok && refusals.length === 0,
    diagnostics: [...audit.diagnostics, ...refusals],
  };
}

async function recheckLinks(sandbox: Runner, resolver: Resolver, files: Fragment[]): Promise<Diagnostic[]> {
  const findings: Diagnostic[] = [];
  for (const file of files) {
    const written = linkArguments(file.interface.header) ?? argumentsFromSlots(file);
    if (!written) continue;
    try {
      const args = written.map((arg) => ('model' in arg ? { model: resolver.target(file, arg.model) } : arg));
      const verdict = await judge(sandbox, resolver, file, args);
      if ('reason' in verdict)
        findings.push(
          wholeFileError(
            file.uri,
            'link-refused',
            `Its linker would now refuse this link: ${verdict.reason}`,
          ),
        );
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      findings.push(
        wholeFileError(file.uri, 'link-unchecked', `Its linker could not be asked again: ${error.message}`),
      );
    }
  }
  return findings;
}

/** Link files from Anchorage 0.1 have no record of their call, but the stock linker's slots tell it. */
function argumentsFromSlots(file: Fragment): Argument[] | undefined {
  const [workplan, workpiece, role] = ['exec', 'shape', 'role'].map((name) => file.anchor(name)?.item);
  if (!is(workplan, 'uri') || !is(workpiece, 'uri') || typeof role !== 'string') return undefined;
  if (scriptEntries(file.interface.header)[0]?.name !== 'linker.js') return undefined;
  return [
    { model: withoutFragment(workplan.uri) },
    { model: withoutFragment(workpiece.uri) },
    { json: role },
  ];
}
