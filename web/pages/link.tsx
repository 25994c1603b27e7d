import { useState } from 'react';
import { Link } from 'react-router';
import { change, useApi } from '../api/queries.ts';
import { send } from '../api/request.ts';
import type { LinkRequest, Repository } from '../api/shapes.ts';
import { ActionForm } from '../parts/action.tsx';
import { AddressLink } from '../parts/address-link.tsx';
import { Choice, Field, Tick } from '../parts/field.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { Notice } from '../parts/notice.tsx';
import { Panel } from '../parts/panel.tsx';
import { SignedIn } from '../parts/signed-in.tsx';
import { useLinkDraft } from './link-draft.ts';
import { isAddress, ModelPicker } from './model-picker.tsx';

interface FormProps {
  draft: LinkRequest;
  edit: (change: Partial<LinkRequest>) => void;
}

export function LinkPage() {
  const [draft, edit] = useLinkDraft();
  return (
    <div className="stack">
      <title>New link · Anchorage</title>
      <div>
        <h1>Link a workplan to a workpiece</h1>
        <p className="quiet">
          The linker checks that the workpiece is a B-rep released for manufacturing, then writes a small file
          that ties the two. Neither of them changes.
        </p>
      </div>
      <div className="halves">
        <ModelPicker
          label="Workplan"
          anchor="executable"
          value={draft.workplan}
          onChange={(workplan) => edit({ workplan })}
        />
        <ModelPicker
          label="Workpiece"
          anchor="shape"
          value={draft.workpiece}
          onChange={(workpiece) => edit({ workpiece })}
        />
      </div>
      <SignedIn to="make a link">
        <Destination draft={draft} edit={edit} />
      </SignedIn>
    </div>
  );
}

function Destination({ draft, edit }: FormProps) {
  return (
    <Loaded query={useApi<{ repos: Repository[] }>('/repos')} what="your repositories">
      {({ repos }) => {
        const writable = repos
          .filter(({ access }) => access !== 'read')
          .map(({ owner, name }) => `${owner}/${name}`);
        if (writable.length > 0) return <LinkForm draft={draft} edit={edit} writable={writable} />;
        return (
          <Notice tone="plain" title="You have no repository to keep the link in">
            <Link to="/-/new">Make one</Link> and come back. Your choices here are kept.
          </Notice>
        );
      }}
    </Loaded>
  );
}

function LinkForm({ draft, edit, writable }: FormProps & { writable: string[] }) {
  const [pin, setPin] = useState(false);
  const [checked, setChecked] = useState<{ asked: string; file: string }>();
  const body = {
    workplan: draft.workplan.trim(),
    workpiece: draft.workpiece.trim(),
    as: draft.as,
    repo: writable.includes(draft.repo) ? draft.repo : writable[0],
    path: draft.path.trim(),
    pin,
  };
  const asked = JSON.stringify(body);
  const bind = (field: keyof LinkRequest) => ({
    value: draft[field],
    onChange: (event: { target: { value: string } }) => edit({ [field]: event.target.value }),
  });
  return (
    <>
      <ActionForm
        className="panel"
        submit="Check the link"
        failure="Refused: nothing was committed"
        disabled={!isAddress(body.workplan) || !isAddress(body.workpiece)}
        act={async () => {
          setChecked(undefined);
          setChecked({
            asked,
            file: (await send<{ file: string }>('POST', '/links', { ...body, dryRun: true })).file,
          });
        }}
      >
        <div className="pair">
          <Choice label="Role" {...bind('as')}>
            <option value="to-be">to-be: the shape after machining</option>
            <option value="as-is">as-is: the stock before machining</option>
          </Choice>
          <Choice label="Commit to" {...bind('repo')} value={body.repo}>
            {writable.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Choice>
          <Field
            label="Path"
            hint="Of the new file, on the default branch."
            placeholder="links/job.stp"
            {...bind('path')}
          />
        </div>
        <Tick
          label="Pin both as they are now."
          hint="Later changes then do not reach the link."
          checked={pin}
          onChange={(event) => setPin(event.target.checked)}
        />
      </ActionForm>
      {checked?.asked === asked && <Verdict body={body} file={checked.file} />}
    </>
  );
}

function Verdict({ body, file }: { body: object; file: string }) {
  return (
    <Panel title="The linker accepts" note="this file will be written">
      <ActionForm
        submit="Commit the link"
        failure="Nothing was committed"
        act={async () => {
          const { uri, commit } = await change<{ uri: string; commit: string }>('POST', '/links', body);
          return (
            <Notice tone="good" title="Linked">
              Commit <code>{commit.slice(0, 8)}</code> adds <AddressLink uri={uri} />
            </Notice>
          );
        }}
      />
      <pre className="padded listing">{file}</pre>
    </Panel>
  );
}
