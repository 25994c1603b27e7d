import { type Diagnostic, isError } from '../../model/p21/diagnostics.ts';
import { enforcementOf } from '../../storage/catalog/repositories.ts';
import { fileUri, parseFileAddress } from '../hosted/address.ts';
import { conformanceOf } from '../hosted/conformance.ts';
import type { ModelContext } from '../hosted/context.ts';
import { hostedSource } from '../hosted/resolver.ts';
import type { Revision } from '../hosted/revision.ts';
import { hostedSchemas } from '../hosted/schemas.ts';
import type { ChangeFault, CheckResult } from './check.ts';
import { revisionSource } from './revision-source.ts';

/**
 * The faults against their schemas of the models that a change touches, and those that it causes in the files
 * that use them. A push is checked as far as the repository enforces; a `preview` in full.
 */
export async function conformanceFaults(
  context: ModelContext,
  after: Revision,
  base: string | undefined,
  { faults, modelPaths, ownDependents }: CheckResult,
  { preview = false } = {},
): Promise<ChangeFault[]> {
  const { repository, objects, name } = after;
  const enforces = await enforcementOf(context.catalog, repository.id);
  if ((enforces === 'nothing' && !preview) || faults.some(isError)) return [];
  const top = `${fileUri(context.origin, { owner: repository.owner, repo: repository.name, revision: name, path: [] })}/`;
  const pathOf = ({ uri }: Diagnostic): string | undefined =>
    uri.startsWith(top) ? parseFileAddress(new URL(uri).pathname)?.path.join('/') : undefined;
  const paths = new Set([...modelPaths, ...ownDependents.map(({ holder }) => holder.path)]);
  // Others will read these findings, so nothing private of another repository goes into them.
  const anonymous = { ...context, caller: undefined };

  async function findingsAt(commit: string | undefined): Promise<Diagnostic[]> {
    const [revision, uris] = [{ ...after, commit }, [] as string[]];
    for (const path of commit ? paths : [])
      if (await objects.entryAt(commit as string, path.split('/')))
        uris.push(top + path.split('/').map(encodeURIComponent).join('/'));
    const inputs = {
      source: revisionSource(context, revision, [name], hostedSource(anonymous)),
      schemas: hostedSchemas(anonymous, undefined, revision),
    };
    return (
      (await conformanceOf(context, inputs, uris, { enforces, rules: preview || enforces === 'rules' }))
        ?.diagnostics ?? []
    );
  }

  const changed = new Set<string | undefined>(modelPaths);
  const findings = await findingsAt(after.commit);
  const isInChanged = (finding: Diagnostic): boolean => changed.has(pathOf(finding)?.replace(/!\/.*/s, ''));
  const keyOf = ({ uri, code, line, message }: Diagnostic): string => `${uri} ${code} ${line} ${message}`;
  const earlier = new Set(findings.every(isInChanged) ? [] : (await findingsAt(base)).map(keyOf));
  return findings
    .filter(
      (finding) => isInChanged(finding) || finding.code === 'bad-schema' || !earlier.has(keyOf(finding)),
    )
    .map((finding) => ({
      severity: finding.severity,
      code: finding.code,
      file: pathOf(finding) ?? finding.uri,
      line: finding.line,
      message: finding.message,
    }));
}
