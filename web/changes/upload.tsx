import { useState } from 'react';
import { Link } from 'react-router';
import type { Committed, Tree } from '../../server/api.ts';
import { addressOf, childOf, MASTER, pageOf, parametersOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { useParameter } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { byteSize, count } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';
import { BaseChoice } from './base-choice.tsx';
import { CommitForm } from './commit-form.tsx';
import { DropZone } from './drop-zone.tsx';
import { usePlacedChecks } from './placed-checks.ts';
import { type QueuedUpload, useUploadQueue } from './upload-queue.ts';
import { type Plan, planFor, useEarlierWays } from './upload-ways.ts';

export function UploadPage() {
  const repository = useRepository();
  const place = {
    ...repository,
    rev: useParameter('branch') || repository.defaultBranch,
    path: useParameter('folder'),
  };
  const [made, setMade] = useState<Committed>();
  const tree = useApi('GET /repos/:owner/:repo/tree', {
    ...parametersOf(place),
    rev: place.rev,
    path: place.path,
  });
  if (made) return <Done made={made} place={place} />;
  return (
    <SignedIn to="upload files">
      <Loaded query={tree} what="the folder">
        {(found) => <Uploads place={place} tree={found} onCommit={setMade} />}
      </Loaded>
    </SignedIn>
  );
}

function Uploads({
  place,
  tree,
  onCommit,
}: {
  place: RepositoryPath;
  tree: Tree;
  onCommit: (made: Committed) => void;
}) {
  const { items, add, update, remove } = useUploadQueue();
  const [folder, setFolder] = useState(place.path);
  const [opened] = useState(tree.commit);
  const into = {
    ...place,
    path: folder
      .split('/')
      .map((name) => name.trim())
      .filter(Boolean)
      .join('/'),
  };
  const taken = new Set(into.path === place.path ? tree.entries.map(({ name }) => name) : []);
  const checked = usePlacedChecks(items, into, tree.commit);
  const earlier = useEarlierWays(
    place,
    opened,
    items.map(({ path }) => childOf(into, path).path),
  );
  const plans = checked.map((item, at) => planFor(item, earlier.data?.[at]));
  const arrived = items.filter(({ uploaded }) => uploaded).length;
  return (
    <>
      <DropZone onFiles={add} />
      <Panel
        title="To commit"
        note={items.length > 0 && `${arrived} of ${count(items.length, 'file')} arrived`}
      >
        {items.length === 0 && <p className="padded quiet">No file is chosen yet.</p>}
        <ul className="list">
          {checked.map((item, at) => (
            <li key={item.path}>
              <Row
                item={item}
                replaces={taken.has(item.path)}
                plan={plans[at] as Plan}
                choose={(choice) => update(item.file, { choice })}
                remove={() => remove(item.file)}
              />
            </li>
          ))}
        </ul>
        {earlier.isError && (
          <Loaded query={earlier} what="what was done last time">
            {() => null}
          </Loaded>
        )}
        <CommitForm
          branch={place.rev}
          base={tree.commit}
          message={`Upload ${items.length === 1 ? items[0]?.path : 'files'}`}
          files={() =>
            items.map(({ path, uploaded }, at) => ({
              path: childOf(into, path).path,
              upload: uploaded?.id,
              ...plans[at]?.way?.request,
            }))
          }
          disabled={!earlier.isSuccess || arrived < items.length || plans.some(({ way }) => !way)}
          onCommit={onCommit}
        >
          <Field
            label="Into the folder"
            required={false}
            placeholder="The top of the repository"
            value={folder}
            onChange={(event) => setFolder(event.target.value)}
          />
          {tree.commit && (
            <BaseChoice
              place={{ ...place, path: '' }}
              label="Your files started from"
              first={{ commit: opened ?? tree.commit, label: 'The revision on this page' }}
            />
          )}
        </CommitForm>
      </Panel>
    </>
  );
}

interface RowProps {
  item: QueuedUpload;
  replaces: boolean;
  plan: Plan;
  choose: (id: string) => void;
  remove: () => void;
}

function Row({ item, replaces, plan: { ways, way, passedOver }, choose, remove }: RowProps) {
  const { path, file, sent, uploaded, error } = item;
  const model = uploaded?.model;
  const facts = Object.entries({
    instance: model?.instances,
    occurrence: model?.occurrences,
    storey: model?.storeys,
    'facility part': model?.facilityParts,
  }).flatMap(([noun, amount]) => (amount ? count(amount, noun) : []));
  return (
    <>
      <strong>{path}</strong>
      <span className="quiet">{[byteSize(file.size), ...facts].join(' · ')}</span>
      {replaces && <span className="badge warn">replaces a file</span>}
      <div className="row last">
        {!uploaded && !error && <progress aria-label={`${path} sent`} value={sent < 1 ? sent : undefined} />}
        {ways.length > 1 && (
          <select
            aria-label={`What to do with ${path}`}
            value={way?.id ?? ''}
            onChange={(event) => choose(event.target.value)}
          >
            {!way && <option value="">Choose what to do</option>}
            {ways.map(({ id, label }) => (
              <option key={id} value={id}>
                {label}
              </option>
            ))}
          </select>
        )}
        <button type="button" aria-label={`Leave out ${path}`} onClick={remove}>
          Leave out
        </button>
      </div>
      {way?.hint && <p className="quiet comment">{way.hint}</p>}
      {!way && (
        <p className="caution comment">
          This may be a new revision of something that is here. Say whether it is.
        </p>
      )}
      {passedOver.length > 0 && (
        <p className="caution comment">{passedOver.join(' and ')} will not get this revision.</p>
      )}
      {error && (
        <p role="alert" className="failed comment">
          {error}
        </p>
      )}
      {uploaded?.otherFormat && (
        <p className="quiet comment">It is stored as a plain file. {uploaded.otherFormat}</p>
      )}
      {model && <DiagnosticTable diagnostics={model.diagnostics.map(({ uri: _, ...finding }) => finding)} />}
    </>
  );
}

function commonFolder([first = '', ...others]: string[]): string {
  const names = first.split('/').slice(0, -1);
  while (names.length > 0 && !others.every((path) => path.startsWith(`${names.join('/')}/`))) names.pop();
  return names.join('/');
}

function Done({ made: { commit, paths, notes }, place }: { made: Committed; place: RepositoryPath }) {
  const main =
    paths.find((path) => MASTER.test(path) || path.endsWith('.interface.p21')) ??
    (paths.length === 1 ? paths[0] : undefined);
  return (
    <Notice tone="good" title={`Committed ${count(paths.length, 'file')}`}>
      {notes.map((note) => (
        <p key={note}>{note}</p>
      ))}
      <p className="row">
        <Link className="button primary" to={addressOf({ ...place, path: main ?? commonFolder(paths) })}>
          {main ? 'Open it' : 'Open the folder'}
        </Link>
        <Link className="button" to={pageOf(place, `history/${commit}`)}>
          See what changed
        </Link>
      </p>
    </Notice>
  );
}
