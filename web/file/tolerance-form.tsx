import { useEffect, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import type { SceneNode } from '../../server/api.ts';
import { addressOf, placeAt, proposalAddress, type RepositoryPath } from '../address.ts';
import { type AnswerOf, send } from '../api/client.ts';
import { change, queryClient, useApi } from '../api/queries.ts';
import { ActionForm, type Fields } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { Checkbox, Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { useAddressWith } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { useRepository } from '../repository/frame.tsx';
import { pathOf } from '../viewer/view-state.ts';
import { type Faces, useViewer } from '../viewer/viewer-context.ts';
import { naturally } from '../viewer/words.ts';
import { useBacklinks } from './backlinks-panel.tsx';
import { ExposeForm } from './expose-form.tsx';
import { type Datum, FrameFields, freeLetters, KindChoice, lacksDatum, RANKS } from './tolerance-fields.tsx';

/** A deep assembly's chain of occurrences would make a name that no file system takes. */
const LONGEST_CHAIN = 80;

/** Puts a tolerance or a datum on the face that was last clicked, on that one occurrence. */
export function ToleranceForm({ place, commit }: { place: RepositoryPath; commit: string }) {
  const { scene } = useViewer();
  const hasNames = Object.hasOwn(scene.anchors, scene.nodes[0]?.name ?? '');
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="fold tolerance" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Add a tolerance</summary>
      {isOpen && (
        <SignedIn to="add a tolerance">
          {hasNames ? <Destinations place={place} /> : <WayToNames place={place} commit={commit} />}
        </SignedIn>
      )}
    </details>
  );
}

/** A plain export has no names that a tolerance could hold on to. Its interface file shows the same model, and has them. */
function WayToNames({ place, commit }: { place: RepositoryPath; commit: string }) {
  const mayCommit = useRepository().branches.includes(place.rev);
  return (
    <Loaded query={useBacklinks(addressOf(place))} what="the links to this file">
      {({ backlinks }) => {
        const named = backlinks.find(({ uri }) => uri.endsWith('.interface.p21'));
        const step = named ? (
          <AddressLink uri={named.uri}>Open the model through that file.</AddressLink>
        ) : mayCommit ? (
          'Make that file here, and then add the tolerance. The export stays as it is.'
        ) : (
          'Choose a branch to make that file.'
        );
        return (
          <>
            <p>
              A tolerance needs a small file beside this export, which gives its parts lasting names. {step}
            </p>
            {!named && mayCommit && <ExposeForm place={place} commit={commit} />}
          </>
        );
      }}
    </Loaded>
  );
}

function Destinations({ place }: { place: RepositoryPath }) {
  return (
    <Loaded query={useApi('GET /repos', {})} what="your repositories">
      {({ repos }) => {
        const writable = repos.flatMap(({ owner, name, access }) =>
          access === 'read' ? [] : `${owner}/${name}`,
        );
        if (writable.length > 0) return <FacePicker place={place} writable={writable} />;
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

interface Props {
  place: RepositoryPath;
  writable: string[];
}

/** The form is gone once the view has been made anew, so the outcome is kept outside it. */
interface Added {
  uri: string;
  face: Faces;
  /** Why it could not be made a part of the model. */
  failure: string | undefined;
}

function FacePicker({ place, writable }: Props) {
  const { clicked, light } = useViewer();
  const [added, setAdded] = useState<Added>();
  const known = useApi('GET /tolerances', { uri: addressOf(place), orphans: '1', partial: '1' });
  useEffect(() => {
    light(clicked);
    return () => light(undefined);
  }, [clicked, light]);

  if (!clicked || clicked === added?.face)
    return (
      <>
        {added && (
          <Notice
            tone={added.failure ? 'bad' : 'good'}
            title={added.failure ? 'It is not a part of the model' : 'It is added'}
          >
            It is kept in <AddressLink uri={added.uri} />. {added.failure}
          </Notice>
        )}
        <p>Click a face, to put a tolerance on it or to mark it as a datum.</p>
      </>
    );
  return (
    <Loaded query={known} what="the datums">
      {(pmi) => <Form {...{ place, writable, pmi, clicked }} onAdded={setAdded} />}
    </Loaded>
  );
}

interface FormProps extends Props {
  pmi: AnswerOf<'GET /tolerances'>;
  clicked: Faces;
  onAdded: (added: Added) => void;
}

const numberIn = (uri: string | null): string | undefined => uri?.replace(/.*#/, '');

function Form({ place, writable, pmi, clicked, onAdded }: FormProps) {
  const { scene } = useViewer();
  const [navigate, addressWith, { defaultBranch }] = [useNavigate(), useAddressWith(), useRepository()];
  const [address, here] = [addressOf(place), `${place.owner}/${place.name}`];
  const [repo, setRepo] = useState(writable.includes(here) ? here : (writable[0] as string));
  const [kind, setKind] = useState('flatness');
  const { name, title, mesh } = scene.nodes[clicked.node] as SceneNode;
  const holder = useApi('GET /properties', { uri: `${address}#${encodeURIComponent(name)}`, measures: '0' });
  // The new file pins the one that holds the face, which therefore cannot be changed to list it.
  const holdsFace = holder.data && placeAt(holder.data.file)?.path === place.path;
  const [top, ...occurrence] = pathOf(scene.nodes, clicked.node);
  if (!occurrence.every((usage) => Object.hasOwn(scene.anchors, usage)))
    return <p>This file has no names for its occurrences. Split or expose it, and open the whole model.</p>;
  const face = String(clicked.faces[0]);
  // A frame may name the part's own datums, and those of the whole assembly.
  const isAtHand = ({ product, occurrence: chain }: Pick<Datum, 'product' | 'occurrence'>): boolean =>
    chain ? chain[0]?.startsWith(`${top}.`) === true : product === name || product === top;
  const datums = pmi.datums.filter(isAtHand).sort((a, b) => naturally(a.letter, b.letter));
  const chain = occurrence.map((usage) => usage.replace(/.*\./, '')).join('.') || name;
  const owner = chain.length > LONGEST_CHAIN ? `${name}-${clicked.node}` : chain;
  const stem = `${owner}.face-${face}.${kind.replace(' ', '-')}`;

  async function act(fields: Fields): Promise<void> {
    const { value, letter, diameter, material, path = '', adopt } = fields;
    const found = await send('GET /scene/face', { uri: address, product: name, mesh, face });
    const chosen = RANKS.flatMap((rank) => datums.filter(({ uri }) => uri === fields[rank]));
    // The linker shares the system of datums of an earlier tolerance, if it is the same.
    const letters = chosen.map((datum) => datum.letter).join();
    const alike = pmi.tolerances.find(
      (each) =>
        isAtHand(each) &&
        letters !== '' &&
        each.datums.join() === letters &&
        each.datumReferences.every(({ modifiers }) => modifiers.length === 0),
    );
    const used = [...chosen, ...(alike ? [alike] : [])].map(({ uri }) => uri);
    const request = {
      ...(occurrence.length > 0 ? { occurrence } : { part: name }),
      face: numberIn(found.face),
      representation: numberIn(found.representation),
      kind,
      letter,
      value: value && Number(value),
      diameter: diameter && true,
      material: material || undefined,
      instances: used.map(numberIn),
    };
    const models = [address, ...used].map((uri) => ({ model: uri.replace(/#.*/, '') }));
    const made = await change('POST /links', {
      body: { linker: 'tolerance', repo, path, args: [...models, request], propose: 'propose' in fields },
    });
    // The file can be made a part of the model only once its proposal has been merged.
    if ('commit' in made && made.proposal) return navigate(proposalAddress(repo, made.proposal));
    const { uri } = made;
    let failure: string | undefined;
    if (!adopt) await navigate(addressWith({ orphans: 1 }));
    else
      await change('POST /adoptions', { body: { uri: address, files: [uri] } }).catch(
        ({ message }: Error) => {
          failure = message;
        },
      );
    // The view is made anew when its scene comes, and would lose a face that is clicked before then.
    await queryClient.refetchQueries({ type: 'active' }, { cancelRefetch: false });
    onAdded({ uri, face: clicked, failure });
  }
  const noun = kind === 'datum' ? kind : 'tolerance';
  return (
    <ActionForm
      submit={`Add the ${noun}`}
      failure={`The ${noun} is not added`}
      act={act}
      disabled={lacksDatum(kind, datums)}
    >
      <p>
        It holds for the marked face of {occurrence.length > 0 && 'this one '}
        <strong>{title}</strong>.
      </p>
      <KindChoice kind={kind} choose={setKind} />
      {kind === 'datum' ? (
        <Choice label="Letter" name="letter">
          {freeLetters(datums).map((each) => (
            <option key={each}>{each}</option>
          ))}
        </Choice>
      ) : (
        <FrameFields key={`${name} ${kind}`} kind={kind} datums={datums} />
      )}
      {writable.length > 1 && (
        <Choice label="Keep it in" value={repo} onChange={({ target }) => setRepo(target.value)}>
          {writable.map((each) => (
            <option key={each}>{each}</option>
          ))}
        </Choice>
      )}
      <Field key={stem} label={`New file in ${repo}`} name="path" defaultValue={`tolerances/${stem}.stp`} />
      {repo === here && place.rev === defaultBranch && !holdsFace && (
        <Checkbox name="adopt" label="Make it a part of the model" defaultChecked />
      )}
    </ActionForm>
  );
}
