import { useId } from 'react';
import type { Tree } from '../../server/api.ts';
import { addressOf, childOf, parametersOf, type RepositoryPath } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { useParameter } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { useRepository } from '../repository/frame.tsx';
import { HostedModel } from '../viewer/hosted-model.tsx';

const IFC_FILE = /\.ifc(zip)?$/i;

export function FederatePage() {
  const repository = useRepository();
  const folder = {
    ...repository,
    rev: useParameter('branch') || repository.defaultBranch,
    path: useParameter('folder'),
  };
  const tree = useApi('GET /repos/:owner/:repo/tree', {
    ...parametersOf(folder),
    rev: folder.rev,
    path: folder.path,
  });
  return (
    <SignedIn to="federate models">
      <Panel title="Federate IFC models" note="one model of the trades' files, which stay as they are">
        <Loaded query={tree} what="the folder">
          {({ entries }) => <FederationForm folder={folder} entries={entries} />}
        </Loaded>
      </Panel>
    </SignedIn>
  );
}

function FederationForm({ folder, entries }: { folder: RepositoryPath; entries: Tree['entries'] }) {
  const id = useId();
  const offered = entries
    .filter(({ kind, name }) => kind === 'file' && IFC_FILE.test(name))
    .map(({ name }) => addressOf(childOf(folder, name)));
  return (
    <ActionForm
      submit="Commit the federation"
      failure="Nothing was committed"
      act={async ({ models = '', path = '' }) => {
        const { uri, commit, diagnostics } = await change('POST /federations', {
          body: {
            models: models
              .split('\n')
              .map((line) => line.trim())
              .filter(Boolean),
            repo: `${folder.owner}/${folder.name}`,
            branch: folder.rev,
            path: path.trim(),
          },
        });
        return (
          <>
            <Notice tone="good" title="Federated">
              Commit <code>{commit.slice(0, 8)}</code> adds <AddressLink uri={uri} />
            </Notice>
            <DiagnosticTable diagnostics={diagnostics} withFile />
            <HostedModel address={new URL(uri).pathname} compact />
          </>
        );
      }}
    >
      <div className="field">
        <label htmlFor={id}>Models</label>
        <textarea
          id={id}
          name="models"
          aria-describedby={`${id}-hint`}
          required
          rows={6}
          spellCheck={false}
          defaultValue={offered.join('\n')}
        />
        <small id={`${id}-hint`}>
          One address on each line, from any repository or server. The first gives the units and the
          coordinates.
        </small>
      </div>
      <Field
        label="Path"
        name="path"
        hint="Of the new file."
        defaultValue={childOf(folder, 'federation.p21').path}
      />
    </ActionForm>
  );
}
