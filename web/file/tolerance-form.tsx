import { useEffect, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import type { SceneNode } from '../../server/api.ts';
import { addressOf, type RepositoryPath } from '../address.ts';
import { send } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionForm, type Fields } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { Checkbox, Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { useAddressWith } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { useRepository } from '../repository/frame.tsx';
import { pathOf } from '../viewer/view-state.ts';
import { useViewer } from '../viewer/viewer-context.ts';

/** Puts a flatness tolerance on the face that was last clicked, on that one occurrence. */
export function ToleranceForm({ place }: { place: RepositoryPath }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="fold tolerance" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Add a tolerance</summary>
      {isOpen && (
        <SignedIn to="add a tolerance">
          <Destinations place={place} />
        </SignedIn>
      )}
    </details>
  );
}

function Destinations({ place }: { place: RepositoryPath }) {
  return (
    <Loaded query={useApi('GET /repos', {})} what="your repositories">
      {({ repos }) => {
        const writable = repos.flatMap(({ owner, name, access }) =>
          access === 'read' ? [] : `${owner}/${name}`,
        );
        if (writable.length > 0) return <Form place={place} writable={writable} />;
        return (
          <p>
            A tolerance is a small file, and you have no repository to keep it in.{' '}
            <Link to="/-/new">Make one</Link>.
          </p>
        );
      }}
    </Loaded>
  );
}

function Form({ place, writable }: { place: RepositoryPath; writable: string[] }) {
  const { scene, clicked, light } = useViewer();
  const [navigate, addressWith, { defaultBranch }] = [useNavigate(), useAddressWith(), useRepository()];
  const [address, here] = [addressOf(place), `${place.owner}/${place.name}`];
  const [repo, setRepo] = useState(writable.includes(here) ? here : (writable[0] as string));
  const [added, setAdded] = useState<string>();
  useEffect(() => {
    light(clicked);
    return () => light(undefined);
  }, [clicked, light]);

  const [, ...occurrence] = clicked ? pathOf(scene.nodes, clicked.node) : [];
  if (!clicked || occurrence.length === 0)
    return (
      <>
        {added && (
          <Notice tone="good" title="The tolerance is added">
            It is kept in <AddressLink uri={added} />
          </Notice>
        )}
        <p>Click a flat face of a component.</p>
      </>
    );
  if (!occurrence.every((usage) => Object.hasOwn(scene.anchors, usage)))
    return <p>This file has no names for its occurrences. Split or expose it, and open the whole model.</p>;
  const { name, title, mesh } = scene.nodes[clicked.node] as SceneNode;
  const face = String(clicked.faces[0]);
  const stem = `${occurrence.map((usage) => usage.replace(/.*\./, '')).join('.')}.face-${face}`;

  async function act({ flatness, path = '', adopt }: Fields): Promise<void> {
    const found = await send('GET /scene/face', { uri: address, product: name, mesh, face });
    const numberIn = (uri: string | null): string | undefined => uri?.replace(/.*#/, '');
    const request = {
      occurrence,
      flatness: Number(flatness),
      face: numberIn(found.face),
      representation: numberIn(found.representation),
    };
    const { uri } = await change('POST /links', {
      body: { linker: 'tolerance', repo, path, args: [{ model: address }, request] },
    });
    setAdded(uri);
    if (!adopt) return navigate(addressWith({ orphans: 1 }));
    await change('POST /adoptions', { body: { uri: address, files: [uri] } }).catch(({ message }: Error) => {
      throw new Error(`It is kept in ${path}, but could not be made a part of the model. ${message}`);
    });
  }
  return (
    <ActionForm submit="Add the tolerance" failure="The tolerance is not added" act={act}>
      <p>
        It holds for the marked face of this one <strong>{title}</strong>.
      </p>
      <Field label="Flatness in mm" name="flatness" type="number" step="any" min={0} placeholder="0.05" />
      {writable.length > 1 && (
        <Choice label="Keep it in" value={repo} onChange={({ target }) => setRepo(target.value)}>
          {writable.map((each) => (
            <option key={each}>{each}</option>
          ))}
        </Choice>
      )}
      <Field key={stem} label={`New file in ${repo}`} name="path" defaultValue={`tolerances/${stem}.stp`} />
      {repo === here && place.rev === defaultBranch && (
        <Checkbox name="adopt" label="Make it a part of the model" defaultChecked />
      )}
    </ActionForm>
  );
}
