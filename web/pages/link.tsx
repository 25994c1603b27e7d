import { useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { decoded, isAddress, MASTER, proposalAddress } from '../address.ts';
import { type BodyOf, send } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { Checkbox, Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { type LinkDraft, useLinkDraft } from './link-draft.ts';
import { LINKERS, linkerOf } from './linkers.ts';
import { ModelPicker } from './model-picker.tsx';

interface FormProps {
  draft: LinkDraft;
  edit: (change: Partial<LinkDraft>) => void;
}

export function LinkPage() {
  const [draft, edit] = useLinkDraft();
  const { title, about, models } = linkerOf(draft);
  return (
    <div className="stack">
      <title>Machining · Anchorage</title>
      <div className="row">
        <h1>{title}</h1>
        <div className="segments last">
          {Object.entries(LINKERS).map(([linker, { choice }]) => (
            <button
              key={linker}
              type="button"
              aria-pressed={linker === draft.linker}
              onClick={() => edit({ linker })}
            >
              {choice}
            </button>
          ))}
        </div>
      </div>
      <p className="quiet">{about}</p>
      <div className="halves">
        {models.map(([field, label, anchor]) => (
          <ModelPicker
            key={field}
            label={label}
            anchor={anchor}
            value={draft[field]}
            onChange={(value) => edit({ [field]: value })}
          />
        ))}
      </div>
      <SignedIn to="make a link">
        <Destination draft={draft} edit={edit} />
      </SignedIn>
    </div>
  );
}

function Destination({ draft, edit }: FormProps) {
  return (
    <Loaded query={useApi('GET /repos', {})} what="your repositories">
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
  const [first = '', second = ''] = linkerOf(draft).models.map(([field]) => draft[field].trim());
  const hasRole = linkerOf(draft) === LINKERS.workplan;
  const body: BodyOf<'POST /links'> = {
    ...(hasRole
      ? { workplan: first, workpiece: second, as: draft.as }
      : { linker: draft.linker, args: [{ model: first }, { model: second }] }),
    repo: writable.includes(draft.repo) ? draft.repo : (writable[0] ?? ''),
    path: draft.path.trim(),
    pin,
  };
  const asked = JSON.stringify(body);
  const bind = (field: keyof LinkDraft) => ({
    value: draft[field],
    onChange: (event: { target: { value: string } }) => edit({ [field]: event.target.value }),
  });
  return (
    <>
      <ActionForm
        className="panel"
        submit="Check the link"
        failure="Refused: these two cannot be linked as asked"
        disabled={!isAddress(first) || !isAddress(second)}
        act={async () => {
          setChecked(undefined);
          const preview = await send('POST /links', { body: { ...body, dryRun: true } });
          if ('file' in preview) setChecked({ asked, file: preview.file });
        }}
      >
        <div className="pair">
          {hasRole && (
            <Choice label="Role" {...bind('as')}>
              <option value="to-be">to-be: the shape after machining</option>
              <option value="as-is">as-is: the stock before machining</option>
            </Choice>
          )}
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
        <Checkbox
          label="Pin both as they are now."
          hint="Later changes then do not reach the link."
          checked={pin}
          onChange={(event) => setPin(event.target.checked)}
        />
      </ActionForm>
      {checked?.asked === asked && (
        <Verdict
          body={body}
          file={checked.file}
          words={linkerOf(draft).verdict(nameAt(first), nameAt(second), draft)}
        />
      )}
    </>
  );
}

/** The name of a file, or of the folder of a split model. */
function nameAt(address: string): string {
  return decoded(address.replace(/#.*/s, '').replace(MASTER, '').split('/').findLast(Boolean) ?? address);
}

function Verdict({ body, file, words }: { body: BodyOf<'POST /links'>; file: string; words: string }) {
  const navigate = useNavigate();
  return (
    <Panel title="These two can be linked">
      <Notice tone="good" title={words}>
        Committing adds the small file {body.path} to {body.repo}, and changes neither model.{' '}
        {body.pin ? 'It keeps to both as they are now.' : 'It follows their later changes.'}
      </Notice>
      <ActionForm
        submit="Commit the link"
        failure="Nothing was committed"
        act={async (fields) => {
          const made = await change('POST /links', { body: { ...body, propose: 'propose' in fields } });
          if ('commit' in made && made.proposal) {
            await navigate(proposalAddress(body.repo, made.proposal));
            return null;
          }
          return (
            'commit' in made && (
              <Notice tone="good" title="Linked">
                Commit <code>{made.commit.slice(0, 8)}</code> adds <AddressLink uri={made.uri} />
              </Notice>
            )
          );
        }}
      />
      <details className="folded">
        <summary>The text of that file</summary>
        <pre className="padded listing">{file}</pre>
      </details>
    </Panel>
  );
}
