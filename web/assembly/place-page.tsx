import { useState } from 'react';
import type { Occurrence } from '../../server/api.ts';
import { addressOf, isAddress, parametersOf } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { Checkbox, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { useParameter } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { useRepository } from '../repository/frame.tsx';
import { ChangeForm } from './change-form.tsx';
import { PartFinder } from './part-finder.tsx';
import { type PlaceRequest, Preview } from './preview.tsx';

interface Start {
  branch: string;
  /** The commit at which the page was opened. What has changed since is a conflict. */
  base?: string | undefined;
  /** An assembly that exists. Without it the person names a new one. */
  path?: string;
  occurrences?: Occurrence[];
}

/** Adds a model to an assembly, or changes the occurrence that the address names. */
export function PlacePage() {
  const repository = useRepository();
  const [branch, path] = [useParameter('branch') || repository.defaultBranch, useParameter('path')];
  return (
    <SignedIn to="change an assembly">
      {path ? <ExistingAssembly branch={branch} path={path} /> : <PlaceForm branch={branch} />}
    </SignedIn>
  );
}

function ExistingAssembly({ branch, path }: { branch: string; path: string }) {
  const repository = useRepository();
  const tree = useApi(
    'GET /repos/:owner/:repo/tree',
    { ...parametersOf(repository), rev: branch, path: '' },
    { onceFor: path },
  );
  const uri = addressOf({ ...repository, rev: branch, path });
  const assembly = useApi('GET /assembly', { uri }, { enabled: tree.isSuccess, onceFor: path });
  return (
    <Loaded query={tree} what="the branch">
      {({ commit }) => (
        <Loaded query={assembly} what="the assembly">
          {({ occurrences }) => (
            <PlaceForm branch={branch} base={commit ?? undefined} path={path} occurrences={occurrences} />
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

function vectorOf(text: string): number[] | undefined {
  const numbers = text.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  return numbers.length === 3 && numbers.every(Number.isFinite) ? numbers : undefined;
}

function PlaceForm({ branch, base, path, occurrences = [] }: Start) {
  const repository = useRepository();
  const [folder, asked] = [useParameter('folder'), useParameter('name')];
  const old = occurrences.find(({ name }) => name === asked);
  const [texts, setTexts] = useState({
    path: path ?? `${folder && `${folder}/`}assembly.stp`,
    model: old?.model ?? '',
    name: old?.name ?? '',
    at: (old?.at ?? [0, 0, 0]).join(', '),
    z: (old?.z ?? [0, 0, 1]).join(', '),
    x: (old?.x ?? [1, 0, 0]).join(', '),
  });
  const [pin, setPin] = useState(old?.pinned ?? false);
  const bind = (field: keyof typeof texts) => ({
    value: texts[field],
    onChange: (event: { target: { value: string } }) => setTexts({ ...texts, [field]: event.target.value }),
  });
  const vector = (field: 'at' | 'z' | 'x', hint: string) => ({
    ...bind(field),
    hint: vectorOf(texts[field]) ? hint : 'Give three numbers with commas between them.',
  });

  const target = { branch, base, path: texts.path.trim(), name: texts.name.trim() };
  const [model, at, z, x] = [texts.model.trim(), vectorOf(texts.at), vectorOf(texts.z), vectorOf(texts.x)];
  // A box that was left alone asks for no change, so a move neither adds a pin nor removes one.
  const pinning = pin === old?.pinned && model === old.model ? {} : { pin };
  const request: PlaceRequest | undefined =
    isAddress(model) && target.path && target.name && at && z && x
      ? { ...target, model, at, z, x, ...pinning }
      : undefined;
  const isTaken = !old && occurrences.some(({ name }) => name === target.name);
  return (
    <>
      <Panel title={old ? `Change ${old.name}` : 'Place a model'} note={path}>
        <ChangeForm
          branch={branch}
          submit={`Commit to ${branch}`}
          disabled={!request}
          send={(how) =>
            change('POST /repos/:owner/:repo/place', {
              ...parametersOf(repository),
              body: { ...(request as PlaceRequest), ...how },
            })
          }
        >
          <PartFinder value={texts.model} onChange={(chosen) => setTexts({ ...texts, model: chosen })} />
          <div className="pair">
            {!path && <Field label="Assembly" hint="The path of its file." {...bind('path')} />}
            <Field
              label="Name"
              hint={
                isTaken
                  ? 'An occurrence has this name, and will be replaced.'
                  : 'Of this occurrence, such as left_bolt.'
              }
              readOnly={old !== undefined}
              {...bind('name')}
            />
          </div>
          <div className="pair">
            <Field label="Position" {...vector('at', "Of the model's origin, in millimetres.")} />
            <Field label="Z axis" {...vector('z', "Where the model's Z axis points.")} />
            <Field label="X axis" {...vector('x', "Where the model's X axis points.")} />
          </div>
          <Checkbox
            label="Pin it as it is now."
            hint="Later changes then wait until you take them. A plain export is always pinned."
            checked={pin}
            onChange={(event) => setPin(event.target.checked)}
          />
        </ChangeForm>
      </Panel>
      {request && <Preview request={request} />}
      {old && (
        <details className="route panel">
          <summary>Take it out of the assembly</summary>
          <ChangeForm
            branch={branch}
            submit={`Remove ${old.name}`}
            send={(how) =>
              change('POST /repos/:owner/:repo/unplace', {
                ...parametersOf(repository),
                body: { ...target, ...how },
              })
            }
          />
        </details>
      )}
    </>
  );
}
