import { useState } from 'react';
import { Link } from 'react-router';
import { useApi } from '../api/queries.ts';
import { ActionButton } from '../components/action.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { asWritten } from '../ifc-type.ts';
import { hasWords } from '../viewer/words.ts';
import { save } from './downloads.tsx';

const COLUMNS = {
  number: 'Number',
  revision: 'Revision',
  type: 'Type',
  description: 'Description',
  material: 'Material',
  storey: 'Storey',
};

export function PartsPanel({ address }: { address: string }) {
  const [filter, setFilter] = useState('');
  const actions = (
    <>
      <input
        type="search"
        aria-label="Filter the parts"
        placeholder="Filter"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
      <ActionButton act={() => save('GET /bom/csv', address)}>Download CSV</ActionButton>
    </>
  );
  return (
    <Panel title="Parts list" actions={actions}>
      <Loaded query={useApi('GET /bom', { uri: address, partial: '1' })} what="the parts list">
        {({ parts, diagnostics }) => {
          const fields = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).filter((field) =>
            parts.some((part) => part[field] && (field !== 'type' || part.type !== 'PRODUCT')),
          );
          return (
            <>
              <DiagnosticTable diagnostics={diagnostics} withFile />
              <Table
                columns={['Part', ...fields.map((field) => COLUMNS[field]), 'Count']}
                rows={parts.filter((part) =>
                  hasWords([part.title, ...fields.map((field) => part[field])].join(' '), filter),
                )}
                className="files"
                empty={filter ? 'No part has that in its row.' : 'The model has no parts.'}
              >
                {(part) => (
                  <>
                    <td>
                      <Link to={`${address}#${encodeURIComponent(part.name)}`}>
                        {asWritten(part.title) || part.name}
                      </Link>
                    </td>
                    {fields.map((field) => (
                      <td key={field}>{field === 'type' ? asWritten(part.type) : part[field]}</td>
                    ))}
                    <td>{part.count.toLocaleString('en')}</td>
                  </>
                )}
              </Table>
            </>
          );
        }}
      </Loaded>
      <footer className="quiet">
        In the CSV, the column “title” has the names that you see here. The column “name” has the identifier
        that an address uses, which in a building is a GlobalId.
      </footer>
    </Panel>
  );
}
