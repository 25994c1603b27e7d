import type { ReactNode } from 'react';
import type { Resolved } from '../../server/api.ts';
import { readable } from '../address.ts';
import { useResolution } from '../api/queries.ts';
import { AddressLink } from '../components/address-link.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { InstanceText, TagList, ValueText } from '../components/value-text.tsx';

interface Props {
  address: string;
  hash: string;
  /** What is offered if it names a part or an IFC object. */
  actions?: ReactNode;
}

/** What the `#fragment` of the page's address leads to. */
export function ResolutionPanel({ address, hash, actions }: Props) {
  const name = readable(hash);
  return (
    <Loaded query={useResolution(address + hash)} what={name}>
      {(resolution) =>
        resolution.status === 'resolved' ? (
          <Panel title={`${name} resolves to`}>
            <Target resolution={resolution} />
            {isPiece(resolution, hash) && actions}
          </Panel>
        ) : (
          // An open anchor is a slot or a carrier of tags, not a fault.
          <Notice
            tone={resolution.reason === 'open' ? 'plain' : 'bad'}
            title={resolution.reason === 'open' ? `${name} is open` : `${name} does not resolve`}
          >
            {resolution.message} <span className="badge">{resolution.reason}</span>
          </Notice>
        )
      }
    </Loaded>
  );
}

/** Whether an anchor names a product, an occurrence, or an IFC object, which has a GlobalId. */
function isPiece(resolution: Resolved, hash: string): boolean {
  if (!('type' in resolution) || /^#\d+$/.test(hash)) return false;
  const { type = '', parameters: [first] = [] } = resolution;
  return type.startsWith('IFC')
    ? typeof first === 'string' && /^[\w$]{22}$/.test(first) && !/^IFC(PROJECT|REL|PROPERTY)/.test(type)
    : /^(PRODUCT_DEFINITION(_SHAPE|_WITH_\w+)?|NEXT_ASSEMBLY_USAGE_OCCURRENCE)$/.test(type);
}

function Target({ resolution }: { resolution: Resolved }) {
  const { uri, via, tags } = resolution;
  return (
    <>
      <p className="instance code">
        {'id' in resolution ? (
          <InstanceText instance={resolution} file={uri} />
        ) : (
          <ValueText value={resolution.value} file={uri} />
        )}
      </p>
      <dl>
        <dt>In</dt>
        <dd>
          <AddressLink uri={uri} />
        </dd>
        {via.length > 0 && <dt>Via</dt>}
        {[...new Set(via)].map((step) => (
          <dd key={step}>
            <AddressLink uri={step} />
          </dd>
        ))}
        {Object.keys(tags).length > 0 && (
          <>
            <dt>Tags</dt>
            <dd>
              <TagList tags={tags} file={uri} />
            </dd>
          </>
        )}
      </dl>
    </>
  );
}
