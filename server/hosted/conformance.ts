import type { checkConformance } from '../../model/operations/check/check.ts';
import { type Diagnostic, isError } from '../../model/p21/diagnostics.ts';
import type { Enforcement } from '../../storage/catalog/repositories.ts';
import type { Viewer } from '../services.ts';
import type { Reach } from './resolver.ts';

type Checked = Awaited<ReturnType<typeof checkConformance>>;

/**
 * What is wrong with some models against their schemas. It is an error only as far as the repository enforces it.
 * Undefined if there is no schema at all.
 */
export async function conformanceOf(
  viewer: Viewer,
  reach: Reach,
  uris: string[],
  { enforces, rules }: { enforces: Enforcement; rules: boolean },
): Promise<Checked | undefined> {
  const [first] = uris;
  if (!first || (await reach.schemas(first)).length === 0) return undefined;
  const checked = (await viewer.models.run(viewer, { operation: 'check', uris, rules, syntax: false }, reach))
    .summary as Checked;
  const isEnforced = (finding: Diagnostic): boolean =>
    isError(finding) &&
    (enforces === 'rules' || (enforces === 'structure' && !finding.code.endsWith('-rule')));
  return {
    ...checked,
    diagnostics: checked.diagnostics.map((each) => ({
      ...each,
      severity: isEnforced(each) ? 'error' : 'warning',
    })),
  };
}
