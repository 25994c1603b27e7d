import type { UseQueryResult } from '@tanstack/react-query';
import { useNavigate } from 'react-router';
import type { BacklinkList } from '../../server/api.ts';
import { addressOf, lineOf, proposalAddress, type RepositoryPath } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { useRepository } from '../repository/frame.tsx';

const ANCHORS_SHOWN = 12;

export function useBacklinks(uri: string): UseQueryResult<BacklinkList> {
  return useApi('GET /backlinks', { uri });
}

export function BacklinksPanel({ place }: { place: RepositoryPath }) {
  const { access, branches } = useRepository();
  const mayAdopt = access !== 'read' && branches.includes(place.rev);
  const [address, navigate] = [addressOf(place), useNavigate()];
  async function adopt(file: string, propose: boolean): Promise<void> {
    const { proposal } = await change('POST /adoptions', { body: { uri: address, files: [file], propose } });
    if (proposal) await navigate(proposalAddress(place, proposal));
  }
  return (
    <Panel title="Used by" note="files on this server that you may see">
      <Loaded query={useBacklinks(address)} what="the links to this file">
        {({ backlinks, damaged }) => (
          <>
            <DamageNotice damaged={damaged} />
            <Table
              columns={['File', 'Uses']}
              rows={[...Map.groupBy(backlinks, ({ uri }) => uri)]}
              className="wide"
              empty="No file links here."
            >
              {([uri, links]) => (
                <>
                  <td>
                    <AddressLink uri={uri} /> {links[0]?.orphan && <span className="badge">in no model</span>}{' '}
                    {links[0]?.orphan && mayAdopt && (
                      <ActionButton act={({ propose }) => adopt(uri, propose)}>
                        Add to this model
                      </ActionButton>
                    )}
                  </td>
                  <td>
                    <span className="tags">
                      {links.slice(0, ANCHORS_SHOWN).map(({ anchor, line }) => (
                        <span key={anchor} className="tag">
                          <AddressLink uri={lineOf(uri, line)}>{anchor ?? 'the whole file'}</AddressLink>
                        </span>
                      ))}
                      {links.length > ANCHORS_SHOWN && `and ${links.length - ANCHORS_SHOWN} more`}
                    </span>
                  </td>
                </>
              )}
            </Table>
          </>
        )}
      </Loaded>
    </Panel>
  );
}
