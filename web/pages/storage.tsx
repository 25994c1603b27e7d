import { Link, useParams } from 'react-router';
import type { Storage } from '../../server/api.ts';
import { repositoryAddress } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { NotFoundPage } from '../components/not-found.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';
import { byteSize } from '../quantity.ts';

const GIGABYTE = 1e9;

export function StoragePage() {
  const { owner = '' } = useParams();
  return (
    <div className="stack medium">
      <title>{`Storage of ${owner} · Anchorage`}</title>
      <SignedIn to="see what is stored">
        <OwnersStorage owner={owner} />
      </SignedIn>
    </div>
  );
}

function OwnersStorage({ owner }: { owner: string }) {
  const { admin } = useSession();
  return (
    <Loaded query={useApi('GET /storage/:owner', { owner })} what="the storage" missing={<NotFoundPage />}>
      {(storage) => (
        <>
          <h1>Storage of {owner}</h1>
          <Use storage={storage} />
          <Deleted storage={storage} />
          {admin && <Quota storage={storage} />}
        </>
      )}
    </Loaded>
  );
}

function Use({ storage: { owner, usedBytes, quotaBytes, repositories } }: { storage: Storage }) {
  return (
    <Panel title="Use">
      <p className="padded row">
        {quotaBytes === null ? (
          `${byteSize(usedBytes)} used, with no quota`
        ) : (
          <>
            <progress aria-label="Quota used" value={usedBytes} max={quotaBytes} />
            {`${byteSize(usedBytes)} of ${byteSize(quotaBytes)} used`}
          </>
        )}
      </p>
      <Table
        columns={['Repository', 'Git', 'Large files']}
        rows={repositories.filter(({ eraseAt }) => !eraseAt)}
      >
        {({ name, gitBytes, largeFileBytes }) => (
          <>
            <td>
              <Link to={repositoryAddress({ owner, name })}>{name}</Link>
            </td>
            <td>{byteSize(gitBytes)}</td>
            <td>{byteSize(largeFileBytes)}</td>
          </>
        )}
      </Table>
    </Panel>
  );
}

function Deleted({ storage: { owner, repositories } }: { storage: Storage }) {
  const deleted = repositories.flatMap(({ eraseAt, ...rest }) => (eraseAt ? { ...rest, eraseAt } : []));
  if (deleted.length === 0) return null;
  const erase = async (repo: string): Promise<void> => {
    if (confirm(`${owner}/${repo} cannot be brought back afterwards. Erase it?`))
      await change('POST /repos/:owner/:repo/erase', { owner, repo });
  };
  return (
    <Panel title="Deleted repositories" note="which keep their room and their names until they are erased">
      <Table columns={['Repository', 'Size', 'Kept until', 'Actions']} rows={deleted}>
        {({ name, gitBytes, largeFileBytes, eraseAt }) => (
          <>
            <td>{name}</td>
            <td>{byteSize(gitBytes + largeFileBytes)}</td>
            <td>
              <Time at={eraseAt} />
            </td>
            <td key={name}>
              <span className="row">
                <ActionButton
                  label={`Bring back ${name}`}
                  act={() => change('POST /repos/:owner/:repo/undelete', { owner, repo: name })}
                >
                  Bring back
                </ActionButton>
                <ActionButton label={`Erase ${name}`} act={() => erase(name)}>
                  Erase
                </ActionButton>
              </span>
            </td>
          </>
        )}
      </Table>
    </Panel>
  );
}

function Quota({ storage: { owner, quotaBytes, isDefault } }: { storage: Storage }) {
  return (
    <Panel title="Quota" note="which only an admin sets">
      <ActionForm
        key={owner}
        submit="Set the quota"
        failure="The quota was not set"
        act={async ({ gigabytes }) => {
          const bytes = gigabytes ? Math.ceil(Number(gigabytes) * GIGABYTE) : null;
          await change('PUT /storage/:owner/quota', { owner, body: { bytes } });
        }}
      >
        <Field
          label="Gigabytes"
          name="gigabytes"
          type="number"
          min={0}
          step="any"
          required={false}
          defaultValue={isDefault ? '' : (quotaBytes ?? 0) / GIGABYTE}
          hint="Leave it empty for the server's default. 0 means no limit."
        />
      </ActionForm>
    </Panel>
  );
}
