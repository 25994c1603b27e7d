import { type UseMutationResult, useMutation, useQueryClient } from '@tanstack/react-query';
import { useId } from 'react';
import { Link } from 'react-router';
import { useRepositories } from '../api/queries.ts';
import { api, Problem } from '../api/request.ts';
import type { LinkRequest, LinkResult } from '../api/shapes.ts';
import { useToken } from '../api/token.ts';
import { AddressLink } from '../parts/address-link.tsx';
import { Field } from '../parts/field.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { Notice } from '../parts/notice.tsx';
import { SignInLink } from '../parts/sign-in-link.tsx';
import { useLinkDraft } from './link-draft.ts';

const ROLES = [
  { role: 'to-be', meaning: 'the shape after machining' },
  { role: 'as-is', meaning: 'the stock before machining' },
];

export function LinkPage() {
  const [draft, change] = useLinkDraft();
  const token = useToken();
  const repositories = useRepositories();
  return (
    <div className="stack medium">
      <title>New link · Anchorage</title>
      <div>
        <h1>Link a workplan to a workpiece</h1>
        <p className="quiet">
          The linker checks that the workpiece is a B-rep released for manufacturing, then commits a small
          file that ties the two. Neither of them changes.
        </p>
      </div>
      {token === null ? (
        <Notice tone="plain" title="A link is committed in your name">
          <SignInLink /> to make one.
        </Notice>
      ) : (
        <Loaded query={repositories} what="your repositories">
          {({ repos }) => {
            const writable = repos
              .filter(({ access }) => access !== 'read')
              .map(({ owner, name }) => `${owner}/${name}`);
            if (writable.length > 0) return <LinkForm draft={draft} change={change} writable={writable} />;
            return (
              <Notice tone="plain" title="You have no repository to commit to">
                <Link to="/">Push one</Link>, or ask an owner for write access.
              </Notice>
            );
          }}
        </Loaded>
      )}
    </div>
  );
}

interface FormProps {
  draft: LinkRequest;
  change: (change: Partial<LinkRequest>) => void;
  writable: string[];
}

function LinkForm({ draft, change, writable }: FormProps) {
  const queries = useQueryClient();
  const repoId = useId();
  const repo = writable.includes(draft.repo) ? draft.repo : (writable[0] ?? '');
  const linking = useMutation({
    mutationFn: (body: LinkRequest) => api<LinkResult>('/links', { body }),
    // The new file's page must not be judged by a listing from before the commit.
    onSuccess: () => queries.removeQueries({ type: 'inactive' }),
  });
  const bind = (field: keyof LinkRequest) => ({
    value: draft[field],
    onChange: (event: { target: { value: string } }) => change({ [field]: event.target.value }),
  });

  return (
    <form
      className="panel form"
      onSubmit={(event) => {
        event.preventDefault();
        const { workplan, workpiece, as, path } = draft;
        linking.mutate({
          workplan: workplan.trim(),
          workpiece: workpiece.trim(),
          as,
          repo,
          path: path.trim(),
        });
      }}
    >
      <Field
        label="Workplan"
        hint="The address of a file with the anchor “executable”. Its page has a button that fills this in."
        placeholder="/owner/repository/at/main/workplan.stp"
        {...bind('workplan')}
      />
      <Field
        label="Workpiece"
        hint="The address of a file with the anchors “shape” and “credentials”."
        placeholder="/owner/repository/at/main/workpiece.stp"
        {...bind('workpiece')}
      />
      <fieldset>
        <legend>Role</legend>
        {ROLES.map(({ role, meaning }) => (
          <label key={role} className="row">
            <input
              type="radio"
              name="role"
              checked={draft.as === role}
              onChange={() => change({ as: role })}
            />
            {role} <span className="quiet">{meaning}</span>
          </label>
        ))}
      </fieldset>
      <div className="pair">
        <div className="field">
          <label htmlFor={repoId}>Commit to</label>
          <select id={repoId} {...bind('repo')} value={repo}>
            {writable.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </div>
        <Field
          label="Path"
          hint="Of the new file, on the default branch."
          placeholder="links/job.stp"
          {...bind('path')}
        />
      </div>
      <button type="submit" className="primary" disabled={linking.isPending}>
        {linking.isPending ? 'Linking…' : 'Link and commit'}
      </button>
      <Outcome linking={linking} />
    </form>
  );
}

function Outcome({ linking }: { linking: UseMutationResult<LinkResult, Error, LinkRequest> }) {
  const { data, error } = linking;
  if (data) {
    return (
      <Notice tone="good" title="Linked">
        Commit <code>{data.commit.slice(0, 8)}</code> adds <AddressLink uri={data.uri} />
      </Notice>
    );
  }
  if (error instanceof Problem && error.status === 422 && error.reason) {
    return (
      <Notice tone="bad" title="Refused: nothing was committed">
        {error.reason}
      </Notice>
    );
  }
  return (
    error && (
      <Notice tone="bad" title="Cannot link">
        {error.message}
      </Notice>
    )
  );
}
