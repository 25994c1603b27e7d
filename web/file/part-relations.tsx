/** Where a part is used, and what has happened to it. */
import { Link } from 'react-router';
import type { Properties } from '../../server/api.ts';
import {
  addressOf,
  baseName,
  MASTER,
  pageOf,
  parametersOf,
  parentOf,
  placeAt,
  type RepositoryPath,
} from '../address.ts';
import { useApi } from '../api/queries.ts';
import { FileLink } from '../components/file-link.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Time } from '../components/time.tsx';
import { asWritten } from '../ifc-type.ts';
import { useViewer } from '../viewer/viewer-context.ts';
import { useBacklinks } from './backlinks-panel.tsx';
import { Facts, Fold } from './facts.tsx';
import { historyOf } from './place-bar.tsx';

const COMMITS_SHOWN = 5;

interface Props {
  place: RepositoryPath;
  properties: Properties;
}

/** The file that holds a part or a storey and nothing else, as `split` writes it. */
export function ownFileOf({ file, name }: Properties): RepositoryPath | undefined {
  const place = placeAt(file);
  return place && baseName(place).replace(/\.\w+$/, '') === name ? place : undefined;
}

export function PartUses({ place, properties }: Props) {
  const { name, type, count, usedIn } = properties;
  const { change, scene } = useViewer();
  const own = ownFileOf(properties);
  const modelFolder = own && addressOf(parentOf(own));
  const isAboutIt = (anchor: string | null): boolean =>
    usedIn.length === 0 || [name, `${name}_shape`, `${name}_pds`, `${name}_wcs`].includes(anchor ?? '');
  const links = [
    ...(useBacklinks(addressOf(place)).data?.backlinks.filter(({ anchor }) => isAboutIt(anchor)) ?? []),
    ...(useBacklinks(addressOf(own ?? place)).data?.backlinks.filter(() => own) ?? []),
  ];
  // The links between the files of one split model say no more than the tree does.
  const others = [...new Set(links.map(({ uri }) => uri))].filter((uri) => {
    const holder = placeAt(uri);
    return !holder || addressOf(parentOf(holder)) !== modelFolder;
  });
  if (usedIn.length + others.length === 0) return null;
  const holders = usedIn.map((holder) => (
    <div key={holder.name}>
      {scene.nodes.some((node) => node.name === holder.name) ? (
        <button type="button" className="plain" onClick={() => change({ selection: [holder.name] })}>
          {asWritten(holder.title) || holder.name}
        </button>
      ) : (
        holder.title
      )}
      {holder.count > 1 && ` × ${holder.count}`}
    </div>
  ));
  const files = others.map((uri) => (
    <div key={uri}>
      <FileLink uri={uri} />
    </div>
  ));
  return (
    <Fold title="Where it is used">
      <Facts
        facts={[
          [
            'Count',
            type === 'PRODUCT' && usedIn.length > 0 && `${count.toLocaleString('en')} in the whole model`,
          ],
          ['In', holders.length > 0 && holders],
          ['Linked from', files.length > 0 && files],
        ]}
      />
    </Fold>
  );
}

/** The commits to the part's file. For the top of a split model, they are those to any of its files. */
export function PartHistory({ place, properties }: Props) {
  const isWhole = properties.usedIn.length === 0 && MASTER.test(place.path);
  const holder = isWhole ? parentOf(place) : placeAt(properties.file);
  const isOwn = isWhole || properties.usedIn.length === 0 || ownFileOf(properties);
  return (
    holder && (
      <Fold title={isOwn ? 'History' : `History of ${baseName(holder)}`}>
        <Commits place={holder} />
      </Fold>
    )
  );
}

function Commits({ place }: { place: RepositoryPath }) {
  const query = useApi('GET /repos/:owner/:repo/commits', {
    ...parametersOf(place),
    rev: place.rev,
    path: place.path,
  });
  return (
    <Loaded query={query} what="the history">
      {({ commits }) => (
        <ul className="commits">
          {commits.slice(0, COMMITS_SHOWN).map(({ id, subject, author, at }) => (
            <li key={id}>
              <Link to={pageOf(place, `history/${id}`)}>{subject || 'No message'}</Link>
              <small className="quiet">
                {author} · <Time at={at} />
              </small>
            </li>
          ))}
          {commits.length > COMMITS_SHOWN && (
            <li>
              <Link to={historyOf(place)}>Earlier changes</Link>
            </li>
          )}
        </ul>
      )}
    </Loaded>
  );
}
