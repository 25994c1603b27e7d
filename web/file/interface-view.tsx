import { Link } from 'react-router';
import type { FileInterface } from '../api/shapes.ts';
import { AddressLink } from '../parts/address-link.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table } from '../parts/table.tsx';
import { DiagnosticTable } from './diagnostic-table.tsx';
import { PopulationPanel } from './population-panel.tsx';
import { TagList, ValueText } from './value-text.tsx';

interface Props {
  file: FileInterface;
  address: string;
}

/** The anchors by which a file offers itself to the linker. */
const OFFERS = [
  { field: 'workplan', anchor: 'executable' },
  { field: 'workpiece', anchor: 'shape' },
];

export function InterfaceView({ file, address }: Props) {
  return (
    <>
      {file.diagnostics.length > 0 && (
        <Panel title="Problems">
          <DiagnosticTable diagnostics={file.diagnostics} />
        </Panel>
      )}
      <Anchors file={file} address={address} />
      <References file={file} address={address} />
      <Header file={file} />
      <PopulationPanel address={address} />
    </>
  );
}

function Anchors({ file: { anchors }, address }: Props) {
  const offers = OFFERS.filter(({ anchor }) => anchors.some(({ name }) => name === anchor));
  return (
    <Panel title="Anchors" note="what other files can link to">
      {anchors.length === 0 ? (
        <p className="padded quiet">
          None. To give an export anchors without changing it, put an interface file beside it with{' '}
          <code>anchorage expose</code>.
        </p>
      ) : (
        <Table columns={['Name', 'Item', 'Tags']} rows={anchors}>
          {({ name, item, tags }) => (
            <>
              <td>
                <AddressLink uri={`#${encodeURIComponent(name)}`} base={address}>
                  {name}
                </AddressLink>
              </td>
              <td className="code">
                <ValueText value={item} file={address} />
              </td>
              <td>
                <TagList tags={tags} file={address} />
              </td>
            </>
          )}
        </Table>
      )}
      {offers.length > 0 && (
        <footer className="row">
          {offers.map(({ field }) => (
            <Link
              key={field}
              className="button primary"
              to={`/-/link?${new URLSearchParams({ [field]: address })}`}
            >
              Link as {field}
            </Link>
          ))}
        </footer>
      )}
    </Panel>
  );
}

function References({ file: { references }, address }: Props) {
  return (
    <Panel title="References" note="what this file takes from others">
      {references.length === 0 ? (
        <p className="padded quiet">None.</p>
      ) : (
        <Table columns={['Name', 'Address']} rows={references}>
          {({ id, uri }) => (
            <>
              <td className="code">{id}</td>
              <td>
                {typeof uri === 'string' ? (
                  <AddressLink uri={uri} base={address} />
                ) : (
                  <span className="quiet">a value, not an address</span>
                )}
              </td>
            </>
          )}
        </Table>
      )}
    </Panel>
  );
}

function Header({ file }: Pick<Props, 'file'>) {
  const facts = Object.entries({
    Name: file.name,
    Schemas: file.schemas.join(', '),
    Level: file.level,
    Scripts: file.scripts.map(({ name }) => name).join(', '),
  }).filter(([, text]) => text);
  if (facts.length === 0) return null;
  return (
    <Panel title="Header">
      <dl>
        {facts.map(([term, text]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd className="code">{text}</dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}
