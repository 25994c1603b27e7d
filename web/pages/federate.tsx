import { useId, useState } from 'react';
import { useNavigate } from 'react-router';
import type { Tree } from '../../server/api.ts';
import { addressOf, childOf, parametersOf, proposalAddress, type RepositoryPath } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Checkbox, Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { useParameter } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { useRepository } from '../repository/frame.tsx';
import { useMustPropose } from '../repository/protection.tsx';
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
  const offered = entries.filter(({ kind, name }) => kind === 'folder' || IFC_FILE.test(name));
  const [ticked, setTicked] = useState(() =>
    offered.flatMap(({ kind, name }) => (kind === 'file' ? name : [])),
  );
  const [id, navigate, mustPropose] = [useId(), useNavigate(), useMustPropose(folder.rev)];
  return (
    <ActionForm
      submit={`${mustPropose ? 'Propose' : 'Commit'} the federation`}
      failure="Nothing was committed"
      act={async ({ leader, others = '', path = '', propose }) => {
        const own = ticked.toSorted((a, b) => Number(b === leader) - Number(a === leader));
        const { uri, commit, proposal, diagnostics } = await change('POST /federations', {
          body: {
            models: [
              ...own.map((name) => addressOf(childOf(folder, name))),
              ...others.split('\n').flatMap((line) => line.trim() || []),
            ],
            repo: `${folder.owner}/${folder.name}`,
            branch: folder.rev,
            path: path.trim(),
            propose: mustPropose || propose !== undefined,
          },
        });
        if (proposal) {
          await navigate(proposalAddress(folder, proposal));
          return null;
        }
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
      {offered.map(({ kind, name }) => (
        <Checkbox
          key={name}
          label={kind === 'folder' ? `${name}/` : name}
          checked={ticked.includes(name)}
          onChange={({ target }) =>
            setTicked(target.checked ? [...ticked, name] : ticked.filter((each) => each !== name))
          }
        />
      ))}
      {offered.some(({ kind }) => kind === 'folder') && (
        <small className="quiet">A folder can take part if it is a split IFC model.</small>
      )}
      {ticked.length > 1 && (
        <Choice label="Leading model" name="leader" hint="It gives the units and the coordinates.">
          {ticked.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </Choice>
      )}
      <div className="field">
        <label htmlFor={id}>Models from elsewhere</label>
        <textarea
          id={id}
          name="others"
          aria-describedby={`${id}-hint`}
          required={ticked.length === 0}
          rows={2}
          spellCheck={false}
        />
        <small id={`${id}-hint`}>One address on each line, from any folder, repository or server.</small>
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
