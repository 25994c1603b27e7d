import { Link } from 'react-router';
import type { Changes } from '../../server/api.ts';
import { addressOf, MASTER } from '../address.ts';
import { Panel } from '../components/panel.tsx';
import { QueryLink, useParameter } from '../components/query-link.tsx';
import { Table } from '../components/table.tsx';
import { count } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';
import type { Remarks } from './comparison-view.tsx';
import { ModelDiff } from './model-diff.tsx';
import { RestoreButton } from './restore.tsx';
import './changes.css';

/** The model that the address names, or else the first. */
export function useChosenModel({ models }: Changes): Changes['models'][number] | undefined {
  const chosen = useParameter('model');
  return models.find(({ path }) => path === chosen) ?? models[0];
}

/** What a commit or a proposal changes: one of its models by meaning, then its files. */
export function ChangesView({ changes, remarks }: { changes: Changes; remarks?: Remarks }) {
  const { base, head, files, models, count: total } = changes;
  const [repository, model] = [useRepository(), useChosenModel(changes)];
  const at = (rev: string | null, path: string): string =>
    addressOf({ ...repository, rev: rev ?? head, path });
  const label = (path: string): string => path.replace(MASTER, '') || path;
  return (
    <>
      {models.length > 1 && (
        <nav className="tabs" aria-label="Changed models">
          {models.map(({ path }) => (
            <QueryLink
              key={path}
              changes={{ model: path, comment: null }}
              aria-current={path === model?.path ? 'page' : undefined}
            >
              {label(path)}
            </QueryLink>
          ))}
        </nav>
      )}
      {model && (
        <ModelDiff
          key={`${base} ${head} ${model.path}`}
          remarks={remarks}
          title={label(model.path)}
          before={model.change === 'added' ? undefined : at(base, model.path)}
          after={model.change === 'removed' ? undefined : at(head, model.path)}
        />
      )}
      <Panel
        title={`${count(total, 'file')} changed`}
        note={files.length < total && `the first ${files.length} are listed`}
      >
        <Table columns={['Path', 'Change']} rows={files} className="files">
          {({ path, change }) => (
            <>
              <td>
                <Link to={at(change === 'removed' ? base : head, path)}>{path}</Link>
              </td>
              <td>
                {change === 'changed' && <Link to={at(base, path)}>see it before</Link>}
                {change === 'removed' && base && !remarks && (
                  <RestoreButton
                    place={{ ...repository, rev: repository.defaultBranch, path }}
                    from={base}
                    label={`Restore ${path}`}
                  />
                )}{' '}
                <span className={`badge ${change}`}>{change}</span>
              </td>
            </>
          )}
        </Table>
      </Panel>
    </>
  );
}
