/** What the last audit found, shown on the pages of the files that it concerns. */
import { useMemo } from 'react';
import { Link } from 'react-router';
import type { Audit } from '../../server/api.ts';
import {
  addressOf,
  MASTER,
  pageOf,
  parametersOf,
  parentOf,
  placeAt,
  type RepositoryPath,
} from '../address.ts';
import { change } from '../api/queries.ts';
import { ActionButton } from '../components/action.tsx';
import { type Cause, causesOf, isError } from '../components/causes.ts';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Time } from '../components/time.tsx';
import { count } from '../quantity.ts';
import { useLastAudit, useRepository } from './frame.tsx';

/** More causes than this are folded, so that they do not push the files out of sight. */
const OPEN_CAUSES = 3;

/** A cause, with the addresses of the hosted files that it is about or in which it shows. */
interface PlacedCause extends Cause {
  files: string[];
}

/** Gives the function that lists the causes which concern a file, or anything in a folder. Only the default branch has any. */
export function useCauses(): (place: RepositoryPath) => Cause[] {
  const repository = useRepository();
  const { audit } = useLastAudit(repository);
  const causes = useMemo(() => (audit ? placedCauses(audit) : []), [audit]);
  return (place) => {
    if (place.rev !== repository.defaultBranch) return [];
    const address = addressOf(MASTER.test(place.path) ? parentOf(place) : place).replace(/\/$/, '');
    return causes.filter(
      ({ files }) => !place.path || files.some((file) => `${file}/`.startsWith(`${address}/`)),
    );
  };
}

function placedCauses({ diagnostics }: Audit): PlacedCause[] {
  return causesOf(diagnostics).map((cause) => {
    const uris = new Set([cause.subject ?? '', ...cause.findings.map(({ uri = '' }) => uri)]);
    return { ...cause, files: [...uris].flatMap((uri) => placeAt(uri) ?? []).map(addressOf) };
  });
}

export function FindingsBadge({ causes }: { causes: Cause[] }) {
  if (causes.length === 0) return null;
  return <span className={`badge ${toneOf(causes)}`}>{tally(causes)}</span>;
}

interface Props {
  place: RepositoryPath;
  /** The commit that the page shows. */
  commit: string | null;
  /** Without this, a few errors are shown at once. */
  isFolded?: boolean;
}

export function Findings({ place, commit, isFolded }: Props) {
  const repository = useRepository();
  const [{ audit, isOutdated }, causes] = [useLastAudit(repository), useCauses()(place)];
  if (!audit || causes.length === 0) return null;
  return (
    <details
      className={`panel found ${isOutdated ? '' : toneOf(causes)}`}
      open={!isFolded && causes.some(isError) && causes.length <= OPEN_CAUSES}
    >
      <summary>
        <strong>
          {isOutdated
            ? `The latest change is being checked. Before it, an audit found ${tally(causes)} here`
            : `The last audit found ${tally(causes)} here`}
        </strong>
      </summary>
      <DiagnosticTable diagnostics={causes.flatMap(({ findings }) => findings)} withFile />
      <footer className="row">
        <Link to={pageOf(repository, 'audits')}>
          Audit of <Time at={audit.at} />
        </Link>
        {audit.commit && audit.commit !== commit && (
          <span className="quiet">The files have changed since.</span>
        )}
        {repository.access !== 'read' && (
          <span className="row last">
            <ActionButton act={() => auditNow(repository)}>Check again</ActionButton>
          </span>
        )}
      </footer>
    </details>
  );
}

export function auditNow(repository: Pick<RepositoryPath, 'owner' | 'name'>): Promise<Audit> {
  return change('POST /repos/:owner/:repo/audits', { ...parametersOf(repository), wait: '1' });
}

function toneOf(causes: Cause[]): string {
  return causes.some(isError) ? 'bad' : 'warn';
}

function tally(causes: Cause[]): string {
  const errors = causes.filter(isError).length;
  const warnings = causes.length - errors;
  return [errors && count(errors, 'error'), warnings && count(warnings, 'warning')]
    .filter(Boolean)
    .join(' and ');
}
