import { isError } from '../../model/p21/diagnostics.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { Judge } from '../../storage/git/pre-receive.ts';
import { clearStaleLocks } from '../../storage/git/stale-locks.ts';
import type { Stores } from '../../storage/installation/open.ts';
import { Problem } from '../http/problem.ts';
import type { RequestFacts } from '../http/request.ts';
import { reworded } from '../remedies.ts';
import type { ChangeFault } from './check.ts';
import type { Gate } from './gate.ts';

export const ALLOW_BROKEN = 'allow-broken';
const SHOWN = { error: 50, warning: 10 };

/** Adapts the gate to git's pre-receive hook, which wants a verdict and lines of text. */
export function pushJudge(
  context: Pick<Stores, 'git'> & Pick<RequestFacts, 'note' | 'origin'>,
  { id, owner, name }: RepositoryName,
  gate: Gate,
): Judge {
  return async (updates, quarantine) => {
    const objects = context.git.withQuarantine(id, quarantine);
    try {
      const { accepted, faults } = await gate.check(updates, objects);
      if (accepted)
        await clearStaleLocks(
          objects.folder,
          updates.map(({ ref }) => ref),
        );
      context.note({ code: accepted ? 'push-accepted' : 'push-refused' });
      const closing = accepted
        ? `Accepted with ${ALLOW_BROKEN}, which has been recorded.`
        : `Refused. Mend the errors above, or push with -o ${ALLOW_BROKEN}.`;
      return {
        accepted,
        lines: [
          ...faultLines(faults, 'warning'),
          ...faultLines(faults, 'error'),
          ...(faults.some(isError) ? [closing] : []),
        ],
      };
    } catch (error) {
      if (!(error instanceof Problem && (error.code === 'protected' || error.code === 'needs-proposal')))
        throw error;
      context.note({ code: 'push-refused' });
      const { reason } = error.members;
      const proposing = `Propose the change with: git push ${context.origin}/${owner}/${name}/proposals.git HEAD:my-change`;
      return { accepted: false, lines: reason ? [reason, proposing] : [error.message] };
    } finally {
      objects.close();
    }
  };
}

function faultLines(all: ChangeFault[], severity: ChangeFault['severity']): string[] {
  const faults = all.filter((fault) => fault.severity === severity);
  const rest = faults.length - SHOWN[severity];
  return [
    ...faults
      .slice(0, SHOWN[severity])
      .map(
        ({ file, line, message, code }) =>
          `${file}:${line}: ${severity}: ${reworded(message, 'git')} [${code}]`,
      ),
    ...(rest > 0 ? [`${rest} more ${severity}s are not listed.`] : []),
  ];
}
