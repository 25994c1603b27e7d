import { Link, Navigate, NavLink, Outlet, useLocation, useOutletContext, useParams } from 'react-router';
import type { Audit, RepositoryDetail } from '../../server/api.ts';
import { ownerAddress, pageOf, parametersOf, repositoryAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { NotFoundPage } from '../components/not-found.tsx';
import { Notice } from '../components/notice.tsx';
import { Visibility } from '../components/visibility.tsx';

/** Gives the repository that the page is in. If damage hides the default branch's name, `HEAD` stands for it. */
export function useRepository(): RepositoryDetail & { defaultBranch: string } {
  const repository = useOutletContext<RepositoryDetail>();
  return { ...repository, defaultBranch: repository.defaultBranch ?? 'HEAD' };
}

export function RepositoryFrame() {
  const { owner = '', name = '', '*': path = '' } = useParams();
  const { pathname, search, hash } = useLocation();
  const page = pathname.match(/^\/[^/]+\/[^/]+\/-\/(\w+)/)?.[1];
  const subject = page
    ? page.replace(/./, (first) => first.toUpperCase())
    : path.split('/').findLast(Boolean);
  return (
    <Loaded
      query={useApi('GET /repos/:owner/:repo', parametersOf({ owner, name }))}
      what="the repository"
      missing={<NotFoundPage />}
    >
      {(repository) =>
        repository.owner !== owner || repository.name !== name ? (
          // The address has one of the repository's former names.
          <Navigate
            replace
            to={pathname.replace(/^\/[^/]+\/[^/]+/, repositoryAddress(repository)) + search + hash}
          />
        ) : (
          <div className="stack">
            <title>{`${subject ? `${subject} · ` : ''}${owner}/${name} · Anchorage`}</title>
            <div className="row">
              <h1>
                <Link className="separator" to={ownerAddress(owner)}>
                  {owner}
                </Link>
                <span className="separator"> / </span>
                {name}
              </h1>
              <Visibility repository={repository} />
              <AuditStatus repository={repository} />
              <Link className="button last" to={pageOf(repository, 'fork')}>
                Fork
              </Link>
            </div>
            {repository.description && <p className="quiet">{repository.description}</p>}
            {repository.archived && (
              <Notice tone="plain" title="This repository is archived">
                It can be read, linked to and forked, but not changed.
              </Notice>
            )}
            <nav className="tabs" aria-label="Repository">
              <Link to={repositoryAddress(repository)} aria-current={page ? undefined : 'page'}>
                Files
              </Link>
              {[
                'History',
                'Proposals',
                'Audits',
                ...(repository.access === 'owner' ? ['Log', 'Settings'] : []),
              ].map((label) => (
                <NavLink key={label} to={pageOf(repository, label.toLowerCase())}>
                  {label}
                </NavLink>
              ))}
            </nav>
            <Outlet context={repository} />
          </div>
        )
      }
    </Loaded>
  );
}

export function isUnfinished({ audits }: { audits: Audit[] }): boolean {
  return audits.some(({ ok }) => ok === null);
}

interface LastAudit {
  /** The latest audit that has finished. It is null if there is none, and undefined until that is known. */
  audit: Audit | null | undefined;
  /** Whether the files have changed since, and the audit of that change has yet to end. */
  isOutdated: boolean;
}

export function useLastAudit(repository: RepositoryDetail): LastAudit {
  const parameters = { ...parametersOf(repository), limit: '4' };
  const { data } = useApi('GET /repos/:owner/:repo/audits', parameters, { pollWhile: isUnfinished });
  const audit = data && (data.audits.find(({ ok }) => ok !== null) ?? null);
  const newer = audit ? data.audits.slice(0, data.audits.indexOf(audit)) : [];
  return { audit, isOutdated: newer.some(({ cause }) => cause === 'commit' || cause === 'override') };
}

function AuditStatus({ repository }: { repository: RepositoryDetail }) {
  const { audit, isOutdated } = useLastAudit(repository);
  if (audit === undefined) return null;
  const verdict = audit?.ok ? ['good', 'Audit passing'] : ['bad', 'Audit failing'];
  const [tone, text] = isOutdated ? ['', 'Checking again…'] : audit ? verdict : ['', 'Files not checked yet'];
  return (
    <Link
      className={`badge ${tone}`}
      title="An audit checks that every file can be read and that every link holds."
      to={pageOf(repository, 'audits')}
    >
      {text}
    </Link>
  );
}
