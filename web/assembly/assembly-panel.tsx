import { useState } from 'react';
import { Link } from 'react-router';
import type { FileInterface, NewerRevision, Occurrence } from '../../server/api.ts';
import { addressOf, pageOf, parametersOf, type RepositoryPath } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { useSession } from '../api/session.ts';
import { ModelDiff } from '../changes/model-diff.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { QueryLink } from '../components/query-link.tsx';
import { Table } from '../components/table.tsx';
import { useRepository } from '../repository/frame.tsx';
import { ChangeForm } from './change-form.tsx';

interface Props {
  place: RepositoryPath;
  commit: string;
}

/** The anchor of each occurrence in an assembly has a tag that names its model. */
export function isAssembly({ anchors }: FileInterface): boolean {
  return anchors.some(({ tags: { model } }) => typeof model === 'object' && model !== null && 'uri' in model);
}

export function NewerNotice({ address }: { address: string }) {
  const outdated =
    useApi('GET /assembly', { uri: address }).data?.occurrences.filter(({ newer }) => newer) ?? [];
  return (
    outdated.length > 0 && (
      <Notice
        tone="plain"
        title={`There is a newer revision of ${outdated.map(({ name }) => name).join(', ')}`}
      >
        <QueryLink changes={{ tab: 'assembly' }}>See what has changed</QueryLink>
      </Notice>
    )
  );
}

export function AssemblyPanel({ place, commit }: Props) {
  const [{ user }, { branches }] = [useSession(), useRepository()];
  const mayChange = Boolean(user) && branches.includes(place.rev);
  const [chosen, choose] = useState<string>();
  const editor = (name?: string): string =>
    withQuery(pageOf(place, 'place'), { branch: place.rev, path: place.path, name });
  return (
    <Loaded query={useApi('GET /assembly', { uri: addressOf(place) })} what="the occurrences">
      {({ occurrences }) => {
        const outdated = occurrences.filter(({ newer }) => newer);
        // Each comparison has a 3D view, of which a browser allows only a few at once.
        const shown = outdated.find(({ name }) => name === chosen) ?? outdated[0];
        return (
          <>
            <Panel
              title="Occurrences"
              note="positions in millimetres"
              actions={
                mayChange && (
                  <Link className="button primary" to={editor()}>
                    Place a model
                  </Link>
                )
              }
            >
              <Table
                columns={['Name', 'Model', 'Position', 'Revision']}
                rows={occurrences}
                empty="Nothing is placed."
              >
                {({ name, model, at, pinned, newer }) => (
                  <>
                    <td>
                      {name}{' '}
                      {mayChange && (
                        <Link to={editor(name)} aria-label={`Change ${name}`}>
                          Change
                        </Link>
                      )}
                    </td>
                    <td>
                      <AddressLink uri={model} />
                    </td>
                    <td>{at.join(', ')}</td>
                    <td>
                      {newer ? (
                        <button
                          type="button"
                          aria-pressed={name === shown?.name}
                          onClick={() => choose(name)}
                        >
                          Compare with the newer one
                        </button>
                      ) : (
                        <span className="badge">{pinned ? 'pinned' : 'followed'}</span>
                      )}
                    </td>
                  </>
                )}
              </Table>
            </Panel>
            {shown?.newer && (
              <Update
                key={shown.name}
                place={place}
                commit={commit}
                occurrence={shown}
                newer={shown.newer}
                mayChange={mayChange}
              />
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Update({
  place,
  commit,
  occurrence: { name, at, z, x },
  newer: { model, before },
  mayChange,
}: Props & { occurrence: Occurrence; newer: NewerRevision; mayChange: boolean }) {
  const body = {
    path: place.path,
    branch: place.rev,
    base: commit,
    message: `Update ${name} in ${place.path}`,
    name,
    model,
    at,
    z,
    x,
  };
  return (
    <>
      <Panel title={`There is a newer revision of ${name}`} note={<AddressLink uri={model} />}>
        {before === null && (
          <p className="padded">
            This server does not have the pinned revision, so it cannot compare the two.
          </p>
        )}
        {mayChange && (
          <ChangeForm
            branch={place.rev}
            submit={`Update ${name}`}
            send={(how) =>
              change('POST /repos/:owner/:repo/place', { ...parametersOf(place), body: { ...body, ...how } })
            }
          />
        )}
      </Panel>
      {before !== null && <ModelDiff title={`What has changed in ${name}`} before={before} after={model} />}
    </>
  );
}
