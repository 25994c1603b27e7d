import { isAddress, readable } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { AddressLink } from '../components/address-link.tsx';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { useSettled } from '../components/use-settled.ts';
import { TagList } from '../components/value-text.tsx';
import { ResolutionPanel } from '../file/resolution-panel.tsx';
import { HostedModel } from '../viewer/hosted-model.tsx';

interface Props {
  label: string;
  /** The anchor by which a file offers itself for this part of a link. */
  anchor: string;
  /** The field's text, which is an address or words to search for. */
  value: string;
  onChange: (value: string) => void;
}

export function ModelPicker({ label, anchor, value, onChange }: Props) {
  const settled = useSettled(value.trim());
  return (
    <div className="stack tight">
      <Field
        label={label}
        type="search"
        required={false}
        placeholder="Search, or paste an address"
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
      {isAddress(settled) ? (
        <Chosen address={settled.replace(/#.*/, '')} anchor={anchor} />
      ) : (
        <Candidates q={`anchor:${anchor} ${settled}`} choose={onChange} />
      )}
    </div>
  );
}

function Candidates({ q, choose }: { q: string; choose: (address: string) => void }) {
  return (
    <Loaded query={useApi('GET /search', { q })} what="the matches">
      {({ files, next, damaged }) => (
        <>
          <DamageNotice damaged={damaged} />
          <ul className="panel list">
            {files.map(({ uri }) => (
              <li key={uri}>
                <button type="button" className="plain code" onClick={() => choose(new URL(uri).pathname)}>
                  {readable(uri)}
                </button>
              </li>
            ))}
            {files.length === 0 && (
              <li className="quiet">
                Nothing matches. To offer an export for linking, choose “Expose” when you upload it.
              </li>
            )}
            {next !== null && <li className="quiet">There are more. Type a word to narrow them down.</li>}
          </ul>
        </>
      )}
    </Loaded>
  );
}

function Chosen({ address, anchor }: { address: string; anchor: string }) {
  return (
    <Loaded query={useApi('GET /interface', { uri: address })} what="that file">
      {({ anchors }) => (
        <>
          <p className="row">
            <AddressLink uri={address}>Open its page</AddressLink>
            <TagList tags={anchors.find(({ name }) => name === 'credentials')?.tags ?? {}} file={address} />
          </p>
          <HostedModel address={address} compact />
          <details className="aside">
            <summary>What the linker will read</summary>
            <ResolutionPanel address={address} hash={`#${anchor}`} />
          </details>
        </>
      )}
    </Loaded>
  );
}
