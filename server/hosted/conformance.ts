import type { checkConformance } from '../../model/operations/check/check.ts';
import { type Diagnostic, isError } from '../../model/p21/diagnostics.ts';
import type { Enforcement } from '../../storage/catalog/repositories.ts';
import type { ResolverInputs } from '../work/models/workers.ts';
import type { ModelContext } from './context.ts';
import { runModelWork } from './model-work.ts';

type ConformanceResult = Awaited<ReturnType<typeof checkConformance>>;

/**
 * What is wrong with some models against their schemas. It is an error only as far as the repository enforces it.
 * Undefined if there is no schema at all.
 */
export async function conformanceOf(
  context: ModelContext,
  inputs: ResolverInputs,
  uris: string[],
  { enforces, rules }: { enforces: Enforcement; rules: boolean },
): Promise<ConformanceResult | undefined> {
  const [first] = uris;
  if (!first || (await inputs.schemas(first)).length === 0) return undefined;
  const checked = (await runModelWork(context, { operation: 'check', uris, rules, syntax: false }, inputs))
    .summary;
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
