import { useState } from 'react';
import { useNavigate } from 'react-router';
import type { FileInterface, Value } from '../../server/api.ts';
import { absolute, addressOf, type RepositoryPath } from '../address.ts';
import { AddressLink } from '../components/address-link.tsx';
import { CopyButton } from '../components/copy-field.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Picture } from '../components/picture.tsx';
import { Table } from '../components/table.tsx';
import { TagList, ValueText } from '../components/value-text.tsx';
import { ExposeForm } from './expose-form.tsx';
import { FileOffers, useMayEdit, useStanding } from './file-offers.tsx';
import { ReleaseDialog } from './release-dialog.tsx';
import { type TagEdit, TagEditor } from './tag-editor.tsx';

const FILTERED_FROM = 20;

export function AnchorsPanel({
  file,
  place,
  commit,
}: {
  file: FileInterface;
  place: RepositoryPath;
  commit: string;
}) {
  const [address, navigate] = [addressOf(place), useNavigate()];
  const { anchors, uri } = file;
  const [mayEdit, standing] = [useMayEdit(file, place), useStanding(file, place)];
  const lapse = standing?.reason ? standing : undefined;
  const [filter, setFilter] = useState('');
  const [edit, setEdit] = useState<TagEdit>();
  const [releasing, setReleasing] = useState<string>();
  // Splitting and exposing give each product a second anchor, for its shape.
  const products = new Set(anchors.flatMap(({ name }) => /^(.+)_pds$/.exec(name)?.[1] ?? []));
  const actions = (
    <>
      {anchors.length >= FILTERED_FROM && (
        <input
          type="search"
          aria-label="Filter the anchors"
          placeholder="Filter"
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
        />
      )}
      <FileOffers file={file} place={place} commit={commit} />
    </>
  );
  return (
    <Panel title="Anchors" note="the names that other files can link to" actions={actions}>
      {lapse && (
        <Notice
          tone="bad"
          title={`The release ${lapse.state === 'withdrawn' ? 'is withdrawn' : 'cannot be verified'}, so linkers refuse it`}
        >
          {lapse.reason}
        </Notice>
      )}
      <Table
        columns={['Name', 'Item', 'Tags', 'Actions']}
        className="anchors"
        rows={anchors.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()))}
        empty={
          filter
            ? 'No anchor has that in its name.'
            : 'None. Exposing an export puts a file of anchors beside it, and leaves it as it is.'
        }
      >
        {({ name, item, tags }) => (
          <>
            <td>
              <AddressLink uri={`#${encodeURIComponent(name)}`} base={address}>
                {name}
              </AddressLink>
            </td>
            <td className="code">
              <ValueText value={item} file={uri} />
            </td>
            <td>
              <TagList tags={tags} file={uri} />
              {'picture' in tags && (
                <Picture uri={addressIn(tags.picture)} base={uri} label={`Picture of ${name}`} />
              )}
            </td>
            <td>
              <CopyButton
                label={`Copy the address of ${name}`}
                text={absolute(`${address}#${encodeURIComponent(name)}`)}
              />{' '}
              {mayEdit && (
                <button
                  type="button"
                  aria-label={`Edit the tags of ${name}`}
                  onClick={() => setEdit({ anchor: name, tags })}
                >
                  Tags
                </button>
              )}{' '}
              {mayEdit && products.has(name) && (
                <button type="button" aria-label={`Release ${name}`} onClick={() => setReleasing(name)}>
                  Release
                </button>
              )}
            </td>
          </>
        )}
      </Table>
      {anchors.length === 0 && mayEdit && (
        <details className="route">
          <summary>Expose this file</summary>
          <ExposeForm place={place} commit={commit} />
        </details>
      )}
      {edit && <TagEditor edit={edit} place={place} commit={commit} close={() => setEdit(undefined)} />}
      {releasing && (
        <ReleaseDialog
          part={releasing}
          place={place}
          commit={commit}
          close={() => setReleasing(undefined)}
          onReleased={(path) => navigate(addressOf({ ...place, path }))}
        />
      )}
    </Panel>
  );
}

function addressIn(value: Value | undefined): string {
  if (typeof value === 'string') return value;
  return value && typeof value === 'object' && 'uri' in value ? value.uri : '';
}
